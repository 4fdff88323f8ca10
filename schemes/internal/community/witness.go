package community

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

type (
	// founded is a node's new community.
	founded struct{ settling time.Duration }
	// Disbanded is told by a node that takes no more part in communities.
	Disbanded struct{}
)

func (c *Community) audit() {
	p := c.params
	schemes.Follow(c.node, schemes.Rules{Name: "community", Watch: Messages(), New: func(a schemes.Audit) schemes.Witness {
		return &witness{
			audit: a, params: p, nodes: make([]circle, a.Setup().Nodes), admits: a.Check("community/admission"), truthful: a.Check("community/enquiry"),
			asks: a.Duty("community/enquiry", "ask for a familiar set"), answers: a.Duty("community/enquiry", "answer an enquiry"),
		}
	}})
	schemes.Tell(c.node, founded{c.settling})
}

// witness works out each community again, from the contacts and the sets on the air.
type witness struct {
	schemes.BaseWitness
	audit  schemes.Audit
	params Params
	nodes  []circle

	admits, truthful schemes.Check
	asks, answers    schemes.Duty
}

type circle struct {
	founded
	since schemes.Time
	// contacts is nil in a node that has no community.
	contacts          map[schemes.NodeID]int
	familiar, members []schemes.NodeID
	// admitted counts the members that the node has reported.
	admitted int
}

// circle returns nil for a node without a community, or one whose history may have been trimmed.
func (w *witness) circle(node schemes.NodeID) *circle {
	if node < 0 || w.nodes[node].contacts == nil || len(w.nodes[node].contacts) > historyFactor*w.params.CommunityLimit {
		return nil
	}
	return &w.nodes[node]
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case founded:
		w.nodes[node] = circle{founded: f, since: w.audit.Clock(node), contacts: map[schemes.NodeID]int{}}
	case Disbanded:
		w.nodes[node] = circle{}
	case Admitted:
		if c := w.circle(node); c != nil {
			c.admitted++
			if !w.admits.Holds(slices.Contains(c.members, f.Member)) {
				w.admits.Fail(node, "admitted %s, whom no rule admits", w.audit.Name(f.Member))
			}
		}
	}
}

func (w *witness) Crashed(node schemes.NodeID) { w.nodes[node] = circle{} }

func (w *witness) Connected(node, peer schemes.NodeID) {
	c := w.circle(node)
	if c == nil {
		return
	}
	c.contacts[peer]++
	n, period := c.contacts[peer], max(w.audit.Clock(node).Sub(c.since), c.settling, 0)
	if float64(n) > w.params.FamiliarRate*period.Seconds() && len(c.familiar) < w.params.CommunityLimit && !slices.Contains(c.familiar, peer) {
		c.familiar = append(c.familiar, peer)
	}
	if member := slices.Contains(c.members, peer); (member && n&(n-1) == 0) || (!member && len(c.members) < w.params.CommunityLimit) {
		w.asks.Owe(schemes.Obligation{Node: node, Peer: peer}, 0)
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	m, answers := message.(*Acquaintance)
	if !answers {
		w.asks.Met(schemes.Obligation{Node: from, Peer: to})
		return
	}
	w.answers.Met(schemes.Obligation{Node: from, Peer: to})
	if c := w.circle(from); c != nil && m.Sets[0].Of == from && !w.truthful.Holds(slices.Equal(m.Sets[0].Nodes, slices.Sorted(slices.Values(c.familiar)))) {
		w.truthful.Fail(from, "tells of a familiar set that its contacts do not give")
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c, o := w.circle(to), schemes.Obligation{Node: to, Peer: from}
	if c == nil {
		return
	}
	switch m := message.(type) {
	case *Enquiry:
		if len(m.Community) == 0 || slices.ContainsFunc(c.members, func(id schemes.NodeID) bool { return id != from && !slices.Contains(m.Community, id) }) {
			w.answers.Owe(o, 0)
		}
	case *Acquaintance:
		for _, set := range m.Sets {
			if !w.joins(to, c, set, set.Of == from) {
				continue
			}
			c.members = append(c.members, set.Of)
			if set.Of == from && len(c.members) < w.params.CommunityLimit {
				w.asks.Owe(o, 0)
			}
		}
	}
}

func (w *witness) joins(node schemes.NodeID, c *circle, set familiarSet, direct bool) bool {
	known := 0
	for _, id := range set.Nodes {
		if id == node || slices.Contains(c.members, id) {
			known++
		}
	}
	return len(c.members) < w.params.CommunityLimit && !slices.Contains(c.members, set.Of) &&
		(known >= w.params.Clique-1 || (direct && slices.Contains(c.familiar, set.Of)))
}

func (w *witness) Rested(node schemes.NodeID) {
	if c := w.circle(node); c != nil && !w.admits.Holds(c.admitted == len(c.members)) {
		w.admits.Fail(node, "has not admitted %s, whom the rules admit", w.audit.Name(c.members[len(c.members)-1]))
	}
}
