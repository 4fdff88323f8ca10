// Package community lets a node find its own community, for dac and bubble-rap.
package community

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/community/internal/check"
	"github.com/dtnemu/dtnemu/schemes/internal/community/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// What a scheme must name. The types are declared below this package, since the checks name them too.
type (
	// Params are the keys of a scheme that finds communities.
	Params = model.Params
	// Enquiry is the message for [Community.Answer].
	Enquiry = model.Enquiry
	// Acquaintance is the message for [Community.Consider].
	Acquaintance = model.Acquaintance
	// Admitted is the fact that a node has taken another into its community.
	Admitted = check.Admitted
	// Disbanded is told by a node that takes no more part in communities.
	Disbanded = check.Disbanded
)

// Messages lists the message types.
func Messages() []schemes.Message { return model.Messages() }

// Defaults returns the DAC paper's setting for Infocom06.
func Defaults() Params {
	return Params{FamiliarRate: 9e-5, Clique: 3, CommunityLimit: route.DefaultTableSize}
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

// New returns a community of the node alone. Contact rates are taken over no less than the settling time.
func New(node schemes.Node, params Params, settling time.Duration) *Community {
	c := &Community{node: node, params: params, settling: settling, since: node.Now()}
	c.startChecks()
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
	frequent := float64(count) > c.params.FamiliarRate*period.Seconds()
	if frequent && !familiar && len(c.familiar) < c.params.CommunityLimit {
		c.familiar = slices.Insert(c.familiar, i, peer)
	}
	asks := !c.Full()
	if c.Has(peer) {
		// A member's set changes ever more slowly, so it is asked for when the pair's contacts have doubled.
		asks = count&(count-1) == 0
	}
	if asks {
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
	if c.history.Len()/model.HistoryFactor <= c.params.CommunityLimit {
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
		reply.Sets = []model.FamiliarSet{{Of: c.node.ID(), Nodes: c.familiar}}
	} else {
		for i, member := range c.members {
			if member != to && !contains(m.Community, member) {
				reply.Sets = append(reply.Sets, model.FamiliarSet{Of: member, Nodes: c.sets[i]})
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
		direct := set.Of == from
		i, member := slices.BinarySearch(c.members, set.Of)
		if member && direct {
			c.sets[i] = set.Nodes
		}
		if member || c.Full() {
			continue
		}
		if rule := c.rule(set, direct); rule != "" {
			c.members = slices.Insert(c.members, i, set.Of)
			c.sets = slices.Insert(c.sets, i, set.Nodes)
			c.node.Report(Admitted{Member: set.Of, Rule: rule})
			senderAdmitted = senderAdmitted || direct
		}
	}
	if senderAdmitted && !c.Full() {
		c.node.Send(from, &Enquiry{Community: c.members})
	}
	return senderAdmitted
}

// rule returns the rule that admits a stranger, or "". Its set is direct if it has sent that itself.
func (c *Community) rule(set model.FamiliarSet, direct bool) string {
	switch {
	case direct && contains(c.familiar, set.Of):
		return "familiar"
	case !c.inClique(set.Nodes):
		return ""
	case direct:
		return "clique"
	}
	return "introduced"
}

// inClique reports whether enough nodes of a familiar set are in the community, to which the node itself belongs.
func (c *Community) inClique(set []schemes.NodeID) bool {
	self, lacking := c.node.ID(), c.params.Clique-1
	for _, node := range set {
		if node == self || c.Has(node) {
			lacking--
		}
		if lacking == 0 {
			return true
		}
	}
	return false
}
