package refresh

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
)

// audit has an audited run check the node by the rules of its scheme.
func (m *member) audit(rules schemes.Rules) {
	if !schemes.Audited(m.node) {
		return
	}
	schemes.Follow(m.node, rules)
	schemes.Tell(m.node, check.Started{
		Cache: m.store.Capacity(schemes.Cache), Transit: m.store.Capacity(schemes.Transit), OneBudget: schemes.OneBudget(m.store),
	})
	var state check.State
	schemes.Always(m.node, "refresh/state", func() string {
		m.copyState(&state)
		return state.Wrong()
	})
}

func (m *member) copyState(state *check.State) {
	*state = check.State{Peers: m.node.Peers(), Repeated: len(m.repeats.contacts), Copies: state.Copies[:0], Remembered: state.Remembered[:0]}
	for _, s := range m.subscriptions {
		state.Copies = append(state.Copies, check.Copy{Held: s.held, InTree: s.inTree(), Areas: m.store.Areas(s.copy.Key)})
	}
	for _, k := range m.seekers {
		state.Remembered = append(state.Remembered, k.peer)
	}
	for _, i := range m.invitations {
		state.Remembered = append(state.Remembered, i.peer)
	}
}

// roomBesideCopies returns what would be left of the cache with a copy of every item subscribed to.
func (m *member) roomBesideCopies() schemes.Size {
	room := m.store.Capacity(schemes.Cache)
	if schemes.OneBudget(m.store) {
		room = m.store.Capacity(schemes.Transit) // what is carried gives way
	}
	for _, s := range m.subscriptions {
		if s.Item.Source() != m.node.ID() {
			room -= s.Size
		}
	}
	return room
}
