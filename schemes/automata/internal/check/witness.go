// Package check has the checks and metrics of package automata. It sees only frames, facts and the probe.
package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// variant tells automata from its baseline, with the keys that only one of them has.
type variant struct {
	votes, asksSource, oneBudget bool
	rate                         float64
	topList, minContacts         int
}

// Voting returns the rules of automata. With oneBudget, cache and transit area share their room.
func Voting(p model.Voting, oneBudget bool) schemes.Rules {
	return rules("automata", p.Common, variant{votes: true, topList: p.VoteK, asksSource: p.AskSource, oneBudget: oneBudget})
}

// Adaptive returns the rules of adaptive-cache.
func Adaptive(p model.Adaptive, oneBudget bool) schemes.Rules {
	return rules("adaptive-cache", p.Common, variant{rate: p.LearningRate, minContacts: p.MinContacts, oneBudget: oneBudget})
}

func rules(name string, p model.Common, v variant) schemes.Rules {
	return schemes.Rules{
		Name: name, Watch: []schemes.Message{&model.Ballot{}, &model.CarriedVotes{}, &model.Beacon{}, &model.NeighbourList{}},
		New: func(a schemes.Audit) schemes.Witness { return newWitness(a, name, p, v) },
	}
}

// judge is the witness. It checks the caching node set and the data access of both schemes.
type judge struct {
	schemes.BaseWitness
	audit  schemes.Audit
	params model.Common
	variant
	nodes []conduct

	greets, updates, delivers, links schemes.Duty
	role, learns, casts, table, news schemes.Check
	dataRules
}

// conduct is the witness's record of one instance of the scheme.
type conduct struct {
	caching bool
	round   int
	// probability is that of this instant's update, or negative.
	probability float64
	peers       []*acquaintance
	// rumoured holds the nodes that it has ever been told have left the set.
	rumoured []schemes.NodeID
	// These are the baseline's: the end of its warm-up, and the parcels taken to relay since its last update.
	listensUntil schemes.Time
	relayed      int
	// ownVote is what a voter has just given itself.
	ownVote model.Weight
	learning
	tableRecord
	dataRecord
}

// acquaintance is what a node's table must hold of a neighbour, unless the table is too small for all.
type acquaintance struct {
	id            schemes.NodeID
	open, greeted bool
	round         int
	caching       bool
	reported      bool
	reportedAt    schemes.Time
	model.Report
	// carried is the votes that wait for it. Ratio and links are as the baseline's neighbour last told them.
	carried model.Weight
	ratio   float64
	links   []schemes.NodeID
	// told is the length of the list of links that it was last sent.
	contacts, told int
	// offered holds the items offered in the present contact.
	offered []schemes.ItemID
}

func newWitness(a schemes.Audit, name string, p model.Common, v variant) schemes.Witness {
	w := &judge{
		audit: a, params: p, variant: v, nodes: make([]conduct, a.Setup().Nodes),
		greets: a.Duty(name+"/reports", "send its report"), updates: a.Duty(name+"/updates", "update its automaton"),
		delivers: a.Duty(name+"/reports", "deliver the votes that it carries for a peer"), role: a.Check(name + "/role"),
		links: a.Duty(name+"/reports", "send its links"), learns: a.Check(name + "/learning"),
		table: a.Check(name + "/table"), news: a.Check(name + "/news"),
		dataRules: newDataRules(a, name),
	}
	if v.votes {
		w.casts = a.Check(name + "/votes")
	}
	return w
}

func (c *conduct) peer(id schemes.NodeID) *acquaintance {
	for _, p := range c.peers {
		if p.id == id {
			return p
		}
	}
	return nil
}

func (c *conduct) hear(news []model.Rumour) {
	for _, r := range news {
		if r.Left {
			c.rumoured = lists.With(c.rumoured, r.Node)
		}
	}
}

// remembers reports whether a table holds every neighbour that has not expired.
func (w *judge) remembers() bool { return w.params.TableSize >= len(w.nodes)-1 }

