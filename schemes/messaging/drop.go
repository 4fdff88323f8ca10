package messaging

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
)

// fits reports whether the policy can make room for a message.
func (r *router) fits(d schemes.Data) bool {
	if r.drop == model.DropNone {
		return d.Size <= r.node.Store().Free(schemes.Cache)
	}
	return d.Size <= r.node.Store().Capacity(schemes.Cache)
}

func (r *router) makeRoom(size schemes.Size) {
	store := r.node.Store()
	if size <= store.Free(schemes.Cache) {
		return
	}
	for _, d := range r.dropOrder() {
		store.Evict(d.Key)
		if size <= store.Free(schemes.Cache) {
			break
		}
	}
	r.known.retain(func(m *message) bool { return m.to == r.node.ID() || r.stores(m.data) })
}

// dropOrder lists the buffer, what goes first at the front.
func (r *router) dropOrder() []schemes.Data {
	held := slices.Collect(r.node.Store().All(schemes.Cache))
	by := func(rank func(schemes.Data) int64) {
		slices.SortStableFunc(held, func(a, b schemes.Data) int { return cmp.Compare(rank(a), rank(b)) })
	}
	switch r.drop {
	case model.LastIn:
		slices.Reverse(held)
	case model.Oldest:
		by(func(d schemes.Data) int64 { return int64(d.Expires) })
	case model.Youngest:
		by(func(d schemes.Data) int64 { return -int64(d.Expires) })
	case model.Largest:
		by(func(d schemes.Data) int64 { return -int64(d.Size) })
	case model.MostOffered:
		by(func(d schemes.Data) int64 { return -int64(r.known.find(d.Item).offers) })
	case model.AtRandom:
		r.node.Rand().Shuffle(len(held), func(i, j int) { held[i], held[j] = held[j], held[i] })
	}
	return held
}
