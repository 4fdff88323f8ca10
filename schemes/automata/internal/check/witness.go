// Package check has the checks and metrics of package automata. It sees only frames, facts and the probe.
//
// The witness of an audited run keeps, for each node, what the scheme's page says that the node knows. From
// that it works out what the node is to do, and demands just that. The monitors of set.go and scores.go are in every run.
package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Voting returns the rules of automata.
func Voting(p model.Voting) schemes.Rules {
	return rules("automata", p.Common, variant{votes: true, topList: p.VoteK, asksSource: p.AskSource})
}

// Adaptive returns the rules of adaptive-cache.
func Adaptive(p model.Adaptive) schemes.Rules {
	return rules("adaptive-cache", p.Common, variant{rate: p.LearningRate, minContacts: p.MinContacts})
}

// variant tells automata from its baseline, with the keys that only one of them has.
type variant struct {
	votes, asksSource    bool
	rate                 float64
	topList, minContacts int
}

func rules(name string, p model.Common, v variant) schemes.Rules {
	return schemes.Rules{
		Name: name, Watch: []schemes.Message{&model.Ballot{}, &model.CarriedVotes{}, &model.Beacon{}, &model.NeighbourList{}},
		New: func(a schemes.Audit) schemes.Witness { return newJudge(a, name, p, v) },
	}
}

// judge is the witness of both schemes.
type judge struct {
	schemes.BaseWitness
	audit  schemes.Audit
	params model.Common
	variant
	nodes []conduct
	// chances holds when each requester first met a node that was bound to answer it.
	chances map[schemes.RequestID]schemes.Time

	updates                                           schemes.Duty
	reports, timing, role, learns, casts, table, news schemes.Check
	relays, caches, evicts, handover, spreads, asks   schemes.Check
	handedOver, rejoined, displaced                   func()
}

// conduct is the witness's record of one instance of the scheme.
type conduct struct {
	id      schemes.NodeID
	caching bool
	peers   witness.Peers[contact]
	// agenda holds what the node has yet to do in this instant.
	agenda []act
	// news has the most recent first.
	news   []word
	asking []openQuery
	// copies holds the parcels that the node forwards, and whether each is a peer's that none has taken yet.
	copies map[copyID]bool
	table
	automaton
	store
}

// contact is a voter's state of one contact.
type contact struct {
	greeted bool
	// delivered is the carried votes that have gone to the peer.
	delivered model.Weight
}

func newJudge(a schemes.Audit, name string, p model.Common, v variant) schemes.Witness {
	check := func(rule string) schemes.Check { return a.Check(name + "/" + rule) }
	rarity := func(state string) func() { return a.Rarity(schemes.Rarity(name + "/" + state)) }
	w := &judge{
		audit: a, params: p, variant: v, nodes: make([]conduct, a.Setup().Nodes), chances: map[schemes.RequestID]schemes.Time{},
		reports: check("reports"), timing: check("updates"), updates: a.Duty(name+"/updates", "update its automaton"),
		role: check("role"), learns: check("learning"), table: check("table"), news: check("news"),
		relays: check("hop-limit"), caches: check("caches"), evicts: check("replacement"),
		handover: check("handover"), spreads: check("spreads"), asks: check("asks"),
		handedOver: rarity("handed-over"), rejoined: rarity("rejoined-during-handover"), displaced: rarity("displaced-several"),
	}
	if v.votes {
		w.casts = check("votes")
	}
	for id := range w.nodes {
		w.Crashed(schemes.NodeID(id))
	}
	return w
}

func (w *judge) Crashed(node schemes.NodeID) {
	w.nodes[node] = conduct{id: node, copies: map[copyID]bool{}, store: store{answered: map[schemes.RequestID]bool{}}}
}

func (w *judge) Connected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	c.peers.Connect(peer, w.audit.Now()).Notes = contact{}
	n := c.meet(peer, w.params.TableSize)
	c.expect(act{deed: greet, peer: peer})
	w.noteChances(c, peer)
	if w.votes {
		c.expectDelivery(n)
	} else {
		w.expectLinks(c, n)
		w.expectQueries(c, peer, anyItem)
	}
	if w.asksSource {
		w.expectQueries(c, peer, itsOwnItems)
	}
}

