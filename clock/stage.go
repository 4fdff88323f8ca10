package clock

import (
	"log/slog"
	"runtime/debug"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
)

// Stage is the actor system of one run. Each of its actors keeps one goroutine,
// which is ten times as fast as Proto.Actor's default of one for each wake-up.
type Stage struct {
	system    *actor.ActorSystem
	mailboxes []*mailbox
	running   sync.WaitGroup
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
	m := &mailbox{letters: make(chan any, mailboxSize), running: &s.running}
	s.mailboxes = append(s.mailboxes, m)
	props := actor.PropsFromProducer(func() actor.Actor { return a }, actor.WithMailbox(func() actor.Mailbox { return m }))
	return s.system.Root.Copy().WithGuardian(&supervisor{a}).Spawn(props)
}

// Close returns when every goroutine of the stage has ended. No actor may be sending any more.
func (s *Stage) Close() {
	for _, m := range s.mailboxes {
		close(m.letters)
	}
	s.running.Wait()
	s.system.Shutdown()
}

// mailboxSize has room for an actor's start and its first message. After that, each message waits for the last.
const mailboxSize = 2

// mailbox is an actor's queue and goroutine in one. Proto.Actor's own allocates twice for each message.
type mailbox struct {
	letters chan any
	invoker actor.MessageInvoker
	running *sync.WaitGroup
}

type systemMessage struct{ message any }

func (m *mailbox) PostUserMessage(message any) { m.letters <- message }
func (m *mailbox) UserMessageCount() int       { return len(m.letters) }
func (m *mailbox) Start()                      { m.running.Go(m.serve) }

func (m *mailbox) PostSystemMessage(message any) {
	if _, suspends := message.(*actor.SuspendMailbox); !suspends { // serve ends by itself
		m.letters <- systemMessage{message}
	}
}

func (m *mailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}

func (m *mailbox) serve() {
	var letter any
	defer func() {
		if reason := recover(); reason != nil {
			m.invoker.EscalateFailure(reason, letter)
		}
	}()
	for letter = range m.letters {
		if system, ok := letter.(systemMessage); ok {
			m.invoker.InvokeSystemMessage(system.message)
		} else {
			m.invoker.InvokeUserMessage(letter)
		}
	}
}

// supervisor leaves a failed actor stopped: a restart would hide the bug that the run is there to show.
type supervisor struct{ actor Actor }

// HandleFailure runs inside the mailbox's recovery, so the panic's frames are still on the stack.
func (s *supervisor) HandleFailure(_ *actor.ActorSystem, _ actor.Supervisor, _ *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	s.actor.Panicked(reason, debug.Stack())
}
