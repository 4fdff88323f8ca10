package access

import "github.com/dtnemu/dtnemu/schemes"

// witnessHooks starts the checks of an audited run, and returns hooks that also tell of each call.
func witnessHooks(node schemes.Node, h Hooks) Hooks {
	if !schemes.Audited(node) {
		return h
	}
	schemes.Follow(node, schemes.Rules{Name: "access", New: newAuditor})
	schemes.Tell(node, hooked{
		onPublished: h.Published != nil, onAsk: h.Ask != nil, onHeard: h.Heard != nil,
		onHit: h.Hit != nil, onMissed: h.Missed != nil, onPassing: h.Passing != nil,
	})
	item := func(d schemes.Data) uint64 { return uint64(d.Item) }
	request := func(q schemes.Query) uint64 { return uint64(q.ID) }
	told := h
	told.Published = telling(node, onPublished, item, h.Published)
	told.Ask = telling(node, onAsk, request, h.Ask)
	told.Heard = telling(node, onHeard, request, h.Heard)
	told.Hit = telling(node, onHit, item, h.Hit)
	if h.Missed != nil {
		told.Missed = func(q schemes.Query, group int32) {
			schemes.Tell(node, called{onMissed, request(q)})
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
			if !responds {
				schemes.Tell(node, Withheld{q})
			}
			return responds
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
