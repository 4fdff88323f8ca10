package clock_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"go.uber.org/goleak"

	"github.com/dtnemu/dtnemu/clock"
)

// probe is an actor that notes its messages, and what it panicked with.
type probe struct {
	act   func(actor.Context)
	heard []string
}

func (p *probe) Receive(ctx actor.Context) {
	name, ok := ctx.Message().(string)
	if !ok {
		name = strings.TrimPrefix(fmt.Sprintf("%T", ctx.Message()), "*actor.")
	}
	p.heard = append(p.heard, name)
	if p.act != nil {
		p.act(ctx)
	}
}

func (p *probe) Panicked(reason any, stack []byte) {
	p.heard = append(p.heard, fmt.Sprint("panicked: ", reason, ", in its own code: ", strings.Contains(string(stack), "(*probe).Receive")))
}

func (p *probe) want(t *testing.T, want ...string) {
	t.Helper()
	if !slices.Equal(p.heard, want) {
		t.Errorf("heard %q, want %q", p.heard, want)
	}
}

// onBothStages holds the direct mailbox to what Proto.Actor's own does.
func onBothStages(t *testing.T, test func(*testing.T, *clock.Stage)) {
	for name, newStage := range map[string]func() *clock.Stage{"direct": clock.NewStage, "standard": clock.NewStandardStage} {
		t.Run(name, func(t *testing.T) {
			defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
			stage := newStage()
			defer stage.Close()
			test(t, stage)
		})
	}
}

func rootOf(stage *clock.Stage) *actor.RootContext {
	found := make(chan *actor.RootContext, 3)
	stage.Spawn(&probe{act: func(ctx actor.Context) { found <- ctx.ActorSystem().Root }})
	return <-found
}

func TestSendToOneselfWaitsItsTurnAndTheStopIsHeard(t *testing.T) {
	onBothStages(t, func(t *testing.T, stage *clock.Stage) {
		done, p := make(chan struct{}), &probe{}
		p.act = func(ctx actor.Context) {
			switch ctx.Message() {
			case "go":
				ctx.Send(ctx.Self(), "first")
				ctx.Send(ctx.Self(), "second")
				p.heard = append(p.heard, "sent")
			case "second":
				close(done)
			}
		}
		rootOf(stage).Send(stage.Spawn(p), "go")
		<-done
		stage.Close()
		p.want(t, "Started", "go", "sent", "first", "second", "Stopping", "Stopped")
	})
}

func TestRequestIsAnswered(t *testing.T) {
	onBothStages(t, func(t *testing.T, stage *clock.Stage) {
		server := stage.Spawn(&probe{act: func(ctx actor.Context) {
			if ctx.Message() == "ping" {
				ctx.Respond("pong")
			}
		}})
		done := make(chan struct{})
		client := &probe{act: func(ctx actor.Context) {
			switch ctx.Message() {
			case "go":
				ctx.Request(server, "ping")
			case "pong":
				close(done)
			}
		}}
		root := rootOf(stage)
		root.Send(stage.Spawn(client), "go")
		<-done
		if answer, err := root.RequestFuture(server, "ping", time.Minute).Result(); answer != "pong" {
			t.Errorf("got %v, %v", answer, err)
		}
	})
}

func TestStopOvertakesMessagesAndPoisonDoesNot(t *testing.T) {
	onBothStages(t, func(t *testing.T, stage *clock.Stage) {
		for _, c := range []struct {
			end  func(actor.Context, *actor.PID)
			want []string
		}{
			{actor.Context.Stop, []string{"Started", "Stopping", "Stopped"}},
			{actor.Context.Poison, []string{"Started", "queued", "Stopping", "Stopped"}},
		} {
			done := make(chan struct{})
			p := &probe{act: func(ctx actor.Context) {
				switch ctx.Message().(type) {
				case *actor.Started:
					ctx.Send(ctx.Self(), "queued")
					c.end(ctx, ctx.Self())
				case *actor.Stopped:
					close(done)
				}
			}}
			stage.Spawn(p)
			<-done
			p.want(t, c.want...)
		}
	})
}

func TestFailedActorHearsNoMore(t *testing.T) {
	onBothStages(t, func(t *testing.T, stage *clock.Stage) {
		begun := make(chan struct{})
		early := &probe{act: func(ctx actor.Context) {
			ctx.Send(ctx.Self(), "queued")
			close(begun)
			panic("early")
		}}
		late := &probe{act: func(ctx actor.Context) {
			if _, stopping := ctx.Message().(*actor.Stopping); stopping {
				panic("late")
			}
		}}
		stage.Spawn(early)
		stage.Spawn(late)
		<-begun
		stage.Close()
		early.want(t, "Started", "panicked: early, in its own code: true")
		late.want(t, "Started", "Stopping", "panicked: late, in its own code: true")
	})
}

func TestManySendersLoseAndReorderNothing(t *testing.T) {
	const senders, each = 4, 5000
	onBothStages(t, func(t *testing.T, stage *clock.Stage) {
		var next [senders]int
		var handled sync.WaitGroup
		handled.Add(senders * each)
		root, pid := rootOf(stage), stage.Spawn(&probe{act: func(ctx actor.Context) {
			if m, ok := ctx.Message().([2]int); ok {
				if m[1] != next[m[0]] {
					t.Errorf("message %d of sender %d came in place %d", m[1], m[0], next[m[0]])
				}
				next[m[0]]++
				handled.Done()
			}
		}})
		for sender := range senders {
			handled.Go(func() {
				for i := range each {
					root.Send(pid, [2]int{sender, i})
				}
			})
		}
		handled.Wait()
	})
}

func BenchmarkStageOfTenActors(b *testing.B) {
	for b.Loop() {
		stage := clock.NewStage()
		for range 10 {
			stage.Spawn(&probe{})
		}
		stage.Close()
	}
}
