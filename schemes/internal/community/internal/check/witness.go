// Package check works out each node's community again, from its contacts and the sets on the air.
package check

import (
	"math/bits"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

type (
	// Founded is a node's new community.
	Founded struct{ Settling time.Duration }
	// Disbanded is told by a node that takes no more part in communities.
	Disbanded struct{}
	// Admitted is the fact that a node has taken another into its community.
	Admitted struct {
		Member schemes.NodeID
		// Rule is "familiar", "clique" or "introduced".
		Rule string
	}
)

// Rules returns the protocol checks of communities.
func Rules(p model.Params) schemes.Rules {
	return schemes.Rules{Name: "community", Watch: model.Messages(), New: func(a schemes.Audit) schemes.Witness {
		return &circles{
			audit: a, params: p, nodes: make([]*circle, a.Setup().Nodes),
			admits:   a.Check("community/admission"),
			truthful: a.Check("community/enquiry"),
			asks:     a.Duty("community/enquiry", "ask for a familiar set"),
			answers:  a.Duty("community/enquiry", "answer an enquiry"),
		}
	}}
}

// circles is the witness.
type circles struct {
	schemes.BaseWitness
	audit  schemes.Audit
	params model.Params
	// nodes has nil for a node without a community, or one whose history may have been trimmed.
	nodes []*circle

	admits, truthful schemes.Check
	asks, answers    schemes.Duty
}

type circle struct {
	Founded
	since schemes.Time
	peers witness.Peers[dues]
	// met counts the peers.
	met int
	// familiar and members are in order.
	familiar, members []schemes.NodeID
	// sets holds each member's familiar set, as last heard.
	sets map[schemes.NodeID][]schemes.NodeID
	// unreported holds the admissions that the node has yet to report.
	unreported []Admitted
}

// dues are the frames that a peer is to be sent at this instant.
type dues struct {
	enquiry *model.Enquiry
	answer  []model.FamiliarSet
}

func (w *circles) circle(node schemes.NodeID) *circle {
	if node < 0 {
		return nil
	}
	return w.nodes[node]
}

func (w *circles) Crashed(node schemes.NodeID) { w.nodes[node] = nil }

func (w *circles) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Founded:
		w.nodes[node] = &circle{Founded: f, since: w.audit.Clock(node), sets: map[schemes.NodeID][]schemes.NodeID{}}
	case Disbanded:
		w.nodes[node] = nil
	case Admitted:
		if c := w.circle(node); c != nil {
			if !w.admits.Holds(slices.Contains(c.unreported, f)) {
				w.admits.Fail(node, "admitted %s, whom the rule %q does not admit", w.audit.Name(f.Member), f.Rule)
			}
			c.unreported = lists.Without(c.unreported, f)
		}
	}
}

func (w *circles) Rested(node schemes.NodeID) {
	if c := w.circle(node); c != nil && !w.admits.Holds(len(c.unreported) == 0) {
		w.admits.Fail(node, "has not admitted %s, whom the rules admit", w.audit.Name(c.unreported[0].Member))
	}
}

func (w *circles) isFull(nodes []schemes.NodeID) bool { return len(nodes) >= w.params.CommunityLimit }

func insert(sorted []schemes.NodeID, node schemes.NodeID) []schemes.NodeID {
	sorted = lists.With(sorted, node)
	slices.Sort(sorted)
	return sorted
}

func (w *circles) Connected(node, id schemes.NodeID) {
	c := w.circle(node)
	if c == nil {
		return
	}
	now := w.audit.Clock(node)
	p := c.peers.Connect(id, now)
	if p.Contacts == 1 {
		c.met++
	}
	if c.met/model.HistoryFactor > w.params.CommunityLimit {
		w.nodes[node] = nil
		return
	}
	period := max(now.Sub(c.since), c.Settling, 0)
	if float64(p.Contacts) > w.params.FamiliarRate*period.Seconds() && !w.isFull(c.familiar) {
		c.familiar = insert(c.familiar, id)
	}
	asks := !w.isFull(c.members)
	if slices.Contains(c.members, id) {
		asks = bits.OnesCount(uint(p.Contacts)) == 1
	}
	if asks {
		w.oweEnquiry(node, p, nil)
	}
}

