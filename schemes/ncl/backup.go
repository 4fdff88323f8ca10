package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

type (
	// probe asks a peer when it last saw a central node.
	probe struct{ Central schemes.NodeID }
	// sighting answers a probe. It gives an age, which a skewed clock does not spoil.
	sighting struct {
		Central schemes.NodeID
		Seen    bool
		Ago     time.Duration
	}
)

// The fewest contacts without news that can raise an alarm, in a node that has many and in one that has few.
const (
	busyContacts = 12
	rareContacts = 3
)

// missedMeetings is the default silence, in mean times between a backup's meetings with its central node.
const missedMeetings = 3

type backupState struct {
	watches []*watch
}

// watch is a backup's view of one seat.
type watch struct {
	seat
	successors []schemes.NodeID
	// seen is when the central node was last known to be running.
	seen schemes.Time
	// silence holds the times of the answers since then. An alarm ends it.
	silence []schemes.Time
	// limit is the silence that raises one.
	limit time.Duration
}

func (n *node) appointed(m *appointment) {
	if n.roster.has(m.Seat) {
		n.startWatch(m.Seat, m.Successors)
		n.reviewWatches()
	}
}

func (n *node) startWatch(s seat, successors []schemes.NodeID) {
	n.watches = slices.DeleteFunc(n.watches, func(w *watch) bool { return w.Location == s.Location })
	n.watches = append(n.watches, &watch{seat: s, successors: successors, seen: n.host.Now(), limit: n.silenceLimit(s)})
}

// silenceLimit is suspect_after, which by default follows how often this node has met the central node.
func (n *node) silenceLimit(s seat) time.Duration {
	if given := n.params.SuspectAfter.Of(n.host.Setup().Length); given > 0 {
		return given
	}
	meetings := max(1, n.paths.Contacts().With(s.Central).Count)
	limit := max(patience, n.host.Now().Sub(n.started)/time.Duration(meetings)*missedMeetings)
	n.host.Report(watching{Location: s.Location, Limit: limit})
	return limit
}

func (n *node) dismissed(by schemes.NodeID) {
	n.watches = slices.DeleteFunc(n.watches, func(w *watch) bool { return w.Central == by })
	n.reviewWatches()
}

// reviewWatches ends the watches over seats that have been superseded.
func (n *node) reviewWatches() {
	n.watches = slices.DeleteFunc(n.watches, func(w *watch) bool { return !n.roster.has(w.seat) })
	var watched []location
	for _, w := range n.watches {
		watched = append(watched, w.Location)
	}
	n.setRoleFor(roleBackup, watched)
}

// lastSeen returns when this node was last in contact with another.
func (n *node) lastSeen(id schemes.NodeID) (at schemes.Time, ever bool) {
	record, now := n.paths.Contacts().With(id), n.host.Now()
	if record.Open || id == n.id {
		return now, true
	}
	return min(record.Ended, now), record.Count > 0
}

func (n *node) askAboutCentrals(peer schemes.NodeID) {
	for _, w := range n.watches {
		if n.peer(w.Central) == nil {
			n.host.Send(peer, &probe{w.Central})
		}
	}
}

func (n *node) probed(from schemes.NodeID, m *probe) {
	answer := &sighting{Central: m.Central}
	if at, ever := n.lastSeen(m.Central); ever {
		answer.Seen, answer.Ago = true, n.host.Now().Sub(at)
	}
	n.host.Send(from, answer)
}

func (n *node) sighted(m *sighting) {
	i := slices.IndexFunc(n.watches, func(w *watch) bool { return w.Central == m.Central })
	if i < 0 {
		return
	}
	w, now := n.watches[i], n.host.Now()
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
	limit := w.limit
	usual := n.host.Now().Sub(n.started) / time.Duration(n.contacts)
	longest := min(max(usual, limit/busyContacts), limit/rareContacts) + 1 // rounded up
	silence, previous := time.Duration(0), w.seen
	for _, at := range w.silence {
		silence, previous = silence+min(longest, max(0, at.Sub(previous))), at
	}
	return silence >= limit
}

// takeOver names the best successor that has been seen since the central node fell silent, or else this node (6.1).
func (n *node) takeOver(w *watch) {
	alive := slices.DeleteFunc(slices.Clone(w.successors), func(id schemes.NodeID) bool {
		at, _ := n.lastSeen(id)
		return at <= w.silence[0] || n.roster.isCentral(id)
	})
	n.succeed(w.seat, lists.With(alive, n.id), true)
}
