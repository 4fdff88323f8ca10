package messaging

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// dropPolicy says which message leaves a full buffer. Among equals, the one that came first does.
type dropPolicy string

const (
	firstIn     dropPolicy = "first-in"
	lastIn      dropPolicy = "last-in"
	oldest      dropPolicy = "oldest"
	youngest    dropPolicy = "youngest"
	largest     dropPolicy = "largest"
	mostOffered dropPolicy = "most-offered"
	atRandom    dropPolicy = "random"
	dropNone    dropPolicy = "none"
)

type bufferParams struct {
	Drop dropPolicy `key:"drop" oneof:"first-in last-in oldest youngest largest most-offered random none" doc:"which message a full buffer drops for a new one; with none it declines the new one"`
}

// fits reports whether the policy can make room for a message.
func (r *router) fits(d schemes.Data) bool {
	if r.drop == dropNone {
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
	r.retain(func(m dated) bool { return m.to == r.node.ID() || store.Areas(m.data.Key) != 0 })
}

// dropOrder lists the buffer, what goes first at the front.
func (r *router) dropOrder() []schemes.Data {
	held := slices.Collect(r.node.Store().All(schemes.Cache))
	by := func(rank func(schemes.Data) int64) {
		slices.SortStableFunc(held, func(a, b schemes.Data) int { return cmp.Compare(rank(a), rank(b)) })
	}
	switch r.drop {
	case lastIn:
		slices.Reverse(held)
	case oldest:
		by(func(d schemes.Data) int64 { return int64(d.Expires) })
	case youngest:
		by(func(d schemes.Data) int64 { return -int64(d.Expires) })
	case largest:
		by(func(d schemes.Data) int64 { return -int64(d.Size) })
	case mostOffered:
		by(func(d schemes.Data) int64 {
			i, _ := slices.BinarySearch(r.known, d.Item)
			return -int64(r.messages[i].offers)
		})
	case atRandom:
		r.node.Rand().Shuffle(len(held), func(i, j int) { held[i], held[j] = held[j], held[i] })
	}
	return held
}
