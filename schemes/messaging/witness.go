package messaging

import (
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// manner is how a scheme treats a peer that is not a message's addressee.
type manner uint8

const (
	never manner = iota
	always
	ifBetter
	byHalves
)

// The facts that a router tells its witness.
type (
	// offeredBy is a message that a peer has offered.
	offeredBy struct {
		peer schemes.NodeID
		item schemes.ItemID
	}
	// compared is whether a peer's predictability or rank for a message beats the node's.
	compared struct {
		offeredBy
		better bool
	}
	// reviewing brackets the offers that answer one summary.
	reviewing bool
)

func follow(node schemes.Node, how manner, drop dropPolicy, copies int32) {
	if !schemes.Audited(node) {
		return
	}
	watch := append(route.ProphetMessages(), &standing{}, &summary{}, &reminder{})
	schemes.Follow(node, schemes.Rules{Name: "messaging", Watch: watch, New: func(a schemes.Audit) schemes.Witness {
		w := &witness{
			audit: a, manner: how, drop: drop, nodes: map[schemes.NodeID]*holder{},
			offers: a.Check("messaging/offers"), keeps: a.Check("messaging/keeps"),
		}
		if how != never {
			w.truthful = a.Check("messaging/summary")
			w.summarises, w.reminds = a.Duty("messaging/summary", "send its summary"), a.Duty("messaging/reminds", "ask again for a summary")
		}
		if how == ifBetter {
			w.rates = a.Duty("messaging/summary", "send its predictabilities or ranks")
		}
		if how == byHalves {
			w.spray = newSprayLedger(a, copies)
		}
		return w
	}})
}

// witness holds what each node offers, takes and drops against what it stores and what its peers have told it.
type witness struct {
	schemes.BaseWitness
	audit  schemes.Audit
	manner manner
	drop   dropPolicy
	nodes  map[schemes.NodeID]*holder
	spray  *sprayLedger
	// arriving is the size of the message that the node at work is being handed.
	arriving schemes.Size
	// inReview is whether that node is answering a summary, and urgency that of its last offer.
	inReview bool
	urgency  schemes.Time

	truthful, offers, keeps    schemes.Check
	summarises, reminds, rates schemes.Duty
}

type holder struct {
	// held is in the order of arrival. It includes what has been delivered here.
	held []schemes.Data
	// confirmed holds, in direct, the messages that their addressee has confirmed.
	confirmed []schemes.ItemID
	// peers holds what each neighbour has or was offered (true), or has been found no better for (false).
	peers map[schemes.NodeID]map[schemes.ItemID]bool
	// rated holds the peers in contact whose predictabilities or ranks have come.
	rated   []schemes.NodeID
	better  compared
	changed bool
}

func (w *witness) holder(node schemes.NodeID) *holder {
	if w.nodes[node] == nil {
		w.nodes[node] = &holder{peers: map[schemes.NodeID]map[schemes.ItemID]bool{}}
	}
	return w.nodes[node]
}

func (h *holder) index(item schemes.ItemID) int {
	return slices.IndexFunc(h.held, func(d schemes.Data) bool { return d.Item == item })
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	if h := w.holder(node); w.manner == never {
		h.peers[peer], h.changed = map[schemes.ItemID]bool{}, true
		return
	}
	w.summarises.Owe(schemes.Obligation{Node: node, Peer: peer}, 0)
	w.reminds.Owe(schemes.Obligation{Node: node, Peer: peer}, patience)
	if w.manner == ifBetter {
		w.rates.Owe(schemes.Obligation{Node: node, Peer: peer}, 0)
	}
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	h := w.holder(node)
	delete(h.peers, peer)
	h.rated = lists.Without(h.rated, peer)
}

// isRating reports whether a watched message has its sender's predictabilities or ranks.
func isRating(m schemes.Message) bool {
	switch m.(type) {
	case *summary, *reminder:
		return false
	}
	return true
}

func (w *witness) Crashed(node schemes.NodeID) {
	delete(w.nodes, node)
	w.spray.crashed(node)
}

func (w *witness) Issued(node schemes.NodeID, e schemes.Event) {
	if o, ok := e.(schemes.Originated); ok {
		w.spray.originated(node, o.Data.Item)
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o, h := schemes.Obligation{Node: from, Peer: to}, w.holder(from)
	if isRating(message) {
		w.rates.Met(o)
		return
	}
	m, isSummary := message.(*summary)
	if !isSummary {
		if !w.truthful.Holds(h.peers[to] == nil) {
			w.truthful.Fail(from, "asked %s for a summary that has come", w.audit.Name(to))
		}
		w.reminds.Owe(o, patience)
		return
	}
	w.summarises.Met(o)
	for _, d := range h.held {
		if _, listed := slices.BinarySearch(m.Messages, d.Item); !w.truthful.Holds(listed || !w.audit.Live(from, d.Expires)) {
			w.truthful.Fail(from, "left %s out of its summary", w.audit.KeyName(d.Key))
		}
	}
	for _, item := range m.Messages {
		if i := h.index(item); !w.truthful.Holds(i >= 0 && h.held[i].Expires > w.audit.Clock(from)) {
			w.truthful.Fail(from, "lists %s in its summary, which it has dropped or which has expired", w.audit.KeyName(item.Key()))
		}
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o, h := schemes.Obligation{Node: to, Peer: from}, w.holder(to)
	if isRating(message) { // what the peer was found no better for is to be compared again
		maps.DeleteFunc(h.peers[from], func(_ schemes.ItemID, has bool) bool { return !has })
		h.rated, h.changed = lists.With(h.rated, from), true
	} else if m, isSummary := message.(*summary); !isSummary {
		w.summarises.Owe(o, 0)
	} else if h.peers[from] == nil {
		w.reminds.Met(o)
		h.peers[from], h.changed = make(map[schemes.ItemID]bool, len(m.Messages)), true
		for _, item := range m.Messages {
			h.peers[from][item] = true
		}
	}
}

func (w *witness) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if !w.audit.Running(node) {
		return
	}
	h := w.holder(node)
	if before == 0 {
		w.add(h, d)
	}
	if after != 0 {
		return
	}
	ok := slices.Contains(h.confirmed, d.Item)
	if before == schemes.Cache {
		first := slices.IndexFunc(h.held, func(other schemes.Data) bool { return w.audit.Holds(node, other.Key) == schemes.Cache })
		ok = w.audit.Room(node)-d.Size < w.arriving && w.drop != dropNone && (w.drop != firstIn || first < 0 || h.index(d.Item) < first)
	}
	if !w.keeps.Holds(ok || !w.audit.Live(node, d.Expires)) {
		w.keeps.Fail(node, "dropped %s, which was not confirmed, or not the one that a full buffer is to drop", w.audit.KeyName(d.Key))
	}
	h.held = slices.DeleteFunc(h.held, func(other schemes.Data) bool { return other.Item == d.Item })
	w.spray.dropped(node, d.Item)
}

func (w *witness) add(h *holder, d schemes.Data) {
	h.held = append(slices.DeleteFunc(h.held, func(other schemes.Data) bool { return other.Item == d.Item }), d)
	h.changed = true
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch h := w.holder(node); f := fact.(type) {
	case offeredBy:
		if has := h.peers[f.peer]; has != nil {
			has[f.item] = true
		}
	case compared:
		h.better = f
		if !f.better && h.peers[f.peer] != nil && !h.peers[f.peer][f.item] {
			h.peers[f.peer][f.item] = false
		} else if f.better {
			delete(h.peers[f.peer], f.item)
			h.changed = true
		}
	case reviewing:
		w.inReview, w.urgency = bool(f), -1
	case transfer.Offering:
		w.offering(node, h, f)
	case transfer.Settlement:
		if w.manner == never && f.Outcome == transfer.Taken {
			h.confirmed = append(h.confirmed, f.Parcel.Data.Item)
		}
		w.spray.settled(node, f)
		h.changed = true
	case transfer.Arrival:
		w.arriving = f.Parcel.Data.Size
		if w.drop != dropNone || w.arriving <= w.audit.Room(node) {
			w.spray.arrived(node, f)
		}
	case transfer.Verdict:
		w.arriving = 0
		w.decided(node, h, f)
	}
}

func (w *witness) offering(node schemes.NodeID, h *holder, f transfer.Offering) {
	d, has := f.Parcel.Data, h.peers[f.Peer]
	to, urgency := schemes.Addressee(d), d.Created
	ok := has != nil && !has[d.Item] && to != node
	if to == f.Peer {
		ok, urgency = ok && f.Given, -1
	} else {
		ok = ok && w.manner != never && (w.manner != ifBetter || (h.better == compared{offeredBy{f.Peer, d.Item}, true} && slices.Contains(h.rated, f.Peer)))
		w.spray.offering(node, f)
	}
	if !w.offers.Holds(ok && (!w.inReview || urgency >= w.urgency)) {
		w.offers.Fail(node, "offered %s to %s, which has it, is not to have it, or is due a more urgent one first", w.audit.KeyName(d.Key), w.audit.Name(f.Peer))
		return
	}
	has[d.Item], w.urgency = true, urgency
}

func (w *witness) decided(node schemes.NodeID, h *holder, v transfer.Verdict) {
	d := v.Parcel.Data
	mine := schemes.Addressee(d) == node
	switch {
	case v.Taken && mine:
		w.add(h, d)
	case !w.audit.Live(node, d.Expires):
	case v.Taken:
		if !w.keeps.Holds(w.audit.Holds(node, d.Key) != 0) {
			w.keeps.Fail(node, "took %s, and does not store it", w.audit.KeyName(d.Key))
		}
	case !w.audit.Selfish(node) && h.index(d.Item) < 0:
		buffer := w.audit.Room(node)
		for _, other := range h.held {
			if w.drop != dropNone && w.audit.Holds(node, other.Key) == schemes.Cache {
				buffer += other.Size
			}
		}
		if !w.keeps.Holds(!mine && d.Size > buffer) {
			w.keeps.Fail(node, "declined %s, which it lacks and has room for", w.audit.KeyName(d.Key))
		}
	}
}

// Rested checks that each neighbour has been offered all that it is due.
func (w *witness) Rested(node schemes.NodeID) {
	h := w.holder(node)
	if !h.changed {
		return
	}
	for _, item := range h.confirmed {
		if !w.keeps.Holds(w.audit.Holds(node, item.Key()) == 0) {
			w.keeps.Fail(node, "keeps %s, which has been delivered", w.audit.KeyName(item.Key()))
		}
	}
	h.changed, h.confirmed = false, nil
	for _, peer := range slices.Sorted(maps.Keys(h.peers)) {
		for _, d := range h.held {
			if _, settled := h.peers[peer][d.Item]; settled || !w.audit.Live(node, d.Expires) {
				continue
			}
			to := schemes.Addressee(d)
			relays := w.manner == always || w.manner == ifBetter || w.spray.spares(node, d.Item)
			if !w.offers.Holds(to == node || (to != peer && !relays)) {
				w.offers.Fail(node, "does not offer %s to %s, which lacks it", w.audit.KeyName(d.Key), w.audit.Name(peer))
			}
		}
	}
}
