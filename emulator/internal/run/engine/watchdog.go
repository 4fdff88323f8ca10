package engine

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
)

// CallReturns is the check that no scheme loops inside one call.
const CallReturns = "call-returns"

// A run is stuck when so many looks in a row find it at the same instant. Looks are counted, and not time,
// so that a process that was suspended fails nothing. A large network is given longer.
const (
	stuckLooks   = 30
	nodesPerLook = 10
)

// LookEvery is the time between looks. Only tests change it.
var LookEvery = time.Second

// watch calls play on a goroutine of its own, and gives that up if the run is stuck. It returns the result of such
// a run. Go cannot stop a goroutine, so the loop keeps a core busy until the process ends.
func (e *Engine) watch(ctx context.Context, play func(context.Context) error) (*result.Run, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- play(ctx) }()
	ticker := time.NewTicker(LookEvery) // only a run that would never end depends on it
	defer ticker.Stop()
	limit := stuckLooks + len(e.nodes)/nodesPerLook
	for looks := 0; looks < limit; {
		select {
		case err := <-done:
			return nil, err
		case <-ticker.C:
		}
		looks++
		if e.observer.Moved() {
			looks = 0
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return &result.Run{Violations: []result.Violation{e.stuck(time.Duration(limit) * LookEvery)}}, nil
}

// stuck finds the call that does not return. The observer is still the run's, so nothing else can be told of it.
func (e *Engine) stuck(waited time.Duration) result.Violation {
	dump := allStacks()
	for _, node := range e.nodes {
		if id, at, event, stack := node.Stuck(dump); stack != "" {
			return result.Violation{
				Check: CallReturns, Node: e.observer.Name(id), At: at, Stack: stack,
				Message: fmt.Sprintf("has not returned from handling %s in %v of real time", event, waited),
			}
		}
	}
	return result.Violation{Check: CallReturns, Stack: dump, Message: fmt.Sprintf("a call outside the nodes has not returned in %v of real time", waited)}
}

func allStacks() string {
	for room := 1 << 20; ; room *= 4 {
		dump := make([]byte, room)
		if size := runtime.Stack(dump, true); size < room {
			return string(dump[:size])
		}
	}
}
