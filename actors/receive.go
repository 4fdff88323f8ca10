package actors

import (
	"fmt"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/dtnemu/dtnemu/clock"
)

// Receive implements [actor.Actor]. The node responds to a step that comes as a request with a
// [clock.Result]. A step without a sender is lent to it, and it fills that in.
func (a *Node) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *clock.Step:
		if ctx.Sender() == nil {
			a.node.run(m)
			return
		}
		actions := a.own.Actions[:0]
		a.own, a.asked = *m, ctx
		a.own.Actions = actions
		a.node.run(&a.own)
		a.respond(false)
	case *actor.Started:
		if a.node.config.Setup.Audited {
			growStack(int(a.node.config.ID))
		}
	case *actor.Stopped:
		// The battery stays, for [Node.Charge].
		a.node.scheme, a.node.timers = nil, timers{}
	}
}

// Panicked implements [clock.Actor]. The observer ends the run when it sees the report.
func (a *Node) Panicked(reason any, stack []byte) {
	n := &a.node
	n.working = false
	n.Report(Panicked{Event: n.describeEvent(), Reason: fmt.Sprint(reason), Stack: string(stack)})
	if a.asked != nil {
		a.respond(true)
	}
}

func (a *Node) respond(failed bool) {
	ctx := a.asked
	a.asked = nil
	ctx.Respond(&clock.Result{Node: a.own.Node, Actions: a.own.Actions, Wake: a.own.Wake, Endurance: a.own.Endurance, Failed: failed})
}

// growStack has the node's goroutine take its stack at once, while that is shallow and quick to move.
// Growing it later by steps costs a short run a tenth of its time.
//
//go:noinline
func growStack(i int) byte {
	var room [8 << 10]byte
	room[i&1] = 1
	return room[i&3]
}