func (w *circles) Disconnected(node, id schemes.NodeID) {
	if c := w.circle(node); c != nil {
		c.peers.Disconnect(id, w.audit.Clock(node))
	}
}

func (w *circles) oweEnquiry(node schemes.NodeID, p *witness.Peer[dues], members []schemes.NodeID) {
	p.Notes.enquiry = &model.Enquiry{Community: slices.Clone(members)}
	w.asks.Owe(witness.ToPeer(node, p.ID), 0)
}

func (w *circles) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := w.circle(to)
	if c == nil {
		return
	}
	switch p := c.peers.Find(from); m := message.(type) {
	case *model.Enquiry:
		p.Notes.answer = c.answer(to, from, m)
		if len(p.Notes.answer) > 0 {
			w.answers.Owe(witness.ToPeer(to, from), 0)
		}
	case *model.Acquaintance:
		wasMember := slices.Contains(c.members, from)
		for _, set := range m.Sets {
			w.consider(to, c, set, set.Of == from)
		}
		if !wasMember && slices.Contains(c.members, from) && !w.isFull(c.members) {
			w.oweEnquiry(to, p, c.members)
		}
	}
}

func (c *circle) answer(node, asker schemes.NodeID, m *model.Enquiry) (sets []model.FamiliarSet) {
	if len(m.Community) == 0 {
		return []model.FamiliarSet{{Of: node, Nodes: c.familiar}}
	}
	for _, member := range c.members {
		if member != asker && !slices.Contains(m.Community, member) {
			sets = append(sets, model.FamiliarSet{Of: member, Nodes: c.sets[member]})
		}
	}
	return sets
}

func (w *circles) consider(node schemes.NodeID, c *circle, set model.FamiliarSet, direct bool) {
	if slices.Contains(c.members, set.Of) {
		if direct {
			c.sets[set.Of] = set.Nodes
		}
		return
	}
	if rule := w.rule(node, c, set, direct); rule != "" && !w.isFull(c.members) {
		c.members = insert(c.members, set.Of)
		c.sets[set.Of] = set.Nodes
		c.unreported = append(c.unreported, Admitted{set.Of, rule})
	}
}

// rule returns the rule that admits a stranger, or "".
func (w *circles) rule(node schemes.NodeID, c *circle, set model.FamiliarSet, direct bool) string {
	known := 0
	for _, id := range set.Nodes {
		if id == node || slices.Contains(c.members, id) {
			known++
		}
	}
	switch {
	case direct && slices.Contains(c.familiar, set.Of):
		return "familiar"
	case known < w.params.Clique-1:
		return ""
	case direct:
		return "clique"
	}
	return "introduced"
}

func (w *circles) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := w.circle(from)
	if c == nil {
		return
	}
	isDue := false
	switch due := &c.peers.Find(to).Notes; m := message.(type) {
	case *model.Enquiry:
		isDue = due.enquiry != nil && slices.Equal(m.Community, due.enquiry.Community)
		due.enquiry = nil
		w.asks.Met(witness.ToPeer(from, to))
	case *model.Acquaintance:
		isDue = len(m.Sets) > 0 && slices.EqualFunc(m.Sets, due.answer, func(a, b model.FamiliarSet) bool {
			return a.Of == b.Of && slices.Equal(a.Nodes, b.Nodes)
		})
		due.answer = nil
		w.answers.Met(witness.ToPeer(from, to))
	}
	if !w.truthful.Holds(isDue) {
		w.truthful.Fail(from, "sends %s an enquiry that is not due, or other familiar sets than it has been asked for", w.audit.Name(to))
	}
}
