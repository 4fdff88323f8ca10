package clock

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/asynkron/protoactor-go/actor"
)

// directMailbox has no dispatcher: whoever posts to an idle actor hands the message straight to the
// actor's goroutine, and waits until the mailbox is empty again. A coroutine switch keeps the scheduler
// out of it, which would wake another core for each of a run's millions of microsecond tasks.
//
// Otherwise it does what Proto.Actor's does. Any goroutine may post, messages to a busy actor are
// queued, system messages go first, and a suspended actor gets no others.
type directMailbox struct {
	// pending counts the letter in hand and those in the queues. Whoever raises it from 0 serves the mailbox.
	pending atomic.Int32

	lock         sync.Mutex
	system, user []letter
	// held has the user's letters that came up while the mailbox was suspended.
	held []letter

	// The rest belongs to whoever serves the mailbox.
	invoker   actor.MessageInvoker
	resume    func() (struct{}, bool)
	inHand    letter
	suspended bool
	// ended is set once the actor has stopped, and ends its goroutine.
	ended bool
	// exiting is set once the goroutine has called [runtime.Goexit].
	exiting bool
}

type letter struct {
	message any
	system  bool
}

func (m *directMailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
	m.resume, _ = iter.Pull(func(handled func(struct{}) bool) {
		// The garbage collector halves a stack that is three quarters unused, and the next step would grow it again.
		var ballast [1 << 10]byte
		returned := false
		defer func() {
			if !returned {
				// Goexit would spread to whoever resumed the goroutine, so the poster is let go first.
				m.exiting = true
				handled(struct{}{})
			}
		}()
		for m.invoke(); !m.ended; m.invoke() {
			handled(struct{}{})
		}
		keepOnStack(&ballast)
		returned = true
	})
}

//go:noinline
func keepOnStack(*[1 << 10]byte) {}

func (m *directMailbox) Start() {}

func (m *directMailbox) UserMessageCount() int {
	m.lock.Lock()
	defer m.lock.Unlock()
	return len(m.user) + len(m.held)
}

func (m *directMailbox) PostUserMessage(message any) {
	if batch, ok := actor.UnwrapEnvelopeMessage(message).(actor.MessageBatch); ok {
		for _, part := range batch.GetMessages() {
			m.PostUserMessage(part)
		}
	}
	m.post(letter{message, false})
}

func (m *directMailbox) PostSystemMessage(message any) { m.post(letter{message, true}) }

func (m *directMailbox) post(l letter) {
	if !m.pending.CompareAndSwap(0, 1) {
		if idle := m.enqueue(l); !idle {
			return
		}
		l = m.dequeue()
	}
	for m.deliver(l); m.pending.Add(-1) > 0; {
		m.deliver(m.dequeue())
	}
}

// enqueue counts the letter under the lock, so that a letter which is counted can be found.
func (m *directMailbox) enqueue(l letter) (idle bool) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if l.system {
		m.system = append(m.system, l)
	} else {
		m.user = append(m.user, l)
	}
	return m.pending.Add(1) == 1
}

func (m *directMailbox) dequeue() (l letter) {
	m.lock.Lock()
	defer m.lock.Unlock()
	queue := &m.user
	if len(m.system) > 0 {
		queue = &m.system
	}
	l, (*queue)[0] = (*queue)[0], letter{}
	*queue = (*queue)[1:]
	return l
}

func (m *directMailbox) deliver(l letter) {
	if (l.system || m.suspended) && m.regulate(l) {
		return
	}
	m.inHand = l
	if m.ended {
		m.invoke() // only Proto.Actor's own code is left to answer
		return
	}
	m.resume()
	if m.exiting {
		go m.resume() // both goroutines end
	}
}

// regulate takes the letters that are not for the actor, or not yet.
func (m *directMailbox) regulate(l letter) (taken bool) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if !l.system {
		m.held = append(m.held, l)
		return true
	}
	switch l.message.(type) {
	case *actor.SuspendMailbox:
		m.suspended = true
	case *actor.ResumeMailbox:
		m.pending.Add(int32(len(m.held)))
		m.suspended, m.user, m.held = false, slices.Concat(m.held, m.user), nil
	default:
		return false
	}
	return true
}

func (m *directMailbox) invoke() {
	defer func() {
		if reason := recover(); reason != nil {
			m.invoker.EscalateFailure(reason, m.inHand.message)
		}
	}()
	if m.inHand.system {
		m.invoker.InvokeSystemMessage(m.inHand.message)
	} else {
		m.invoker.InvokeUserMessage(m.inHand.message)
	}
}
