package actors

import (
	"fmt"
	"strings"

	"github.com/dtnemu/dtnemu/schemes"
)

// Stuck looks for the node's goroutine in a dump of all stacks, and describes the call of its scheme that it is in.
// The stack is empty if it is in none. It reads the node without a lock, so it is only for a run that has long stood still.
//
//go:norace
func (a *Node) Stuck(dump string) (node schemes.NodeID, at schemes.Time, event, stack string) {
	n := &a.node
	own := fmt.Sprintf("actors.(*node).run(%p", n)
	for _, goroutine := range strings.Split(dump, "\n\n") { // the body of a loop over SplitSeq would not be exempt
		if strings.Contains(goroutine, own) {
			return n.config.ID, n.step.Now, n.describeEvent(), goroutine + "\n"
		}
	}
	return n.config.ID, 0, "", ""
}
