package clock

import (
	"iter"
	"log/slog"
	"runtime/debug"

	"github.com/asynkron/protoactor-go/actor"
)

// Stage is the actor system of one run. Each of its actors keeps one goroutine,
// where Proto.Actor's default starts one for each wake-up. An actor takes messages
// from one sender at a time, and Send returns when the message has been handled.
type Stage struct {
	system    *actor.ActorSystem
	mailboxes []*mailbox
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
	m := &mailbox{}
	s.mailboxes = append(s.mailboxes, m)
	props := actor.PropsFromProducer(func() actor.Actor { return a }, actor.WithMailbox(func() actor.Mailbox { return m }))
	return s.system.Root.Copy().WithGuardian(&supervisor{a}).Spawn(props)
}

// Close returns when every goroutine of the stage has ended. No actor may be sending any more.
func (s *Stage) Close() {
	for _, m := range s.mailboxes {
		m.stop()
	}
	s.system.Shutdown()
}

// mailbox hands each message straight to the actor's goroutine, and the sender waits
// until it has been handled. A coroutine switch keeps the scheduler out of it, which
// would wake another core for each of a run's millions of microsecond tasks.
type mailbox struct {
	invoker actor.MessageInvoker
	letter  any
	system  bool
	failed  bool
	resume  func() (struct{}, bool)
	stop    func()
}

func (m *mailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
	m.resume, m.stop = iter.Pull(m.serve)
}

func (m *mailbox) Start()                        {}
func (m *mailbox) UserMessageCount() int         { return 0 }
func (m *mailbox) PostUserMessage(message any)   { m.post(message, false) }
func (m *mailbox) PostSystemMessage(message any) { m.post(message, true) }

func (m *mailbox) post(message any, system bool) {
	if !m.failed {
		m.letter, m.system = message, system
		m.resume()
	}
}

func (m *mailbox) serve(handled func(struct{}) bool) {
	defer func() {
		if reason := recover(); reason != nil {
			m.failed = true
			m.invoker.EscalateFailure(reason, m.letter)
		}
	}()
	for more := true; more; more = handled(struct{}{}) {
		if m.system {
			m.invoker.InvokeSystemMessage(m.letter)
		} else {
			m.invoker.InvokeUserMessage(m.letter)
		}
	}
}

// supervisor leaves a failed actor stopped: a restart would hide the bug that the run is there to show.
type supervisor struct{ actor Actor }

// HandleFailure runs inside the mailbox's recovery, so the panic's frames are still on the stack.
func (s *supervisor) HandleFailure(_ *actor.ActorSystem, _ actor.Supervisor, _ *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	s.actor.Panicked(reason, debug.Stack())
}
