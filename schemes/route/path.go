package route

import (
	"encoding/binary"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
)

// path lists the nodes after its owner, and the contacts counted on the hop to each.
// Counts, unlike rates, cannot keep the flattering value of the first minutes.
//
// It is kept as it is sent: its length in bytes, then each hop's node and count as varints, then zeros.
// Six hops fit unless their nodes' ids and their counts both run past 16,000.
type path [32]byte

func direct(peer schemes.NodeID, count int) (p path) {
	n := binary.PutUvarint(p[1:], uint64(peer))
	p[0] = byte(n + binary.PutUvarint(p[1+n:], uint64(count)))
	return p
}

func (p *path) hops() []byte { return p[1 : 1+p[0]] }

// nextHop reads the first of some hops.
func nextHop(hops []byte) (node schemes.NodeID, count int, rest []byte) {
	id, rest := packed.Next(hops)
	met, rest := packed.Next(rest)
	return schemes.NodeID(id), int(met), rest
}

// startsLike reports whether the path's first node is that of another.
func (p *path) startsLike(other *path) bool {
	for i := 1; p[i] == other[i]; i++ {
		if p[i] < 0x80 {
			return true
		}
	}
	return false
}

// extend adds hops, and reports whether they fit.
func (p *path) extend(hops []byte) bool {
	if int(p[0])+len(hops) >= len(p) {
		return false
	}
	p[0] += byte(copy(p[1+p[0]:], hops))
	return true
}

// pack appends the path to a message.
func (p *path) pack(b []byte) []byte {
	n := len(b) + 1 + int(p[0])
	return append(b, p[:]...)[:n] // a copy of fixed size is the quickest
}

// addCounts adds the counts of some hops to those of a path. It refuses to make it too long, or to lead it back to its owner.
func addCounts(c *chance.Counts, hops []byte, owner schemes.NodeID) bool {
	for len(hops) > 0 {
		node, rest := packed.Next(hops)
		if c.Hops() == chance.MaxHops || schemes.NodeID(node) == owner {
			return false
		}
		count, rest := packed.Next(rest)
		c.Add(uint32(count))
		hops = rest
	}
	return true
}
