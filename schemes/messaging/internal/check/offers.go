package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// offer is one that is due. Only spray-and-wait's to a relay have copies.
type offer struct {
	to      schemes.NodeID
	message *message
	copies  int32
}

// neighbour returns nil unless the peer's summary has come.
func (h *holder) neighbour(id schemes.NodeID) *peer {
	if p := h.peers.Present(id); p != nil && p.Notes.has != nil {
		return p
	}
	return nil
}

// addNeighbour takes in a peer's summary.
func (w *routing) addNeighbour(node schemes.NodeID, p *peer, listed []schemes.ItemID) {
	p.Notes.has = make(map[schemes.ItemID]bool, len(listed))
	for _, item := range listed {
		p.Notes.has[item] = true
	}
	w.nodes[node].neighbours = append(w.nodes[node].neighbours, p)
	w.review(node, p.ID)
}

// review works out what a neighbour is due: its own messages, then the others from the oldest on. Ties go by id.
func (w *routing) review(node, other schemes.NodeID) {
	h := &w.nodes[node]
	p := h.neighbour(other)
	if p == nil {
		return
	}
	var own, others []*message
	for _, m := range h.held {
		switch {
		case p.Notes.has[m.Item] || m.Expires <= w.audit.Clock(node):
		case schemes.Addressee(m.Data) == other:
			own = append(own, m)
		default:
			others = append(others, m)
		}
	}
	byID := func(a, b *message) int { return cmp.Compare(a.Item, b.Item) }
	slices.SortFunc(own, byID)
	slices.SortFunc(others, func(a, b *message) int { return cmp.Or(cmp.Compare(a.Created, b.Created), byID(a, b)) })
	for _, m := range append(own, others...) {
		w.consider(node, p, m)
	}
}

// spread works out which neighbours are due a message that is new, or has got copies back.
func (w *routing) spread(node schemes.NodeID, m *message) {
	for _, p := range w.nodes[node].neighbours {
		if !p.Notes.has[m.Item] {
			w.consider(node, p, m)
		}
	}
}

func (w *routing) consider(node schemes.NodeID, p *peer, m *message) {
	addressee := schemes.Addressee(m.Data)
	due, copies := addressee == p.ID, int32(0)
	if !due && addressee != node {
		due, copies = w.relays(node, p.ID, m)
	}
	if due {
		p.Notes.has[m.Item] = true
		m.offers++
		m.copies -= copies
		w.nodes[node].due = append(w.nodes[node].due, offer{p.ID, m, copies})
	}
}

// next returns the offer that a node is to make next, if it is this one.
func (h *holder) next(f transfer.Offering) (o offer, matches bool) {
	if len(h.due) == 0 {
		return o, false
	}
	o = h.due[0]
	return o, o.to == f.Peer && o.message.Key == f.Parcel.Data.Key
}

func (w *routing) offering(node schemes.NodeID, f transfer.Offering) {
	h, d := &w.nodes[node], f.Parcel.Data
	o, matches := h.next(f)
	if !w.offers.Holds(matches) {
		w.offers.Fail(node, "offered %s to %s, which has it or is not to have it, or another offer is due first", w.audit.KeyName(d.Key), w.audit.Name(f.Peer))
		return
	}
	h.due = h.due[1:]
	needsAnswer := schemes.Addressee(d) == f.Peer || o.copies > 0
	if !w.offers.Holds(f.Given == needsAnswer) {
		w.offers.Fail(node, "offered %s to %s, but only an offer to the addressee or of copies is to be repeated until it is answered", w.audit.KeyName(d.Key), w.audit.Name(f.Peer))
	}
}

func (w *routing) Rested(node schemes.NodeID) {
	h := &w.nodes[node]
	if !w.offers.Holds(len(h.due) == 0) {
		w.offers.Fail(node, "does not offer %s to %s, which lacks it", w.audit.KeyName(h.due[0].message.Key), w.audit.Name(h.due[0].to))
	}
	h.due = nil
}
