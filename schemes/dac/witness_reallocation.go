package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// reallocationRules are the four cases of section III-C2.
type reallocationRules struct {
	cases                schemes.Check
	reallocates, deletes schemes.Duty
}

// meeting is the witness's record of the latest contact with a peer.
type meeting struct {
	// awaited holds the items to reallocate when the peer's predictabilities come.
	awaited []schemes.ItemID
	// busy is whether a packet may be on offer.
	busy   bool
	shares map[schemes.ItemID]*share
	// natives holds what is known of the peer's need for native packets.
	natives map[native]prospect
	// resumed holds the downloads that the peer has resumed since the last offer of a native packet.
	resumed []schemes.RequestID
}

// share is a reallocation under way.
type share struct {
	left int
	// due is whether a packet is to be offered as soon as the link is idle.
	moves, due bool
}

func newReallocationRules(a schemes.Audit) reallocationRules {
	return reallocationRules{
		cases: a.Check("dac/reallocation"), reallocates: a.Duty("dac/reallocation", "reallocate with a member"),
		deletes: a.Duty("dac/reallocation", "delete packets that it is not selected for"),
	}
}

func (w *witness) metMember(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	c.contacts.Start(peer, w.audit.Clock(node))
	acquainted := c.oweTables(peer)
	for _, l := range c.ledgers {
		switch _, known := l.records[peer]; {
		case !known || len(l.cached) == 0:
		case acquainted:
			c.meetings[peer].awaited = append(c.meetings[peer].awaited, l.Item)
		default:
			w.reallocates.Owe(aboutItem(node, peer, l.Item), w.opening(node))
		}
	}
}

func (w *witness) predictabilitiesCame(node, peer schemes.NodeID, m *meeting) {
	for _, item := range m.awaited {
		w.reallocates.Owe(aboutItem(node, peer, item), 0)
	}
	m.awaited = nil
}

// excuse frees a node from reallocating an item.
func (w *witness) excuse(node schemes.NodeID, c *conduct, item schemes.ItemID) {
	for _, peer := range c.peers {
		c.meetings[peer].awaited = lists.Without(c.meetings[peer].awaited, item)
		w.reallocates.Met(aboutItem(node, peer, item))
	}
}

func (w *witness) cacheChanged(node schemes.NodeID, c *conduct, k schemes.Key, cached bool) {
	l := c.ledger(k.Item)
	l.cached = lists.Without(l.cached, k)
	if cached {
		l.cached = append(l.cached, k)
		return
	}
	w.deletes.Met(aboutItem(node, schemes.Nobody, k.Item))
	if len(l.cached) == 0 {
		w.excuse(node, c, k.Item)
	}
}

// isSelected reports whether the bounds of the more central members leave some of the cost.
func isSelected(candidate row, live []record, limit float64) bool {
	for _, r := range live {
		if r.Centrality > candidate.Centrality || (r.Centrality == candidate.Centrality && r.Node < candidate.Node) {
			limit -= float64(r.Bound)
		}
	}
	return candidate.Bound > 0 && limit > 0
}

func (w *witness) reallocating(node schemes.NodeID, c *conduct, f reallocating) {
	w.reallocates.Met(aboutItem(node, f.Peer, f.Item))
	l := c.ledger(f.Item)
	live, limit, peer := w.live(node, l), w.params.CachingCost*float64(l.Packets), l.records[f.Peer].row
	cases := map[[2]bool]int{{true, true}: 1, {false, true}: 2, {false, false}: 3, {true, false}: 4}
	want := cases[[2]bool{isSelected(l.own.row, live, limit), isSelected(peer, live, limit)}]
	if !w.cases.Holds(f.Case == want && int(l.own.Rank) == len(l.cached) && len(l.cached) > 0) {
		w.cases.Fail(node, "finds case %d with %s, where its table gives case %d, or has no cache to reallocate", f.Case, w.audit.Name(f.Peer), want)
	}
	isFull := int(peer.Rank) == l.Packets || (peer.Rank >= peer.Bound && (!w.coded || w.params.SkipFull))
	if want <= 2 && !isFull {
		c.meetings[f.Peer].shares[f.Item] = &share{left: len(l.cached), moves: want == 2, due: true}
	}
	cached := 0
	for _, r := range live {
		cached += int(r.Rank)
	}
	if want == 3 && float64(cached) >= limit {
		w.deletes.Owe(aboutItem(node, schemes.Nobody, f.Item), 0)
	}
}

func (w *witness) shareOffered(node schemes.NodeID, m *meeting, f *transfer.Offering) {
	s := m.shares[f.Parcel.Data.Item]
	if !w.cases.Holds(s != nil && s.left > 0) {
		w.cases.Fail(node, "sends %s more for its cache than the case of reallocation gives", w.audit.Name(f.Peer))
		return
	}
	s.due = false
}

func (w *witness) shareTaken(node schemes.NodeID, c *conduct, m *meeting, k schemes.Key) {
	s, cached := m.shares[k.Item], c.ledger(k.Item).cached
	if s == nil {
		return
	}
	s.left--
	s.due = w.coded && s.left > 0
	if s.moves && len(cached) > 0 && (w.coded || slices.Contains(cached, k)) {
		w.deletes.Owe(aboutItem(node, schemes.Nobody, k.Item), 0)
	}
}

func (w *witness) checkShares(node schemes.NodeID, c *conduct) {
	for _, peer := range c.peers {
		for _, l := range c.ledgers {
			if m := c.meetings[peer]; m.shares[l.Item] != nil && !w.cases.Holds(m.busy || !m.shares[l.Item].due || len(l.cached) == 0) {
				w.cases.Fail(node, "does not send %s the packets that reallocation gives it", w.audit.Name(peer))
			}
		}
	}
}
