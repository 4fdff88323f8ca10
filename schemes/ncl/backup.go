package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// watch is a backup's view of one seat (6.1).
type watch struct {
	model.Seat
	successors []schemes.NodeID
	// seen is when the central node was last known to be running.
	seen schemes.Time
	// silence holds the times of the answers since then. An alarm ends it.
	silence []schemes.Time
	// limit is the silence that raises one.
	limit time.Duration
}

// watchOver returns the first watch over a central node, or nil.
func (n *node) watchOver(central schemes.NodeID) *watch {
	for _, w := range n.watches {
		if w.Central == central {
			return w
		}
	}
	return nil
}

func (n *node) appointed(m *model.Appointment) {
	if n.roster.Has(m.Seat) {
		n.startWatch(m.Seat, m.Successors)
		n.reviewWatches()
	}
}

func (n *node) startWatch(s model.Seat, successors []schemes.NodeID) {
	n.watches = slices.DeleteFunc(n.watches, func(w *watch) bool { return w.Location == s.Location })
	n.watches = append(n.watches, &watch{Seat: s, successors: successors, seen: n.host.Now(), limit: n.silenceLimit(s)})
}

// silenceLimit is suspect_after, which by default follows how often this node has met the central node.
func (n *node) silenceLimit(s model.Seat) time.Duration {
	if given := n.params.SuspectAfter.Of(n.host.Setup().Length); given > 0 {
		return given
	}
	meetings := max(1, n.paths.Contacts().With(s.Central).Count)
	between := n.host.Now().Sub(n.started) / time.Duration(meetings)
	limit := max(model.Patience, between*model.MissedMeetings)
	n.host.Report(check.Watching{Location: s.Location, Limit: limit})
	return limit
}

func (n *node) dismissed(by schemes.NodeID) {
	n.watches = slices.DeleteFunc(n.watches, func(w *watch) bool { return w.Central == by })
	n.reviewWatches()
}

// reviewWatches ends the watches over seats that have been superseded.
func (n *node) reviewWatches() {
	n.watches = slices.DeleteFunc(n.watches, func(w *watch) bool { return !n.roster.Has(w.Seat) })
	var watched []model.Location
	for _, w := range n.watches {
		watched = append(watched, w.Location)
	}
	n.setRoleFor(model.RoleBackup, watched)
}

// lastSeen returns when this node was last in contact with another.
func (n *node) lastSeen(id schemes.NodeID) (at schemes.Time, ever bool) {
	now := n.host.Now()
	record := n.paths.Contacts().With(id)
	if record.Open || id == n.id {
		return now, true
	}
	return min(record.Ended, now), record.Count > 0
}

func (n *node) askAboutCentrals(peer schemes.NodeID) {
	for _, w := range n.watches {
		if n.peer(w.Central) == nil {
			n.host.Send(peer, &model.Probe{Central: w.Central})
		}
	}
}

func (n *node) probed(from schemes.NodeID, m *model.Probe) {
	answer := &model.Sighting{Central: m.Central}
	if at, ever := n.lastSeen(m.Central); ever {
		answer.Seen = true
		answer.Ago = n.host.Now().Sub(at)
	}
	n.host.Send(from, answer)
}

func (n *node) sighted(m *model.Sighting) {
	w := n.watchOver(m.Central)
	if w == nil {
		return
	}
	now := n.host.Now()
	own, _ := n.lastSeen(w.Central)
	w.seen = min(now, max(w.seen, own))
	if m.Seen {
		w.seen = max(w.seen, now.Add(-m.Ago))
	}
	w.silence = slices.DeleteFunc(append(w.silence, now), func(at schemes.Time) bool { return at <= w.seen })
	if n.suspects(w) {
		n.takeOver(w)
	}
}

// suspects measures the silence in the node's own contacts. Each counts for the time
// since the one before, but a long gap only as a usual one, so a quiet night counts for little.
func (n *node) suspects(w *watch) bool {
	usual := n.host.Now().Sub(n.started) / time.Duration(n.contacts)
	longest := min(max(usual, w.limit/model.BusyContacts), w.limit/model.RareContacts) + 1 // rounded up
	var silence time.Duration
	previous := w.seen
	for _, at := range w.silence {
		silence += min(longest, max(0, at.Sub(previous)))
		previous = at
	}
	return silence >= w.limit
}

// takeOver names the best successor that has been seen since the central node fell silent, or else this node.
func (n *node) takeOver(w *watch) {
	alive := slices.DeleteFunc(slices.Clone(w.successors), func(id schemes.NodeID) bool {
		at, _ := n.lastSeen(id)
		return at <= w.silence[0] || n.roster.IsCentral(id)
	})
	n.succeed(w.Seat, lists.With(alive, n.id), true)
}
