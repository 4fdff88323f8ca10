package fetch

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

func rules() schemes.Rules {
	watch := []schemes.Message{&pull{}, &delivery{}, &unavailable{}, &stop{}}
	return schemes.Rules{Name: "fetch", Watch: watch, New: func(a schemes.Audit) schemes.Witness {
		return &witness{
			audit: a, open: map[schemes.NodeID][]asking{}, tickets: map[schemes.NodeID]schemes.Ticket{}, vigils: map[schemes.NodeID]map[schemes.Key]vigil{},
			single: a.Check("fetch/one-at-a-time"), resumes: a.Check("fetch/resumes"), needed: a.Check("fetch/stops"), waits: a.Check("fetch/looks"),
			serves: a.Duty("fetch/serves", "answer a pull"), stops: a.Duty("fetch/stops", "stop a transfer that is no longer wanted"),
			callsOff: a.Duty("fetch/stops", "call off a pull whose data has come"), replaces: a.Duty("fetch/stops", "pull anything in place of what it interrupted"),
			repeats: a.Duty("fetch/repeats", "repeat a pull that had no answer"), takes: a.Duty("fetch/takes", "give its scheme the data that it pulled"),
			reviews: a.Duty("fetch/best-first", "ask for new bids"), searches: a.Duty("fetch/best-first", "look for the best bid"),
			looks: a.Duty("fetch/looks", "look again for what its user waits for"), refreshes: a.Duty("fetch/looks", "ask for new summaries while its user waits"),
			resumed: a.Rarity("fetch/resumed"), refused: a.Rarity("fetch/unavailable"),
		}
	}}
}

// witness follows each pull from the wire.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	open  map[schemes.NodeID][]asking
	// tickets holds each node's newest.
	tickets map[schemes.NodeID]schemes.Ticket
	vigils  map[schemes.NodeID]map[schemes.Key]vigil
	// serving is the pull that was delivered last, and data describes that of the one sent last.
	serving pull
	data    sized
	// came is the pull that the last delivery answered, and crossed one whose data has come otherwise, or may come again.
	came, crossed schemes.Obligation

	single, resumes, needed, waits             schemes.Check
	serves, stops, callsOff, replaces, repeats schemes.Duty
	takes, reviews, searches, looks, refreshes schemes.Duty
	resumed, refused                           func()
}

type asking struct {
	peer schemes.NodeID
	pull
	expires schemes.Time
	// repeated is the time of the last repeat by the node's clock, or 0.
	repeated schemes.Time
}

type (
	// sized is the fact that a node is about to pull such data.
	sized struct {
		size    schemes.Size
		expires schemes.Time
	}
	// unpacked is the fact that data has arrived whole. The wire does not show that, since its first part may have given way.
	unpacked struct{ key schemes.Key }
	// atRest is the number of pulls and of waits that a node counts as open.
	atRest struct{ pulls, waits int }
)

func itself(node schemes.NodeID) schemes.Obligation { return about(node, schemes.Nobody, 0) }

func about(node, peer schemes.NodeID, t schemes.Ticket) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(t)}
}

// end closes a node's pull, if it has such a one.
func (w *witness) end(node schemes.NodeID, which func(asking) bool) (a asking, wasOpen bool) {
	i := slices.IndexFunc(w.open[node], which)
	if i < 0 {
		return a, false
	}
	a = w.open[node][i]
	w.open[node] = slices.Delete(w.open[node], i, i+1)
	w.repeats.Met(about(node, a.peer, a.Ticket))
	return a, true
}

// finish ends a pull that leaves its peer or its data free for another.
func (w *witness) finish(node schemes.NodeID, which func(asking) bool) (a asking, wasOpen bool) {
	a, wasOpen = w.end(node, which)
	if wasOpen {
		w.reviews.Owe(itself(node), 0)
	}
	return a, wasOpen
}

func (w *witness) Crashed(node schemes.NodeID) {
	delete(w.open, node)
	delete(w.tickets, node)
	delete(w.vigils, node)
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	w.finish(node, func(a asking) bool { return a.peer == peer })
}

func (w *witness) Fact(node schemes.NodeID, f schemes.Fact) {
	switch f := f.(type) {
	case sized:
		w.data = f
	case unpacked:
		w.unpacked(node, f.key)
	case handed:
		w.takes.Met(wanting{node, f.key}.obligation())
	case atRest:
		if !w.single.Holds(f.pulls == len(w.open[node])) {
			w.single.Fail(node, "counts %d pulls as open, where the frames show %d", f.pulls, len(w.open[node]))
		}
		if !w.waits.Holds(f.waits == len(w.vigils[node])) {
			w.waits.Fail(node, "keeps %d waits, where its user has %d", f.waits, len(w.vigils[node]))
		}
	case summarised:
		if f.entries > 0 {
			w.reviews.Owe(itself(node), 0)
		}
	case Reviewing:
		w.reviews.Met(itself(node))
		if f.Due {
			w.searches.Owe(itself(node), 0)
		}
	case searched:
		w.searches.Met(itself(node))
	case awaiting:
		w.beginWait(wanting{node, f.key}, f.until)
	case looking:
		w.looked(wanting{node, f.key})
	case holdings.Refreshing:
		w.refreshes.Met(itself(node))
	}
}

