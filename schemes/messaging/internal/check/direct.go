package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Direct returns the checks of direct.
func Direct() schemes.Rules {
	return rules(nil, func(a schemes.Audit) schemes.Witness {
		w := direct{newRouting(a, model.DropNone)}
		w.relays = func(_, _ schemes.NodeID, _ *message) (bool, int32) { return false, 0 }
		return w
	})
}

type direct struct{ *routing }

// Connected takes the peer to lack everything, as there are no summaries.
func (w direct) Connected(node, other schemes.NodeID) {
	w.routing.Connected(node, other)
	w.addNeighbour(node, w.nodes[node].peers.Present(other), nil)
}

func (w direct) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case transfer.Settlement:
		if f.Outcome == transfer.Taken {
			w.nodes[node].confirmed = append(w.nodes[node].confirmed, f.Parcel.Data.Key)
		}
	case transfer.Offering:
		if d := f.Parcel.Data; d.Created == w.audit.Now() && d.Expires <= w.audit.Clock(node) {
			return // a clock that is ahead has made it expire at once, and the courier will not send it
		}
	}
	w.routing.Fact(node, fact)
}

func (w direct) Rested(node schemes.NodeID) {
	for _, key := range w.nodes[node].confirmed {
		if !w.keeps.Holds(w.audit.Holds(node, key) == 0) {
			w.keeps.Fail(node, "keeps %s, which has been delivered", w.audit.KeyName(key))
		}
	}
	w.nodes[node].confirmed = nil
	w.routing.Rested(node)
}
