package refresh

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
)

// audit has an audited run check the node by the rules of its scheme.
func (m *member) audit(rules schemes.Rules, show func(*check.State)) {
	if !schemes.Audited(m.node) {
		return
	}
	schemes.Follow(m.node, rules)
	schemes.Tell(m.node, check.Started{
		Cache: m.store.Capacity(schemes.Cache), Transit: m.store.Capacity(schemes.Transit), OneBudget: schemes.OneBudget(m.store),
	})
	var state check.State
	schemes.Always(m.node, "refresh/state", func() string {
		state.Reset()
		show(&state)
		return state.Wrong()
	})
}

func (m *member) show(state *check.State) {
	state.Peers = m.node.Peers()
	state.Repeated = len(m.repeats.contacts)
	for _, k := range m.seekers {
		state.Remembered = append(state.Remembered, k.peer)
	}
	for _, i := range m.invitations {
		state.Remembered = append(state.Remembered, i.peer)
	}
	for _, s := range m.subscriptions {
		state.Copies = append(state.Copies, check.Copy{Held: s.held, InTree: s.inTree(), Stored: m.stores(s.copy.Key), Size: s.Size})
	}
	state.OneBudget = schemes.OneBudget(m.store)
	state.Free, state.Spare = m.store.Free(schemes.Transit), m.spare()
	for range m.store.All(schemes.Transit) {
		state.Carried++
	}
}

func (t *tree) show(state *check.State) {
	t.member.show(state)
	for _, c := range t.children {
		shown := check.Child{InTree: c.of.inTree(), Version: c.version, ParentVersion: c.of.version()}
		if c.delivery != nil {
			shown.Update = c.delivery.update.Part
		}
		state.Children = append(state.Children, shown)
	}
}

func (r *relaying) show(state *check.State) {
	r.tree.show(state)
	for _, e := range r.errands {
		state.Updates = append(state.Updates, check.Update{Stored: r.stores(e.parcel.Data.Key)})
	}
}

func (f *flood) show(state *check.State) {
	f.member.show(state)
	for _, d := range f.updates {
		state.Updates = append(state.Updates, check.Update{Stored: f.stores(d.Key), Own: d.Item.Source() == f.node.ID()})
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
