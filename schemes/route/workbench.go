package route

import (
	"sync"

	"github.com/dtnemu/dtnemu/schemes"
)

// workbench is the memory that [Paths] needs only within a call. Nothing that is left on it can change a result.
type workbench struct {
	message   paths
	targets   []schemes.NodeID
	weights   []float64
	newcomers []newcomer
	weakest   []ranked
}

// manyNodes is the size of a network from which a node only borrows a workbench, since its own would
// never be in the processor's cache. Below it, the race detector is to see nothing shared.
const manyNodes = 256

var workbenches = sync.Pool{New: func() any { return &workbench{} }}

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
