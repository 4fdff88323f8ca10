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
// It is kept as it is sent: its length in bytes, then its [hops], then zeros.
// Six hops fit unless their nodes' ids and their counts both run past 16,000.
type path [32]byte

// hops is each hop's node and count, as varints.
type hops []byte

func direct(peer schemes.NodeID, count int) (p path) {
	n := binary.PutUvarint(p[1:], uint64(peer))
	p[0] = byte(n + binary.PutUvarint(p[1+n:], uint64(count)))
	return p
}

func (p *path) hops() hops { return p[1 : 1+p[0]] }

func (p *path) firstNode() schemes.NodeID {
	node, _ := packed.Next(p[1:])
	return schemes.NodeID(node)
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
func (p *path) extend(more hops) bool {
	if int(p[0])+len(more) >= len(p) {
		return false
	}
	p[0] += byte(copy(p[1+p[0]:], more))
	return true
}

// recount changes the count of the first hop, unless the path would no longer fit.
func (p *path) recount(count int) {
	peer, rest := packed.Next(p.hops())
	counted, rest := packed.Next(rest)
	if count == int(counted) {
		return
	}
	renewed := direct(schemes.NodeID(peer), count)
	fits := renewed.extend(rest)
	if fits {
		*p = renewed
	}
}

func (p *path) counts() (c chance.Counts) {
	p.hops().addTo(&c, schemes.Nobody)
	return c
}

// appendPath adds a path to those of a message.
func appendPath(list []byte, p *path) []byte {
	n := len(list) + 1 + int(p[0])
	return append(list, p[:]...)[:n] // a copy of fixed size is the quickest
}

// appendNoPath holds the place of a path that is left out.
func appendNoPath(list []byte) []byte { return append(list, 0) }

// cutPath takes the first of a message's paths.
func cutPath(list []byte) (first hops, rest []byte) {
	end := 1 + int(list[0])
	return list[1:end], list[end:]
}

// addTo adds the hops to a path's counts. It refuses to make that path too long, or to lead it back to its owner.
func (h hops) addTo(c *chance.Counts, owner schemes.NodeID) bool {
	for len(h) > 0 {
		node, rest := packed.Next(h)
		if c.Hops() == chance.MaxHops || schemes.NodeID(node) == owner {
			return false
		}
		count, rest := packed.Next(rest)
		c.Add(uint32(count))
		h = rest
	}
	return true
}
