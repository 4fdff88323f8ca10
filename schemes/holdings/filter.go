package holdings

import (
	"math/bits"

	"github.com/dtnemu/dtnemu/schemes"
)

// Filter remembers a set of items in 32 bytes: a Bloom filter with two bits for each. It never
// misses an item. It claims about 1 in 300 of the others when it has 8, and 1 in 6 when it has [Limit].
type Filter [4]uint64

// Probe is an item's two bits, worked out once to ask many filters.
type Probe [2]uint8

// ProbeOf returns an item's probe.
func ProbeOf(item schemes.ItemID) Probe {
	h := uint64(item) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return Probe{uint8(h >> 56), uint8(h >> 48)}
}

// Add puts an item in the set.
func (f *Filter) Add(p Probe) {
	f[p[0]/64] |= 1 << (p[0] % 64)
	f[p[1]/64] |= 1 << (p[1] % 64)
}

// Has reports whether the set may have an item.
func (f *Filter) Has(p Probe) bool { return (f[p[0]/64]>>(p[0]%64))&(f[p[1]/64]>>(p[1]%64))&1 != 0 }

// Len estimates the number of items in the set. It falls short from about 100 on.
func (f *Filter) Len() float64 {
	set := 0
	for _, word := range f {
		set += bits.OnesCount64(word)
	}
	return float64(256*set) / float64(512-set)
}
