package access

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// witnessHooks starts the checks of an audited run, and returns hooks that also tell of each call.
func witnessHooks(node schemes.Node, h Hooks) Hooks {
	if !schemes.Audited(node) {
		return h
	}
	schemes.Follow(node, schemes.Rules{Name: "access", New: newAuditor})
	schemes.Tell(node, hooked{
		onPublished: h.Published != nil, onAsk: h.Ask != nil, onHeard: h.Heard != nil,
		onHit: h.Hit != nil, onMissed: h.Missed != nil, onPassing: h.Passing != nil,
		onRespond: h.Respond != nil, onCarry: h.Carry != nil,
	})
	item := func(d schemes.Data) uint64 { return uint64(d.Item) }
	request := func(q schemes.Query) uint64 { return uint64(q.ID) }
	told := h
	told.Published = telling(node, onPublished, item, h.Published)
	told.Ask = telling(node, onAsk, request, h.Ask)
	told.Heard = telling(node, onHeard, request, h.Heard)
	if h.Hit != nil {
		told.Hit = func(d schemes.Data) {
			schemes.Tell(node, called{onHit, item(d)})
			h.Hit(d)
			schemes.Tell(node, hitCounted{})
		}
	}
	if h.Missed != nil {
		told.Missed = func(q schemes.Query, group int32) {
			schemes.Tell(node, called{onMissed, request(q)})
			schemes.Tell(node, miss{q.ID, group})
			h.Missed(q, group)
		}
	}
	if h.Passing != nil {
		told.Passing = func(d schemes.Data, requested bool) {
			schemes.Tell(node, called{onPassing, item(d)})
			h.Passing(d, requested)
		}
	}
	if h.Respond != nil {
		told.Respond = func(q schemes.Query) bool {
			responds := h.Respond(q)
			if responds {
				schemes.Tell(node, permitted{})
			} else {
				schemes.Tell(node, Withheld{q})
			}
			return responds
		}
	}
	if h.Carry != nil {
		told.Carry = func(p *transfer.Parcel) bool {
			carries := h.Carry(p)
			if carries {
				schemes.Tell(node, carriable{})
			}
			return carries
		}
	}
	return told
}

// telling returns a hook that tells of each call, or nil for one that the scheme lacks.
func telling[T any](node schemes.Node, h hook, about func(T) uint64, call func(T)) func(T) {
	if call == nil {
		return nil
	}
	return func(v T) {
		schemes.Tell(node, called{h, about(v)})
		call(v)
	}
}

// witnessQueries returns a [route.Rule.Received] that also tells whether each query that only passes through goes on.
func witnessQueries(node schemes.Node, received func(schemes.NodeID, *transfer.Parcel) bool) func(schemes.NodeID, *transfer.Parcel) bool {
	if !schemes.Audited(node) {
		return received
	}
	return func(from schemes.NodeID, p *transfer.Parcel) bool {
		onward := received(from, p)
		if p.Target != node.ID() {
			schemes.Tell(node, queryLeft{QueryOf(p), node.Now(), onward})
		}
		return onward
	}
}

func (a *Agent) witnessLingering(item schemes.ItemID) {
	if !schemes.Audited(a.node) {
		return
	}
	for p := range a.queries.Copies() {
		if p.Data.Item == item {
			schemes.Tell(a.node, lingers{QueryOf(p), a.node.Now(), true})
		}
	}
}
