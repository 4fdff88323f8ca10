package actors

import (
	"fmt"
	"strings"

	"github.com/dtnemu/dtnemu/schemes"
)

// Stuck describes the call of its scheme that the node is in, with its goroutine from a dump of all stacks.
// The stack is empty if it is in none. It reads the node without a lock, so it is only for a run that has long stood still.
//
//go:norace
func (a *Node) Stuck(dump string) (node schemes.NodeID, at schemes.Time, event, stack string) {
	n := &a.node
	if !n.working {
		return n.config.ID, 0, "", ""
	}
	return n.config.ID, n.step.Now, n.describeEvent(), goroutineOf(n, dump)
}

// goroutineOf finds the goroutine that has the node as an argument. Go does not promise to print those, so it may return them all.
func goroutineOf(n *node, dump string) string {
	for goroutine := range strings.SplitSeq(dump, "\n\n") {
		if strings.Contains(goroutine, fmt.Sprintf("(%p", n)) {
			return goroutine + "\n"
		}
	}
	return dump
}