func (w *judge) Connected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	p := c.peer(peer)
	if p == nil {
		p = &acquaintance{id: peer}
		c.peers = append(c.peers, p)
	}
	p.open, p.greeted, p.round, p.offered = true, false, c.round, p.offered[:0]
	w.enter(c, peer)
	w.greets.Owe(witness.ToPeer(node, peer), 0)
	w.met(node, c, peer)
	if p.carried > 0 {
		w.delivers.Owe(witness.ToPeer(node, peer), 0)
	}
	p.contacts++
	if !w.votes {
		w.oweLinks(node, c, p)
		w.oweQueries(node, c, peer)
	}
	for _, q := range c.asking {
		if w.asksSource && q.Item.Source() == peer && !slices.Contains(q.asked, peer) {
			w.asks.Owe(about(node, q.ID, peer), 0)
		}
	}
}

func (w *judge) Disconnected(node, peer schemes.NodeID) { w.nodes[node].peer(peer).open = false }

func (w *judge) Crashed(node schemes.NodeID) { w.nodes[node] = conduct{} }

func (w *judge) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	caching := false
	switch m := message.(type) {
	case *model.CarriedVotes:
		w.delivers.Met(witness.ToPeer(from, to))
		w.nodes[from].peer(to).carried = 0
		return
	case *model.NeighbourList:
		w.linksSent(from, to, m)
		return
	case *model.Ballot:
		caching = m.Caching
		w.checkBallot(from, to, m)
		w.checkNews(from, to, m.News)
	case *model.Beacon:
		caching = m.Caching
		w.checkBeacon(from, m)
		w.checkNews(from, to, m.News)
	}
	w.greets.Met(witness.ToPeer(from, to))
	if !w.role.Holds(caching == w.nodes[from].caching) {
		w.role.Fail(from, "tells %s of a role that it does not have", w.audit.Name(to))
	}
}

func (w *judge) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := &w.nodes[to]
	p := c.peer(from)
	switch m := message.(type) {
	case *model.CarriedVotes:
		return
	case *model.NeighbourList:
		p.links = m.Nodes
		return
	case *model.Ballot:
		if p.greeted {
			return
		}
		c.hear(m.News)
		p.caching, p.reported, p.Report = m.Caching, true, m.Report
		if m.Caching {
			w.oweQueries(to, c, from)
		}
		if candidate := c.peer(m.For); m.Indirect > 0 && candidate != nil && w.remembers() {
			candidate.carried += m.Indirect
			w.delivers.Owe(witness.ToPeer(to, m.For), 0)
		}
	case *model.Beacon:
		c.hear(m.News)
		p.caching, p.ratio = m.Caching, m.Ratio
	}
	p.greeted, p.reportedAt = true, w.audit.Now()
	if p.caching {
		c.supplied = lists.With(c.supplied, from)
		c.offerable = w.offerable(to, c)
	}
}

func (w *judge) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch c := &w.nodes[node]; f := fact.(type) {
	case Booted:
		first := w.params.Interval
		if !w.votes { // it listens first
			first += max(0, max(w.audit.Setup().Warmup, schemes.Time(w.params.Interval)).Sub(w.audit.Clock(node)))
			c.listensUntil = w.audit.Now().Add(first - w.params.Interval)
		}
		c.probability = -1
		w.updates.Owe(witness.Own(node), first)
	case OwnVote:
		c.ownVote = f.Weight
	case Listed:
		c.listed = f
	case Electing:
		w.elect(node, c)
	case Updated:
		w.updates.Owe(witness.Own(node), w.params.Interval)
		c.probability = f.Probability
		c.round++
		c.peers = slices.DeleteFunc(c.peers, func(p *acquaintance) bool {
			if p.open {
				p.round = c.round
			}
			return p.round < c.round-w.params.Memory
		})
		c.due = slices.DeleteFunc(c.due, func(id schemes.NodeID) bool { return c.peer(id) == nil })
		w.checkUpdate(node, c, f)
		if known := len(c.peers); !w.role.Holds(f.Neighbours == known || (f.Neighbours < known && !w.remembers())) {
			w.role.Fail(node, "remembers %d neighbours, but has met %d within its memory", f.Neighbours, known)
		}
	case schemes.RoleChange:
		w.roleChanged(node, c, f.Held)
	default:
		w.dataFact(node, c, fact)
	}
}

func (w *judge) Rested(node schemes.NodeID) {
	c := &w.nodes[node]
	if c.probability >= 0 && !w.role.Holds(c.caching == (c.probability >= w.params.Threshold)) {
		w.role.Fail(node, "has a role that does not follow from its action probability of %.3g", c.probability)
	}
	c.probability = -1
	w.checkSupply(node, c)
	w.checkTable(node, c)
}
