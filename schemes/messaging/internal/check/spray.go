package check

import (
	"maps"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Interrupted is how far the transfer to a peer had got when their contact ended.
type Interrupted struct {
	Peer     schemes.NodeID
	Outgoing schemes.Progress
}

// Spray returns the checks of spray-and-wait.
func Spray(p model.SprayParams) schemes.Rules {
	return rules(nil, func(a schemes.Audit) schemes.Witness {
		w := &spray{
			relaying: newRelaying(a, p.BufferParams), copies: int32(p.Copies),
			gifts: map[giftKey]*gift{}, holders: map[schemes.ItemID]int32{},
			conserved: a.Check("spray-and-wait/copies"), inDoubt: a.Rarity("spray-and-wait/copies-in-doubt"),
		}
		w.relays = func(_, _ schemes.NodeID, m *message) (bool, int32) { return m.copies > 1, m.copies / 2 }
		return w
	})
}

// spray checks that copies are neither made nor, without need, lost.
type spray struct {
	*relaying
	copies int32
	gifts  map[giftKey]*gift
	// holders counts the nodes, other than the addressee, that each message has come to.
	holders map[schemes.ItemID]int32

	conserved schemes.Check
	inDoubt   func()
}

type giftKey struct {
	node   schemes.NodeID
	ticket schemes.Ticket
}

// gift is an offer of copies that has not been answered.
type gift struct {
	offer
	// served counts how often its payload was queued.
	served   int
	cutShort bool
}

func (w *spray) Issued(node schemes.NodeID, e schemes.Event) {
	if o, ok := e.(schemes.Originated); ok {
		w.holders[o.Data.Item] = 1
		w.nodes[node].incoming = message{Data: schemes.Data{Key: o.Data.Key}, copies: w.copies} // it takes no room
	}
}

func (w *spray) Queued(from, _ schemes.NodeID, t schemes.Transfer) {
	if g := w.gifts[giftKey{from, t.Ticket}]; g != nil {
		g.served++
	}
}

func (w *spray) Crashed(node schemes.NodeID) {
	maps.DeleteFunc(w.gifts, func(k giftKey, _ *gift) bool { return k.node == node })
	w.relaying.Crashed(node)
}

func (w *spray) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case transfer.Offering:
		w.giving(node, f)
	case Interrupted:
		w.interrupted(node, f)
	case transfer.Settlement:
		w.settled(node, f)
	case transfer.Verdict:
		if f.Taken && schemes.Addressee(f.Parcel.Data) != node {
			w.taken(node, f.Parcel.Data)
		}
	}
	w.relaying.Fact(node, fact)
}

func (w *spray) giving(node schemes.NodeID, f transfer.Offering) {
	o, matches := w.nodes[node].next(f)
	// Whether an offer without copies is due is not this check's matter.
	if !w.conserved.Holds(f.Parcel.Count == o.copies || (!matches && f.Parcel.Count == 0)) {
		w.conserved.Fail(node, "gives %d copies of %s to %s, which is not the half that it has to give",
			f.Parcel.Count, w.audit.KeyName(f.Parcel.Data.Key), w.audit.Name(f.Peer))
	}
	if matches && o.copies > 0 {
		w.gifts[giftKey{node, f.Ticket}] = &gift{offer: o}
	}
}

func (w *spray) interrupted(node schemes.NodeID, f Interrupted) {
	for k, g := range w.gifts {
		if k.node == node && g.to == f.Peer && g.message.Key == f.Outgoing.Key {
			g.cutShort = f.Outgoing.Bytes < g.message.Size
		}
	}
}

// settled gives back the copies that cannot have arrived.
func (w *spray) settled(node schemes.NodeID, f transfer.Settlement) {
	key := giftKey{node, f.Ticket}
	g := w.gifts[key]
	delete(w.gifts, key)
	if g == nil || f.Outcome == transfer.Taken {
		return
	}
	cannotHave := f.Outcome == transfer.Declined || g.served == 0 || (g.served == 1 && g.cutShort)
	if !cannotHave {
		w.inDoubt()
	} else if w.nodes[node].find(g.message.Item) != nil {
		g.message.copies += g.copies
		w.spread(node, g.message)
	}
}

func (w *spray) taken(node schemes.NodeID, d schemes.Data) {
	w.holders[d.Item]++
	if !w.conserved.Holds(w.holders[d.Item] <= w.copies) {
		w.conserved.Fail(node, "takes copy %d of %s, which is to have %d", w.holders[d.Item], w.audit.KeyName(d.Key), w.copies)
	}
}
