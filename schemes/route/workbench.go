package route

import (
	"reflect"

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

// workbench borrows one from the engine, since in a large network a node's own would never be in the processor's cache.
func (p *Paths) workbench() *workbench {
	if host := p.node.Setup().Host; host != nil {
		return host.Scratch(reflect.TypeFor[workbench]()).(*workbench)
	}
	return &workbench{}
}
