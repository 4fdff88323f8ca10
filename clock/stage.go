package clock

import (
	"log/slog"
	"math"
	"runtime/debug"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
)

// Stage is the actor system of one run. Each of its actors keeps one goroutine,
// which is ten times as fast as Proto.Actor's default of one for each wake-up.
type Stage struct {
	system      *actor.ActorSystem
	dispatchers []dispatcher
	running     sync.WaitGroup
}

// Actor is an actor whose panics are supervised.
type Actor interface {
	actor.Actor
	// Panicked is called on the actor's goroutine. The actor gets no more messages.
	Panicked(reason any, stack []byte)
}

// NewStage returns a stage, which the caller must close.
func NewStage() *Stage {
	silent := func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }
	return &Stage{system: actor.NewActorSystem(actor.WithLoggerFactory(silent))}
}

// Spawn starts an actor on a goroutine of its own.
func (s *Stage) Spawn(a Actor) *actor.PID {
	d := make(dispatcher, 1) // a mailbox is scheduled at most once at a time
	s.dispatchers = append(s.dispatchers, d)
	s.running.Go(func() {
		for work := range d {
			work()
		}
	})
	props := actor.PropsFromProducer(func() actor.Actor { return a },
		actor.WithDispatcher(d), actor.WithMailbox(actor.UnboundedLockfree()))
	return s.system.Root.Copy().WithGuardian(&supervisor{a}).Spawn(props)
}

// Close returns when every goroutine of the stage has ended. No actor may be sending any more.
func (s *Stage) Close() {
	for _, d := range s.dispatchers {
		close(d)
	}
	s.running.Wait()
	s.system.Shutdown()
}

type dispatcher chan func()

func (d dispatcher) Schedule(work func()) { d <- work }
func (d dispatcher) Throughput() int      { return math.MaxInt }

// supervisor leaves a failed actor suspended: a restart would hide the bug that the run is there to show.
type supervisor struct{ actor Actor }

// HandleFailure runs inside the mailbox's recovery, so the panic's frames are still on the stack.
func (s *supervisor) HandleFailure(_ *actor.ActorSystem, _ actor.Supervisor, _ *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	s.actor.Panicked(reason, debug.Stack())
}
