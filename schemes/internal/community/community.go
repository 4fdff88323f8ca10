package dac

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// historyFactor bounds the contact history, as a multiple of the community's limit.
const historyFactor = 8

// community is a node's local community, by the distributed k-clique algorithm
// of Hui and others (MobiArch 2007) that section III-C1 adopts. It only grows.
type community struct {
	node    schemes.Node
	params  *cachingParams
	since   schemes.Time
	history history.Contacts
	// familiar and members are in order, and leave out the node itself.
	familiar, members []schemes.NodeID
	// sets holds each member's familiar set, as last heard.
	sets []wire.Ints[schemes.NodeID]
}

// admitted is the fact that a node has taken another into its community.
type admitted struct {
	Member schemes.NodeID
	// Rule is "familiar", "clique" or "introduced".
	Rule string
}

func newCommunity(node schemes.Node, params *cachingParams) *community {
	return &community{node: node, params: params, since: node.Now()}
}

func contains(sorted []schemes.NodeID, node schemes.NodeID) bool {
	_, found := slices.BinarySearch(sorted, node)
	return found
}

func (c *community) has(node schemes.NodeID) bool { return contains(c.members, node) }

func (c *community) full() bool { return len(c.members) >= c.params.CommunityLimit }

// watched is the time for which the history has been kept.
func (c *community) watched() time.Duration { return max(0, c.node.Now().Sub(c.since)) }

func (c *community) contactStart(peer schemes.NodeID) {
	count := c.history.Start(peer, c.node.Now()).Count
	// Over a short time every first contact would pass for a high rate, and familiarity is for good.
	period := max(c.watched(), time.Duration(c.node.Setup().Warmup))
	i, familiar := slices.BinarySearch(c.familiar, peer)
	if !familiar && float64(count) > c.params.FamiliarRate*period.Seconds() && len(c.familiar) < c.params.CommunityLimit {
		c.familiar = slices.Insert(c.familiar, i, peer)
	}
	// A member's set changes ever more slowly, so it is asked for when the pair's contacts have doubled.
	if doubled := count&(count-1) == 0; (c.has(peer) && doubled) || (!c.has(peer) && !c.full()) {
		c.node.Send(peer, &enquiry{})
	}
}

// contactEnd returns the contact's length.
func (c *community) contactEnd(peer schemes.NodeID) time.Duration {
	c.trimHistory()
	return c.history.End(peer, c.node.Now())
}

// trimHistory forgets the half of the strangers that were met longest ago, once there are too many.
func (c *community) trimHistory() {
	if c.history.Len()/historyFactor <= c.params.CommunityLimit {
		return
	}
	others := slices.DeleteFunc(c.history.Peers(), func(n schemes.NodeID) bool { return c.has(n) || c.history.With(n).Open })
	slices.SortStableFunc(others, func(a, b schemes.NodeID) int { return cmp.Compare(c.history.With(a).Latest, c.history.With(b).Latest) })
	for _, n := range others[:len(others)/2] {
		c.history.Forget(n)
	}
}

func (c *community) answer(to schemes.NodeID, m *enquiry) {
	var reply acquaintance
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

// consider applies the rules of admission, and reports whether they admit the sender.
func (c *community) consider(from schemes.NodeID, m *acquaintance) (senderAdmitted bool) {
	for _, set := range m.Sets {
		i, member := slices.BinarySearch(c.members, set.Of)
		rule := "introduced"
		switch direct := set.Of == from; {
		case member && direct:
			c.sets[i] = set.Nodes
			continue
		case member || c.full():
			continue
		case direct && contains(c.familiar, from):
			rule = "familiar"
		case !c.inClique(set.Nodes):
			continue
		case direct:
			rule = "clique"
		}
		c.members, c.sets = slices.Insert(c.members, i, set.Of), slices.Insert(c.sets, i, set.Nodes)
		c.node.Report(admitted{set.Of, rule})
		senderAdmitted = senderAdmitted || set.Of == from
	}
	if senderAdmitted && !c.full() {
		c.node.Send(from, &enquiry{Community: c.members})
	}
	return senderAdmitted
}

// inClique reports whether enough nodes of a familiar set are in the community, to which the node itself belongs.
func (c *community) inClique(set []schemes.NodeID) bool {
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
