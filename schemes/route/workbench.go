package route

import (
	"reflect"

	"github.com/dtnemu/dtnemu/schemes"
)

// workbench is the memory that [Paths] needs only within a call. Nothing that is left on it can change a result.
type workbench struct {
	message paths
	// some holds a part of the node's table, or the targets of a peer's.
	some table
	// newcomers are in the order of their targets.
	newcomers []newcomer
	weakest   []ranked
}

// borrowWorkbench takes one from the engine, since in a large network a node's own would never be in the processor's cache.
func borrowWorkbench(node schemes.Node) *workbench {
	host := node.Setup().Host
	if host == nil {
		return &workbench{}
	}
	b := host.Scratch(reflect.TypeFor[workbench]()).(*workbench)
	b.newcomers = b.newcomers[:0]
	return b
}

// propose notes a path to a target that the table lacks, for [pathTable.admit].
func (b *workbench) propose(target schemes.NodeID, p path, weight float64, pinned bool) {
	b.newcomers = append(b.newcomers, newcomer{ranked{weight, target}, p, pinned})
}

func (b *workbench) targetsOf(received *paths) []schemes.NodeID {
	b.some.nodes = received.received.targets.AppendTo(b.some.nodes[:0])
	return b.some.nodes
}

// weightsAlone returns a message with all weights and no path.
func (b *workbench) weightsAlone(t *pathTable) *paths {
	m := &b.message
	m.Targets, m.Weights = t.nodes, t.weights
	m.Hops = m.Hops[:0]
	return m
}

// weightsAndPaths returns a message with all weights, and the paths that are pinned or have the least weight.
func (b *workbench) weightsAndPaths(t *pathTable, least float64) *paths {
	m := b.weightsAlone(t)
	for i, weight := range t.weights {
		if e := &t.entries[i]; weight >= least || e.pinned {
			m.Hops = appendPath(m.Hops, &e.path)
		} else {
			m.Hops = appendNoPath(m.Hops)
		}
	}
	return m
}

// pathsAlone is [workbench.weightsAndPaths] without the targets whose paths are left out.
func (b *workbench) pathsAlone(t *pathTable, least float64) *paths {
	if least == 0 {
		return b.weightsAndPaths(t, 0)
	}
	m := &b.message
	targets, weights, hops := b.some.nodes[:0], b.some.weights[:0], m.Hops[:0]
	for i, weight := range t.weights {
		if e := &t.entries[i]; weight >= least || e.pinned {
			targets, weights = append(targets, t.nodes[i]), append(weights, weight)
			hops = appendPath(hops, &e.path)
		}
	}
	b.some = table{targets, weights}
	m.Targets, m.Weights, m.Hops = targets, weights, hops
	return m
}
