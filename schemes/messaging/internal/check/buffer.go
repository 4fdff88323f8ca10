package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

func (w *routing) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	h := &w.nodes[node]
	switch {
	case !w.audit.Running(node):
	case before == 0:
		w.spread(node, h.add(d, after))
	case after == 0:
		if !w.keeps.Holds(!w.audit.Live(node, d.Expires) || w.mayDrop(node, d)) {
			w.keeps.Fail(node, "dropped %s, which was not confirmed, or not the one that a full buffer is to drop", w.audit.KeyName(d.Key))
		}
		h.forget(d.Item)
	}
}

func (h *holder) add(d schemes.Data, area schemes.Area) *message {
	m := &message{Data: d, area: area, copies: 1} // it has been kept through a crash, unless it is incoming
	if h.incoming.Key == d.Key {
		m.copies = h.incoming.copies
	}
	h.forget(d.Item)
	h.held = append(h.held, m)
	return m
}

// buffered lists the messages that take room, in the order of arrival.
func (h *holder) buffered() []*message {
	return slices.DeleteFunc(slices.Clone(h.held), func(m *message) bool { return m.area != schemes.Cache })
}

// mayDrop judges the loss of a message that has not expired.
func (w *routing) mayDrop(node schemes.NodeID, d schemes.Data) bool {
	h := &w.nodes[node]
	if slices.Contains(h.confirmed, d.Key) {
		return true
	}
	if h.incoming.Size <= w.room(node) || h.find(d.Item).area != schemes.Cache || w.drop == model.DropNone {
		return false
	}
	if w.drop == model.AtRandom {
		return w.seemsDrawn(d, h.buffered())
	}
	return victim(w.drop, h.buffered()).Key == d.Key
}

// seemsDrawn refuses a row of drops that all took the first to come, once chance can no longer explain it.
func (w *routing) seemsDrawn(d schemes.Data, buffered []*message) bool {
	if buffered[0].Key == d.Key {
		w.oddsOfRow *= float64(len(buffered))
	} else {
		w.oddsOfRow = 1
	}
	return w.oddsOfRow < 1e15
}

// victim is the table on the schemes' page. Of equals, MinFunc and MaxFunc return the first.
func victim(policy model.DropPolicy, buffered []*message) *message {
	byExpiry := func(a, b *message) int { return cmp.Compare(a.Expires, b.Expires) }
	switch policy {
	case model.LastIn:
		return buffered[len(buffered)-1]
	case model.Oldest:
		return slices.MinFunc(buffered, byExpiry)
	case model.Youngest:
		return slices.MaxFunc(buffered, byExpiry)
	case model.Largest:
		return slices.MaxFunc(buffered, func(a, b *message) int { return cmp.Compare(a.Size, b.Size) })
	case model.MostOffered:
		return slices.MaxFunc(buffered, func(a, b *message) int { return cmp.Compare(a.offers, b.offers) })
	}
	return buffered[0]
}

// fits reports whether the node can take a message, if need be by dropping others.
func (w *routing) fits(node schemes.NodeID, d schemes.Data) bool {
	room := w.capacities[node]
	if w.drop == model.DropNone {
		room = w.room(node)
	}
	return d.Size <= room || schemes.Addressee(d) == node
}

// room is what is free of a node's buffer. Unlike the audit's, it includes what partly received data would give up.
func (w *routing) room(node schemes.NodeID) schemes.Size {
	room := w.capacities[node]
	for _, m := range w.nodes[node].buffered() {
		room -= m.Size
	}
	return room
}

func (w *routing) arriving(node schemes.NodeID, p transfer.Parcel) {
	w.nodes[node].incoming = message{Data: p.Data, copies: p.Count}
	// Room can run out while a message is on its way only where none is made.
	if !w.keeps.Holds(w.drop == model.DropNone || w.fits(node, p.Data)) {
		w.keeps.Fail(node, "fetched %s, which is larger than its buffer", w.audit.KeyName(p.Data.Key))
	}
}

func (w *routing) decided(node schemes.NodeID, v transfer.Verdict) {
	h, d := &w.nodes[node], v.Parcel.Data
	h.incoming = message{}
	switch {
	case v.Taken && schemes.Addressee(d) == node:
		h.add(d, 0)
	case !w.audit.Live(node, d.Expires):
	case v.Taken:
		if !w.keeps.Holds(w.audit.Holds(node, d.Key) != 0) {
			w.keeps.Fail(node, "took %s, and does not store it", w.audit.KeyName(d.Key))
		}
	case !w.audit.Selfish(node) && h.find(d.Item) == nil:
		if !w.keeps.Holds(!w.fits(node, d)) {
			w.keeps.Fail(node, "declined %s, which it lacks and has room for", w.audit.KeyName(d.Key))
		}
	}
}