func (w *witness) unpacked(node schemes.NodeID, key schemes.Key) {
	a, wasOpen := w.finish(node, func(a asking) bool { return a.Key == key })
	if !wasOpen {
		return
	}
	w.endWait(wanting{node, key})
	if o := about(node, a.peer, a.Ticket); o != w.came || (a.repeated != 0 && w.audit.Clock(node).Sub(a.repeated) < patience) {
		w.crossed = o
		w.callsOff.Owe(o, 0)
	}
}

// stopped checks that a pull is called off for a reason: its data has come or is of no use, or a more urgent pull takes its place.
func (w *witness) stopped(o schemes.Obligation, ticket schemes.Ticket) {
	a, wasOpen := w.end(o.Node, func(a asking) bool { return a.peer == o.Peer && a.Ticket == ticket })
	switch {
	case !w.needed.Holds(wasOpen || o == w.crossed):
		w.needed.Fail(o.Node, "calls off a pull from %s that has ended", w.audit.Name(o.Peer))
	case !wasOpen:
		w.callsOff.Met(o)
	case a.expires > w.audit.Clock(o.Node) && !w.audit.Selfish(o.Node):
		w.replaces.Owe(about(o.Node, o.Peer, 0), 0)
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch m := message.(type) {
	case *pull:
		w.pulled(from, to, m)
	case *stop:
		w.stopped(about(from, to, m.Ticket), m.Ticket)
	case *unavailable:
		w.refused()
		w.serves.Met(about(from, to, m.Ticket))
	}
}

func (w *witness) pulled(from, to schemes.NodeID, m *pull) {
	kept := w.audit.Received(from, m.Key)
	if !w.resumes.Holds(m.Offset == kept && w.audit.Holds(from, m.Key) == 0) {
		w.resumes.Fail(from, "pulls %s from byte %d, but holds it or has %d bytes of it", w.audit.KeyName(m.Key), m.Offset, kept)
	} else if kept > 0 {
		w.resumed()
	}
	i := slices.IndexFunc(w.open[from], func(a asking) bool { return a.peer == to || a.Key == m.Key })
	switch {
	case !w.single.Holds(i < 0 || (w.open[from][i].peer == to && w.open[from][i].Ticket == m.Ticket)):
		w.single.Fail(from, "pulls %s from %s, while it is pulling that or from there", w.audit.KeyName(m.Key), w.audit.Name(to))
	case !w.needed.Holds(w.data.expires > w.audit.Clock(from)):
		w.needed.Fail(from, "goes on pulling %s, which has expired", w.audit.KeyName(m.Key))
	case i < 0 && !w.single.Holds(m.Ticket > w.tickets[from]):
		w.single.Fail(from, "pulls %s with a ticket that it has used before", w.audit.KeyName(m.Key))
	case i < 0:
		w.open[from], w.tickets[from] = append(w.open[from], asking{peer: to, pull: *m, expires: w.data.expires}), m.Ticket
		w.replaces.Met(about(from, to, 0))
		w.repeats.Owe(about(from, to, m.Ticket), patience)
	default:
		w.open[from][i].repeated = w.audit.Clock(from)
		w.repeats.Owe(about(from, to, m.Ticket), repeatAfter(w.audit.Airtime(from, w.data.size-kept)))
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	switch m := message.(type) {
	case *delivery:
		w.came = about(to, from, m.Ticket)
		pulled := slices.ContainsFunc(w.open[to], func(a asking) bool { return a.Key == data.Key })
		if pulled && w.audit.Holds(to, data.Key) == 0 && !w.audit.Selfish(to) {
			w.takes.Owe(wanting{to, data.Key}.obligation(), 0)
		}
	case *pull:
		w.serving = *m
		w.serves.Owe(about(to, from, m.Ticket), 0)
	case *stop:
		w.stops.Owe(about(to, from, m.Ticket), 0)
	case *unavailable:
		w.finish(to, func(a asking) bool { return a.peer == from && a.Ticket == m.Ticket })
	}
}

func (w *witness) Queued(from, to schemes.NodeID, t schemes.Transfer) {
	if t.Ticket&ticketBit == 0 {
		return // a courier's
	}
	w.serves.Met(about(from, to, t.Ticket))
	if !w.resumes.Holds(t.Ticket == w.serving.Ticket && t.Data.Key == w.serving.Key && t.Offset == w.serving.Offset) {
		w.resumes.Fail(from, "sends %s from byte %d, which is not what was pulled", w.audit.KeyName(t.Data.Key), t.Offset)
	}
}

func (w *witness) Cancelled(from, to schemes.NodeID, t schemes.Ticket) {
	w.stops.Met(about(from, to, t))
}
