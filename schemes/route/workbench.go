package route

import (
	"sync"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
)

// workbench is the memory that [Paths] needs only within a call. Nothing that is left on it can change a result.
type workbench struct {
	message   paths
	targets   []schemes.NodeID
	weights   []float64
	newcomers []newcomer
	weakest   []ranked
	// memo is nil on a node's own workbench.
	memo *chance.Memo
}

// manyNodes is the size of a network from which a node only borrows a workbench, since its own would
// never be in the processor's cache. Below it, the race detector is to see nothing shared.
const manyNodes = 256

var workbenches = sync.Pool{New: func() any { return &workbench{memo: new(chance.Memo)} }}

// borrow returns a workbench, which the caller must [Paths.release].
func (p *Paths) borrow() *workbench {
	if p.own != nil {
		return p.own
	}
	return workbenches.Get().(*workbench)
}

func (p *Paths) release(b *workbench) {
	if p.own == nil {
		workbenches.Put(b)
	}
}

// weigh returns the weight of a first hop with that count and the hops after it, or 0 if it is quicker to show that
// it does not exceed the limit. It is not ok if the path is too long, or leads back to its owner.
func (b *workbench) weigh(s *chance.Scale, first int, rest []byte, owner schemes.NodeID, limit float64) (weight float64, ok bool) {
	if b.memo != nil {
		if t, ok := tally(first, rest, owner); ok {
			return b.memo.Weight(s, t), true
		}
	}
	var c chance.Counts
	if c.Add(uint32(first)); !addCounts(&c, rest, owner) {
		return 0, false
	}
	return s.Above(limit, &c), true
}
