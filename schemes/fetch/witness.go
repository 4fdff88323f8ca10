package fetch

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

func rules() schemes.Rules {
	watch := []schemes.Message{&pull{}, &unavailable{}, &stop{}}
	return schemes.Rules{Name: "fetch", Watch: watch, New: func(a schemes.Audit) schemes.Witness {
		return &witness{
			audit: a, open: map[schemes.NodeID][]asking{}, single: a.Check("fetch/one-at-a-time"), resumes: a.Check("fetch/resumes"),
			serves: a.Duty("fetch/serves", "answer a pull"), stops: a.Duty("fetch/stops", "stop a transfer that is no longer wanted"),
			repeats: a.Duty("fetch/repeats", "repeat a pull that had no answer"),
			resumed: a.Rarity("fetch/resumed"), refused: a.Rarity("fetch/unavailable"),
		}
	}}
}

// witness follows each pull from the wire.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	open  map[schemes.NodeID][]asking
	// serving is the pull that was delivered last, and size that of the data of the one sent last.
	serving pull
	size    schemes.Size

	single, resumes        schemes.Check
	serves, stops, repeats schemes.Duty
	resumed, refused       func()
}

type asking struct {
	peer schemes.NodeID
	pull
}

type (
	// sized is the fact that a node is about to pull data of a size.
	sized struct{ size schemes.Size }
	// unpacked is the fact that data has arrived whole. The wire does not show that, since its first part may have given way.
	unpacked struct{ key schemes.Key }
)

func about(node, peer schemes.NodeID, t schemes.Ticket) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(t)}
}

func (w *witness) end(node schemes.NodeID, which func(asking) bool) {
	w.open[node] = slices.DeleteFunc(w.open[node], func(a asking) bool {
		if which(a) {
			w.repeats.Met(about(node, a.peer, a.Ticket))
		}
		return which(a)
	})
}

func (w *witness) Crashed(node schemes.NodeID) { delete(w.open, node) }

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	w.end(node, func(a asking) bool { return a.peer == peer })
}

func (w *witness) Fact(node schemes.NodeID, f schemes.Fact) {
	switch f := f.(type) {
	case sized:
		w.size = f.size
	case unpacked:
		w.end(node, func(a asking) bool { return a.Key == f.key })
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch m := message.(type) {
	case *pull:
		w.pulled(from, to, m)
	case *stop:
		w.end(from, func(a asking) bool { return a.peer == to && a.Ticket == m.Ticket })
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
	case i < 0:
		w.open[from] = append(w.open[from], asking{to, *m})
		w.repeats.Owe(about(from, to, m.Ticket), patience)
	default:
		w.repeats.Owe(about(from, to, m.Ticket), repeatAfter(w.audit.Airtime(from, w.size-kept)))
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch m := message.(type) {
	case *pull:
		w.serving = *m
		w.serves.Owe(about(to, from, m.Ticket), 0)
	case *stop:
		w.stops.Owe(about(to, from, m.Ticket), 0)
	case *unavailable:
		w.end(to, func(a asking) bool { return a.peer == from && a.Ticket == m.Ticket })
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
