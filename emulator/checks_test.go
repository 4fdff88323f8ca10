package emulator_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/schemes"
)

// rogue is a pusher that misbehaves in one way.
type rogue struct {
	schemes.Base
	node schemes.Node
	misdeed
}

type misdeed struct {
	meet    func(n schemes.Node, peer schemes.NodeID)
	receive func(n schemes.Node, from schemes.NodeID, d *schemes.Data)
	monitor func(schemes.World, struct{}) schemes.Monitor
}

func (r rogue) ContactStart(peer schemes.NodeID) {
	for d := range r.node.Store().All(schemes.Own) {
		r.node.Transfer(peer, schemes.Transfer{Header: &blob{}, Data: d})
	}
	if r.meet != nil && r.node.ID() == 1 {
		r.meet(r.node, peer)
	}
}

func (r rogue) Receive(from schemes.NodeID, _ schemes.Message, d *schemes.Data) {
	if r.receive != nil {
		r.receive(r.node, from, d)
	}
}

func (m misdeed) define() schemes.Definition {
	return schemes.Define(schemes.Spec[struct{}]{
		Name: "rogue", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}, &blob{}}, Monitor: m.monitor,
		New: func(node schemes.Node, _ struct{}) schemes.Scheme { return rogue{node: node, misdeed: m} },
	})
}

const rogueScenario = `
trace: {contacts: [a b 10s 90s], names: [a, b, c], length: 100s}
link: {rate: unlimited}
buffer: 999B
transit: 999B
workload: {script: [{at: 0s, do: send, node: a, to: b, item: m, size: 1000B, lifetime: 50s}]}
schemes: [rogue]`

type brokenMonitor struct{ schemes.BaseMonitor }

func (brokenMonitor) Metrics() []schemes.Metric { panic("no figures") }

type brokenSampler struct{ schemes.BaseMonitor }

func (brokenSampler) Sample() []schemes.Metric { panic("no sample") }

func TestMisdeedsFailTheRun(t *testing.T) {
	forged := schemes.Data{Key: schemes.NewItemID(0, 1).Key(), Size: 10, Expires: schemes.Time(time.Minute)}
	onData := func(f func(schemes.Node, schemes.Data)) misdeed {
		return misdeed{receive: func(n schemes.Node, _ schemes.NodeID, d *schemes.Data) { f(n, *d) }}
	}
	for want, m := range map[string]misdeed{
		"node b at 10s: panic while handling a contact's start: oops (check no-panic)": {
			meet: func(schemes.Node, schemes.NodeID) { panic("oops") },
		},
		"node b at 10.001s: panic while handling message blob: oops (check no-panic)": onData(func(schemes.Node, schemes.Data) { panic("oops") }),
		"node b at 15s: panic while handling a timer: oops (check no-panic)": {
			meet: func(n schemes.Node, _ schemes.NodeID) { n.After(5*time.Second, func() { panic("oops") }) },
		},
		"node b at 10s: panic while handling a contact's start: message type emulator_test.ping is not in the scheme's Messages (send a pointer) (check no-panic)": {
			meet: func(n schemes.Node, peer schemes.NodeID) { n.Send(peer, ping{}) },
		},
		"node b at 10.001s: overfilled its cache with m: 1000 of 999 bytes (check cache-size)": onData(
			func(n schemes.Node, d schemes.Data) { n.Store().Cache(d) }),
		"node b at 10.001s: overfilled its transit area with m: 1000 of 999 bytes (check transit-size)": onData(
			func(n schemes.Node, d schemes.Data) { n.Store().Carry(d) }),
		"node b at 10s: stored m, which it did not make, receive or derive, or no longer had (check custody)": {
			meet: func(n schemes.Node, _ schemes.NodeID) { n.Store().Cache(forged) },
		},
		"node b at 10.001s: stored m, which it did not make, receive or derive, or no longer had (check custody)": onData(
			func(n schemes.Node, d schemes.Data) { d.Size = 10; n.Store().Cache(d) }),
		"node b at 11.001s: sent m, which it did not make, receive or derive, or no longer had (check custody)": onData(
			func(n schemes.Node, d schemes.Data) {
				n.After(time.Second, func() { n.Transfer(0, schemes.Transfer{Header: &blob{}, Data: d}) })
			}),
		"node b at 10s: sent ping to c outside a contact (check in-contact)": {
			meet: func(n schemes.Node, _ schemes.NodeID) { n.Send(2, &ping{}) },
		},
		"node b at 10s: used the administrator's channel, which is for the control messages of a scheme that has one (check in-contact)": {
			meet: func(n schemes.Node, _ schemes.NodeID) { n.Send(schemes.Administrator, &ping{}) },
		},
		"node b at 11.002s: is in an endless exchange with a: ping is frame 1002 of a chain (check exchange-ends)": {
			receive: func(n schemes.Node, from schemes.NodeID, _ *schemes.Data) { n.Send(from, &ping{}) },
		},
		"at 100s: panic outside the nodes: no figures (check no-panic)": {
			monitor: func(schemes.World, struct{}) schemes.Monitor { return brokenMonitor{} },
		},
		"at 1s: panic outside the nodes: no sample (check no-panic)": {
			monitor: func(schemes.World, struct{}) schemes.Monitor { return brokenSampler{} },
		},
	} {
		trace, settings := load(t, rogueScenario, m.define())
		r := attempt(t, trace, settings)
		if !r.Failed() {
			t.Errorf("no violation, want %s", want)
			continue
		}
		v := r.Violations[0]
		if v.String() != want {
			t.Errorf("got  %v\nwant %s", v, want)
		}
		if v.Check == "no-panic" && !strings.Contains(v.Stack, "checks_test.go") {
			t.Errorf("%s: the stack does not show the scheme:\n%s", want, v.Stack)
		}
		if len(r.Metrics) > 0 {
			t.Errorf("%s: a failed run has metrics", want)
		}
		goleak.VerifyNone(t)
	}
}

func TestSendingExpiredDataFailsTheRun(t *testing.T) {
	var kept schemes.Data
	m := misdeed{receive: func(n schemes.Node, _ schemes.NodeID, d *schemes.Data) {
		kept = *d
		n.After(time.Minute, func() { n.Transfer(0, schemes.Transfer{Header: &blob{}, Data: kept}) })
	}}
	trace, settings := load(t, rogueScenario, m.define())
	const want = "node b at 70.001s: sent m, which expired at 50s (check unexpired)"
	if v := attempt(t, trace, settings).Violations; len(v) == 0 || v[len(v)-1].String() != want {
		t.Errorf("got %v, want %s", v, want)
	}
}

func TestCancelledRunLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := misdeed{meet: func(schemes.Node, schemes.NodeID) { cancel() }}
	trace, settings := load(t, "trace: {generate: {model: conference, nodes: 20, duration: 2d}}\nschemes: [rogue]", m.define())
	if _, err := emulator.Run(ctx, trace, settings); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	goleak.VerifyNone(t)
}
