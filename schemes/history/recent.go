package history

import (
	"maps"

	"github.com/dtnemu/dtnemu/schemes"
)

// Recent is a map whose entries expire, so that its memory follows what is
// live and not what has passed. The zero value is empty.
type Recent[K comparable, V any] struct {
	entries map[K]dated[V]
	// sweepAt is the size at which expired entries are next cleared out.
	sweepAt int
}

type dated[V any] struct {
	value   V
	expires schemes.Time
}

// Get returns the value under a key, unless it has expired.
func (r *Recent[K, V]) Get(key K, now schemes.Time) (value V, ok bool) {
	if e, ok := r.entries[key]; ok && e.expires > now {
		return e.value, true
	}
	return value, false
}

// Put sets the value under a key until it expires.
func (r *Recent[K, V]) Put(key K, value V, now, expires schemes.Time) {
	const smallest = 16
	if len(r.entries) >= r.sweepAt {
		if r.entries == nil {
			r.entries = map[K]dated[V]{}
		}
		maps.DeleteFunc(r.entries, func(_ K, e dated[V]) bool { return e.expires <= now })
		r.sweepAt = max(smallest, 2*len(r.entries))
	}
	r.entries[key] = dated[V]{value, expires}
}

// Delete removes a key.
func (r *Recent[K, V]) Delete(key K) { delete(r.entries, key) }
