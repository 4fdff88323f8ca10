package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

func (n *node) noticed(from *peer, m *model.Notice) {
	if !slices.Equal(n.roster, m.Seats) {
		delete(n.agreed, from.id)
		n.learn(n.heeded(m.Seats))
	}
	if m.Selected {
		n.endSelection() // this node has restarted, and missed it
	}
	// The sender goes on asking at each contact until it hears the same roster back.
	n.sendNotice(from)
	if slices.Equal(n.roster, m.Seats) {
		if n.agreed == nil {
			n.agreed = map[schemes.NodeID]bool{}
		}
		n.agreed[from.id] = true
	}
}

// heeded leaves out other locations than the node's own, once a selection stands that is not to be corrected.
func (n *node) heeded(seats model.Roster) model.Roster {
	if !n.selected || n.params.Selection == model.Global || n.params.Correction {
		return seats
	}
	return slices.DeleteFunc(slices.Clone(seats), func(s model.Seat) bool { return !n.roster.Lists(s.Location) })
}

// learn takes seats into the roster, and passes on any change.
func (n *node) learn(seats model.Roster) {
	previous := n.roster
	next := merge(previous, seats, n.params.Centrals)
	if slices.Equal(previous, next) {
		return
	}
	n.roster = next
	n.common = false
	clear(n.agreed)
	for i := range n.peers {
		n.peers[i].notified = false
	}
	n.notifyAll()
	if n.selected {
		n.follow(previous)
	}
}

// merge returns the best locations of both rosters, each with its latest seat.
// Neither order nor repeats matter, so nodes that keep merging come to agree.
func merge(r, other model.Roster, size int) model.Roster {
	merged := slices.Clone(r)
	for _, s := range other {
		i := merged.Index(s.Location)
		if i < 0 {
			merged = append(merged, s)
			continue
		}
		if s.Supersedes(merged[i]) {
			merged[i].Central, merged[i].Epoch = s.Central, s.Epoch
		}
		merged[i].Metric = max(merged[i].Metric, s.Metric)
	}
	slices.SortFunc(merged, model.ByRank)
	return merged[:min(size, len(merged))]
}

func (n *node) notifyAll() {
	for i := range n.peers {
		n.notify(&n.peers[i])
	}
}

func (n *node) notify(p *peer) {
	if len(n.roster) > 0 && !n.common && !n.agreed[p.id] {
		n.sendNotice(p)
	}
}

func (n *node) sendNotice(p *peer) {
	if !p.notified {
		p.notified = true
		n.host.Send(p.id, &model.Notice{Seats: n.roster, Selected: n.selected})
	}
}

// follow brings the rest of the node into line with a new roster. The previous one is nil at selection.
func (n *node) follow(previous model.Roster) {
	n.host.Report(check.Chosen{Seats: slices.Clone(n.roster)})
	n.paths.Pin(n.roster.Centrals())
	n.setRoleFor(model.RoleCentral, n.roster.HeldBy(n.id).Locations())
	n.reviewOffice()
	n.reviewWatches()
	n.redirectQueries(previous)
	n.relocateHoldings(previous)
	n.redirectPushes(previous)
	for _, p := range n.peers {
		if !previous.IsCentral(p.id) {
			n.reportTo(p.id)
		}
	}
	n.tidying.Schedule()
}
