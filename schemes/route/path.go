package route

import (
	"encoding/binary"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// maxHops bounds a path. Each hop lowers its weight, so a longer one is hardly ever the best.
const maxHops = 6

// path lists the nodes after its owner, and the contacts counted on the hop to each.
// Counts, unlike rates, cannot keep the flattering value of the first minutes.
type path struct {
	hops   int32
	nodes  [maxHops]schemes.NodeID
	counts [maxHops]uint32
}

func direct(peer schemes.NodeID, count int) path {
	return path{hops: 1, nodes: [maxHops]schemes.NodeID{peer}, counts: [maxHops]uint32{uint32(count)}}
}

// weight takes the contacts that one counted contact leads to expect within the horizon.
func (p *path) weight(perCount float64) float64 {
	var expected [maxHops]float64
	for i, count := range p.counts[:p.hops] {
		expected[i] = float64(count) * perCount
	}
	return crossing(expected[:p.hops])
}

// ceiling is a cheap upper bound on the weight, and a close one where contacts are rare. The divided
// difference in [crossing] is a mean of a convex function, so it is at most the mean of the values at its points.
func (p *path) ceiling(perCount float64) float64 {
	product, values := 1.0, 1.0
	for i, count := range p.counts[:p.hops] {
		x := float64(float64(count) * perCount)
		product *= x / float64(i+2)
		values += 1 / (1 + x + float64(x*x/2)) // at least exp(-x)
	}
	return product * values
}

// pack appends the path's length in bytes, then each hop's node and count.
func (p *path) pack(b []byte) []byte {
	start := len(b)
	b = append(b, 0)
	for i := range p.hops {
		b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(p.nodes[i])), uint64(p.counts[i]))
	}
	b[start] = byte(len(b) - start - 1)
	return b
}

// extend adds the packed hops. It refuses a path that gets too long or comes back to its owner.
func (p *path) extend(packed []byte, owner schemes.NodeID) bool {
	for len(packed) > 0 {
		node, n := binary.Uvarint(packed)
		count, m := binary.Uvarint(packed[n:])
		if p.hops == maxHops {
			return false
		}
		p.nodes[p.hops], p.counts[p.hops] = schemes.NodeID(node), uint32(count)
		p.hops, packed = p.hops+1, packed[n+m:]
	}
	return !slices.Contains(p.nodes[:p.hops], owner)
}
