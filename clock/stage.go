package clock

import (
	"log/slog"
	"runtime/debug"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
)

// Stage holds the actors of one run.
type Stage struct {
	system   *actor.ActorSystem
	standard bool

	lock sync.Mutex
	cast []*member
}

// Actor is an actor whose panics are supervised.
type Actor interface {
	actor.Actor
	// Panicked is called on the actor's goroutine. The actor gets no more messages.
	Panicked(reason any, stack []byte)
}

// sharedSystem serves every stage, because making one costs more than a small run. A closed stage leaves nothing in it.
var sharedSystem = sync.OnceValue(func() *actor.ActorSystem {
	silent := func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }
	// A dead letter starts a goroutine that lasts for the throttle's interval.
	return actor.NewActorSystem(actor.WithLoggerFactory(silent), actor.WithDeadLetterThrottleInterval(time.Millisecond))
})

// NewStage returns a stage with direct mailboxes, which the caller must close. Each of its actors keeps
// one goroutine, and a Send to an idle actor returns when the message has been handled.
func NewStage() *Stage { return &Stage{system: sharedSystem()} }

// NewStandardStage returns a stage with Proto.Actor's own mailboxes and dispatcher, which the caller must close.
// There a clock sends each [Step] as a request, and the node's actor must respond with a [Result].
func NewStandardStage() *Stage { return &Stage{system: sharedSystem(), standard: true} }

// Spawn starts an actor.
func (s *Stage) Spawn(a Actor) *actor.PID {
	m := &member{actor: a, registry: s.system.ProcessRegistry, id: s.system.ProcessRegistry.NextId(), gone: make(chan struct{})}
	options := []actor.PropsOption{actor.WithGuardian(&guardian)}
	if !s.standard {
		options = append(options, actor.WithMailbox(func() actor.Mailbox { return &m.mailbox }))
	}
	guardian.members.Store(m.id, m)
	pid, err := s.system.Root.SpawnNamed(actor.PropsFromProducer(func() actor.Actor { return m }, options...), m.id)
	if err != nil {
		panic(err) // the registry gives no id twice
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.cast = append(s.cast, m)
	return pid
}

// mailboxOf returns an actor's mailbox, if it is a direct one.
func (s *Stage) mailboxOf(pid *actor.PID) *directMailbox {
	if m, ok := guardian.members.Load(pid.GetId()); ok && !s.standard {
		return &m.(*member).mailbox
	}
	return nil
}

// Close stops the actors, which hear of it, and returns when all have stopped. No actor may be sending any more.
func (s *Stage) Close() {
	s.lock.Lock()
	cast := s.cast
	s.cast = nil
	s.lock.Unlock()
	for _, m := range cast {
		if process, alive := s.system.ProcessRegistry.GetLocal(m.id); alive {
			process.Stop(s.system.NewLocalPID(m.id))
		}
	}
	for _, m := range cast {
		<-m.gone
	}
}

// member stands between Proto.Actor and an actor of a stage.
type member struct {
	// mailbox is not used on a standard stage.
	mailbox  directMailbox
	actor    Actor
	failed   bool
	id       string
	registry *actor.ProcessRegistryValue
	// gone is closed when the actor has stopped.
	gone chan struct{}
}

func (m *member) Receive(ctx actor.Context) {
	returned := false
	defer func() {
		if !returned {
			m.interrupted(ctx, recover())
		}
	}()
	if !m.failed {
		m.actor.Receive(ctx)
	}
	returned = true
	if _, last := ctx.Message().(*actor.Stopped); last {
		m.end()
	}
}

// goexit stands for the reason of a panic when there is none.
const goexit = "runtime.Goexit was called, as by t.Fatal"

// interrupted deals with a call of the actor that did not return.
func (m *member) interrupted(ctx actor.Context, reason any) {
	if reason == nil {
		// Nothing stops the goroutine from ending, and Proto.Actor would wait for it for ever. So the actor ends here.
		m.fail(goexit)
		m.registry.Remove(ctx.Self())
		m.end()
		return
	}
	switch ctx.Message().(type) {
	case *actor.Stopping: // Proto.Actor would leave the actor stopping for ever
		m.fail(reason)
	case *actor.Stopped:
		m.fail(reason)
		m.end()
	default:
		panic(reason) // for the supervisor
	}
}

func (m *member) end() {
	m.mailbox.ended = true
	guardian.members.Delete(m.id)
	close(m.gone)
}

// fail is called during the recovery, so the panic's frames are still on the stack.
func (m *member) fail(reason any) {
	m.failed = true
	m.actor.Panicked(reason, debug.Stack())
}

// supervisor stops a failed actor: a restart would hide the bug that the run is there to show.
type supervisor struct {
	// members holds each live [member] by its id.
	members sync.Map
}

// guardian supervises all stages, because a system never forgets a guardian.
var guardian supervisor

func (s *supervisor) HandleFailure(_ *actor.ActorSystem, parent actor.Supervisor, who *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	if m, ok := s.members.Load(who.Id); ok {
		m.(*member).fail(reason)
	}
	parent.StopChildren(who)
}
