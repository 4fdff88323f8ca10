package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// booted is a new instance of either scheme.
type booted struct{}

// electing is the end of the baseline's warm-up.
type electing struct{}

// variant tells automata from its baseline, with the keys that only one of them has.
type variant struct {
	votes, asksSource    bool
	rate                 float64
	topList, minContacts int
}

// audit has an audited run check the node. Name is the scheme's.
func (m *member) audit(name string, v variant, neighbours *[]schemes.NodeID) {
	if !schemes.Audited(m.node) {
		return
	}
	p := m.params
	schemes.Follow(m.node, schemes.Rules{
		Name: name, Watch: []schemes.Message{&ballot{}, &carriedVotes{}, &beacon{}, &neighbourList{}},
		New: func(a schemes.Audit) schemes.Witness { return newWitness(a, name, p, v) },
	})
	schemes.Tell(m.node, booted{})
	watchTable(m.node, name+"/table", neighbours)
}

// witness checks the caching node set and the data access of both schemes.
type witness struct {
	schemes.BaseWitness
	audit  schemes.Audit
	params common
	variant
	nodes []conduct

	greets, updates, delivers, links schemes.Duty
	role, learns, casts, table, news schemes.Check
	dataRules
}

// conduct is the witness's record of one instance of the scheme.
type conduct struct {
	caching bool
	round   round
	// probability is that of this instant's update, or negative.
	probability float64
	peers       []*acquaintance
	// rumoured holds the nodes that it has ever been told have left the set.
	rumoured []schemes.NodeID
	// These are the baseline's: the end of its warm-up, and the parcels taken to relay since its last update.
	listensUntil schemes.Time
	relayed      int
	// ownVote is what a voter has just given itself.
	ownVote weight
	learning
	tableRecord
	dataRecord
}

// acquaintance is what a node's table must hold of a neighbour, unless the table is too small for all.
type acquaintance struct {
	id            schemes.NodeID
	open, greeted bool
	round         round
	caching       bool
	reported      bool
	reportedAt    schemes.Time
	report
	// carried is the votes that wait for it. Ratio and links are as the baseline's neighbour last told them.
	carried weight
	ratio   float64
	links   []schemes.NodeID
	// told is the length of the list of links that it was last sent.
	contacts, told int
	// offered holds the items offered in the present contact.
	offered []schemes.ItemID
}

func newWitness(a schemes.Audit, name string, p common, v variant) schemes.Witness {
	w := &witness{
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

func (c *conduct) hear(news []rumour) {
	for _, r := range news {
		if r.Left {
			c.rumoured = lists.With(c.rumoured, r.Node)
		}
	}
}

// remembers reports whether a table holds every neighbour that has not expired.
func (w *witness) remembers() bool { return w.params.TableSize >= len(w.nodes)-1 }

func toPeer(node, peer schemes.NodeID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer}
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	p := c.peer(peer)
	if p == nil {
		p = &acquaintance{id: peer}
		c.peers = append(c.peers, p)
	}
	p.open, p.greeted, p.round, p.offered = true, false, c.round, p.offered[:0]
	w.enter(c, peer)
	w.greets.Owe(toPeer(node, peer), 0)
	w.met(node, c, peer)
	if p.carried > 0 {
		w.delivers.Owe(toPeer(node, peer), 0)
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

func (w *witness) Disconnected(node, peer schemes.NodeID) { w.nodes[node].peer(peer).open = false }

func (w *witness) Crashed(node schemes.NodeID) { w.nodes[node] = conduct{} }

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	caching := false
	switch m := message.(type) {
	case *carriedVotes:
		w.delivers.Met(toPeer(from, to))
		w.nodes[from].peer(to).carried = 0
		return
	case *neighbourList:
		w.linksSent(from, to, m)
		return
	case *ballot:
		caching = m.Caching
		w.checkBallot(from, to, m)
		w.checkNews(from, to, m.News)
	case *beacon:
		caching = m.Caching
		w.checkBeacon(from, m)
		w.checkNews(from, to, m.News)
	}
	w.greets.Met(toPeer(from, to))
	if !w.role.Holds(caching == w.nodes[from].caching) {
		w.role.Fail(from, "tells %s of a role that it does not have", w.audit.Name(to))
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := &w.nodes[to]
	p := c.peer(from)
	switch m := message.(type) {
	case *carriedVotes:
		return
	case *neighbourList:
		p.links = m.Nodes
		return
	case *ballot:
		if p.greeted {
			return
		}
		c.hear(m.News)
		p.caching, p.reported, p.report = m.Caching, true, m.report
		if m.Caching {
			w.oweQueries(to, c, from)
		}
		if candidate := c.peer(m.For); m.Indirect > 0 && candidate != nil && w.remembers() {
			candidate.carried += m.Indirect
			w.delivers.Owe(toPeer(to, m.For), 0)
		}
	case *beacon:
		c.hear(m.News)
		p.caching, p.ratio = m.Caching, m.Ratio
	}
	p.greeted, p.reportedAt = true, w.audit.Now()
	if p.caching {
		c.supplied = lists.With(c.supplied, from)
		c.offerable = w.offerable(to, c)
	}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch c := &w.nodes[node]; f := fact.(type) {
	case booted:
		first := w.params.Interval
		if !w.votes { // it listens first
			first += max(0, max(w.audit.Setup().Warmup, schemes.Time(w.params.Interval)).Sub(w.audit.Clock(node)))
			c.listensUntil = w.audit.Now().Add(first - w.params.Interval)
		}
		c.probability = -1
		w.updates.Owe(toPeer(node, schemes.Nobody), first)
	case ownVote:
		c.ownVote = f.Weight
	case listed:
		c.listed = f
	case electing:
		w.elect(node, c)
	case updated:
		w.updates.Owe(toPeer(node, schemes.Nobody), w.params.Interval)
		c.probability = f.Probability
		c.round++
		c.peers = slices.DeleteFunc(c.peers, func(p *acquaintance) bool {
			if p.open {
				p.round = c.round
			}
			return p.round < c.round-round(w.params.Memory)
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

func (w *witness) Rested(node schemes.NodeID) {
	c := &w.nodes[node]
	if c.probability >= 0 && !w.role.Holds(c.caching == (c.probability >= w.params.Threshold)) {
		w.role.Fail(node, "has a role that does not follow from its action probability of %.3g", c.probability)
	}
	c.probability = -1
	w.checkSupply(node, c)
	w.checkTable(node, c)
}