func (w *judge) Disconnected(node, peer schemes.NodeID) {
	w.nodes[node].peers.Disconnect(peer, w.audit.Now())
}

func (w *judge) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch c := &w.nodes[from]; m := message.(type) {
	case *model.Ballot:
		w.checkGreeting(c, to, m.Caching, m.News)
		w.checkBallot(c, to, m)
	case *model.CarriedVotes:
		w.checkDelivery(c, to, m)
	case *model.Beacon:
		w.checkGreeting(c, to, m.Caching, m.News)
		w.checkRatio(c, m.Ratio)
	case *model.NeighbourList:
		w.checkLinks(c, to, m)
	}
}

// checkGreeting checks what a ballot and a beacon have in common.
func (w *judge) checkGreeting(c *conduct, to schemes.NodeID, caching bool, news []model.Rumour) {
	w.did(c, act{deed: greet, peer: to})
	if !w.role.Holds(caching == c.caching) {
		w.role.Fail(c.id, "tells %s of a role that it does not have", w.audit.Name(to))
	}
	w.checkNews(c, to, news)
}

func (w *judge) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := &w.nodes[to]
	n := c.neighbour(from)
	if n == nil {
		n = &neighbour{} // it has given way to another, so what it says of itself is not kept
	}
	switch m := message.(type) {
	case *model.Ballot:
		w.countBallot(c, from, n, m)
	case *model.Beacon:
		n.ratio = m.Ratio
		w.greeted(c, from, n, m.Caching, m.News)
	case *model.NeighbourList:
		n.links = m.Nodes
	}
}

// greeted takes in what a ballot and a beacon have in common.
func (w *judge) greeted(c *conduct, from schemes.NodeID, n *neighbour, caching bool, news []model.Rumour) {
	n.caching = caching
	w.hear(c, from, caching, news)
	if caching {
		w.expectSupply(c, from)
	}
}

func (w *judge) Issued(node schemes.NodeID, e schemes.Event) {
	switch c := &w.nodes[node]; e := e.(type) {
	case schemes.Published:
		if e.Data.Expires > w.audit.Clock(node) {
			w.expectPushes(c, e.Data)
		}
	case schemes.Query:
		w.requested(c, e)
	}
}

func (w *judge) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch c := &w.nodes[node]; f := fact.(type) {
	case Booted:
		c.Booted = f
		w.start(c)
	case OwnVote:
		c.ownVote += f.Weight
	case Listed:
		c.listed = f
	case Electing:
		w.elect(c)
	case Updated:
		w.checkUpdate(c, f)
	case schemes.RoleChange:
		w.roleChanged(c, f.Held)
	case Relay:
		w.checkRelay(c, f)
	case access.Sent:
		w.did(c, act{deed: ask, peer: f.Target, item: f.Query.Item, request: f.Query.ID})
	case access.Considered:
		w.considered(c, f.Query)
	case route.Began:
		w.began(c, f)
	case route.NoRoom:
		w.setOut(c, &f.Parcel)
	case route.Ended:
		delete(c.copies, identify(&f.Parcel))
	case route.Relaying:
		if f.Peer != f.Parcel.Target {
			w.checkRelay(c, Relay{Hops: f.Parcel.Count, Predictability: f.Weight, Allowed: true})
		}
	case transfer.Offering:
		w.offering(c, f)
	case transfer.Settlement:
		w.settled(c, f)
	case transfer.Arrival:
		c.arriving = &arrival{Arrival: f, admission: w.admission(c, &f.Parcel)}
	case transfer.Verdict:
		w.decided(c, f)
	}
}

func (w *judge) Rested(node schemes.NodeID) {
	c := &w.nodes[node]
	w.checkRole(c)
	w.checkTable(c)
	w.checkAgenda(c)
}
