// Package community lets a node find its own community, for dac and bubble-rap.
package community

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// historyFactor bounds the contact history, as a multiple of the community's limit.
const historyFactor = 8

// Params are the keys of a scheme that finds communities.
type Params struct {
	FamiliarRate   float64 `key:"familiar_rate" above:"0" doc:"contacts a second above which a peer is familiar"`
	Clique         int     `key:"clique" min:"2" doc:"a node joins a community in which it is familiar with this many members, less one"`
	CommunityLimit int     `key:"community_limit" min:"1" doc:"most other nodes in a community and in a familiar set"`
}

// Defaults returns the DAC paper's setting for Infocom06.
func Defaults() Params {
	return Params{FamiliarRate: 9e-5, Clique: 3, CommunityLimit: route.DefaultTableSize}
}

// Vary draws parameters that give communities within the short run of a stress test.
func (p Params) Vary(setup *schemes.Setup, r *rand.Rand) Params {
	p.FamiliarRate = float64(1+r.IntN(12)) / setup.Length.Seconds()
	p.Clique = 2 + r.IntN(3)
	p.CommunityLimit = lists.Pick(r, 2, 5, p.CommunityLimit, p.CommunityLimit)
	return p
}

// Community is a node's local community, by the distributed k-clique algorithm
// of Hui and others (MobiArch 2007) that the DAC paper's section III-C1 adopts. It only grows.
type Community struct {
	node     schemes.Node
	params   Params
	settling time.Duration
	since    schemes.Time
	history  history.Contacts
	// familiar and members are in order, and leave out the node itself.
	familiar, members []schemes.NodeID
	// sets holds each member's familiar set, as last heard.
	sets []wire.Ints[schemes.NodeID]
}

// Admitted is the fact that a node has taken another into its community.
type Admitted struct {
	Member schemes.NodeID
	// Rule is "familiar", "clique" or "introduced".
	Rule string
}

// New returns a community of the node alone. Contact rates are taken over no less than the settling time.
func New(node schemes.Node, params Params, settling time.Duration) *Community {
	c := &Community{node: node, params: params, settling: settling, since: node.Now()}
	if schemes.Audited(node) {
		c.audit()
	}
	return c
}

// Members lists the other members in order. The caller may not change or keep it.
func (c *Community) Members() []schemes.NodeID { return c.members }

// With returns the node's contacts with a peer. Those with strangers may have been forgotten.
func (c *Community) With(peer schemes.NodeID) history.Record { return c.history.With(peer) }

func contains(sorted []schemes.NodeID, node schemes.NodeID) bool {
	_, found := slices.BinarySearch(sorted, node)
	return found
}

// Has reports whether another node is a member.
func (c *Community) Has(node schemes.NodeID) bool { return contains(c.members, node) }

// Full reports whether the community has reached its limit.
func (c *Community) Full() bool { return len(c.members) >= c.params.CommunityLimit }

// Watched is the time for which the history has been kept.
func (c *Community) Watched() time.Duration { return max(0, c.node.Now().Sub(c.since)) }

// ContactStart counts a contact, and asks for the peer's familiar set if that can matter.
func (c *Community) ContactStart(peer schemes.NodeID) {
	count := c.history.Start(peer, c.node.Now()).Count
	// Over a short time every first contact would pass for a high rate, and familiarity is for good.
	period := max(c.Watched(), c.settling)
	i, familiar := slices.BinarySearch(c.familiar, peer)
	if !familiar && float64(count) > c.params.FamiliarRate*period.Seconds() && len(c.familiar) < c.params.CommunityLimit {
		c.familiar = slices.Insert(c.familiar, i, peer)
	}
	// A member's set changes ever more slowly, so it is asked for when the pair's contacts have doubled.
	if doubled := count&(count-1) == 0; (c.Has(peer) && doubled) || (!c.Has(peer) && !c.Full()) {
		c.node.Send(peer, &Enquiry{})
	}
}

// ContactEnd returns the contact's length.
func (c *Community) ContactEnd(peer schemes.NodeID) time.Duration {
	c.trimHistory()
	return c.history.End(peer, c.node.Now())
}

// trimHistory forgets the half of the strangers that were met longest ago, once there are too many.
func (c *Community) trimHistory() {
	if c.history.Len()/historyFactor <= c.params.CommunityLimit {
		return
	}
	others := slices.DeleteFunc(c.history.Peers(), func(n schemes.NodeID) bool { return c.Has(n) || c.history.With(n).Open })
	slices.SortStableFunc(others, func(a, b schemes.NodeID) int { return cmp.Compare(c.history.With(a).Latest, c.history.With(b).Latest) })
	for _, n := range others[:len(others)/2] {
		c.history.Forget(n)
	}
}

// Answer replies to an enquiry.
func (c *Community) Answer(to schemes.NodeID, m *Enquiry) {
	var reply Acquaintance
	if len(m.Community) == 0 {
		reply.Sets = []familiarSet{{c.node.ID(), c.familiar}}
	} else {
		for i, member := range c.members {
			if member != to && !contains(m.Community, member) {
				reply.Sets = append(reply.Sets, familiarSet{member, c.sets[i]})
			}
		}
	}
	if len(reply.Sets) > 0 {
		c.node.Send(to, &reply)
	}
}

// Consider applies the rules of admission, and reports whether they admit the sender.
func (c *Community) Consider(from schemes.NodeID, m *Acquaintance) (senderAdmitted bool) {
	for _, set := range m.Sets {
		i, member := slices.BinarySearch(c.members, set.Of)
		rule := "introduced"
		switch direct := set.Of == from; {
		case member && direct:
			c.sets[i] = set.Nodes
			continue
		case member || c.Full():
			continue
		case direct && contains(c.familiar, from):
			rule = "familiar"
		case !c.inClique(set.Nodes):
			continue
		case direct:
			rule = "clique"
		}
		c.members, c.sets = slices.Insert(c.members, i, set.Of), slices.Insert(c.sets, i, set.Nodes)
		c.node.Report(Admitted{set.Of, rule})
		senderAdmitted = senderAdmitted || set.Of == from
	}
	if senderAdmitted && !c.Full() {
		c.node.Send(from, &Enquiry{Community: c.members})
	}
	return senderAdmitted
}

// inClique reports whether enough nodes of a familiar set are in the community, to which the node itself belongs.
func (c *Community) inClique(set []schemes.NodeID) bool {
	lacking, members := c.params.Clique-1, c.members
	if contains(set, c.node.ID()) {
		lacking--
	}
	for lacking > 0 && len(set) > 0 && len(members) > 0 {
		switch {
		case set[0] < members[0]:
			set = set[1:]
		case set[0] > members[0]:
			members = members[1:]
		default:
			lacking, set, members = lacking-1, set[1:], members[1:]
		}
	}
	return lacking <= 0
}
