package engine

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

type header struct{}

// lie is told to the observer at 20 s. The nodes a and b have been in contact for 10 s, and c has crashed.
type lie func(t *testing.T, e *Engine)

const a, b, c schemes.NodeID = 0, 1, 2

// arrival is the lie that data of a's first item has come from a to a node.
func arrival(to schemes.NodeID, d schemes.Data) lie {
	return func(t *testing.T, e *Engine) {
		d.Item, d.Expires = schemes.NewItemID(a, 1), units.Never
		bytes, err := actors.NewCodec(e.protocol).Encode(&header{}, &actors.Load{Data: d})
		if err != nil {
			t.Error(err)
		}
		frame := clock.Frame{Bytes: bytes, Payload: d.Size, Bulk: true}
		e.observer.Stepped(&clock.Step{Node: to, Events: []clock.Event{{Kind: clock.FrameArrived, Peer: a, Frame: frame}}})
	}
}

// airing is the lie that a has sent b so many bytes.
func airing(bytes schemes.Size) lie {
	return func(_ *testing.T, e *Engine) { e.observer.Aired(a, b, &clock.Frame{Payload: bytes}, false) }
}

// violations makes a run of a scheme that does nothing, with a lie or without.
func violations(t *testing.T, workload schemes.Workload, scenario string, tell lie) []result.Violation {
	idle := schemes.Define(schemes.Spec[struct{}]{
		Name: "idle", Workload: workload, Messages: []schemes.Message{&header{}},
		New: func(schemes.Node, struct{}) schemes.Scheme { return schemes.Base{} },
	})
	registry, err := schemes.NewRegistry(idle)
	if err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Parse("test.yaml", []byte(`
trace: {names: [a, b, c, d], contacts: [a b 10s 30s], length: 100s}
link: {rate: 1kB/s, sharing: sender}
battery: 1MB
warmup: 0s
faults: [{kind: crash, at: 5s, nodes: c}]
schemes: [idle]
workload: `+scenario), scenarios.Options{Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	if err != nil {
		t.Fatal(err)
	}
	e, err := New(trace, s.Runs[0].Settings)
	if err != nil {
		t.Fatal(err)
	}
	if tell != nil {
		e.Gauges = Gauges{Times: []schemes.Time{schemes.Time(20 * time.Second)}, Nodes: []schemes.NodeID{a}, Read: func(schemes.NodeID, Reading) { tell(t, e) }}
	}
	r, err := e.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r.Violations
}

// These checks watch the engine itself, so no scheme can make them fire.
func TestFalseHistories(t *testing.T) {
	const d schemes.NodeID = 3
	workloads := map[schemes.Workload]string{
		schemes.Messages: "{script: [{at: 0s, do: send, node: a, to: d, item: m, size: 1B, lifetime: 90s}]}",
		schemes.Download: "{packets: 1, packet_size: 15kB, script: [{at: 0s, do: publish, node: a, item: x}, {at: 1s, do: download, node: b, item: x, lifetime: 21s}]}",
		schemes.Refresh:  "{transfer_time: 15s, script: [{at: 0s, do: publish, node: a, item: x, size: 1kB, lifetime: 90s, interval: 1h}, {at: 1s, do: update, node: a, item: x}]}",
	}
	// It has the coefficient 1, and zeros for content.
	wrongPacket := schemes.NewPacket(0, 15*units.Kilobyte, append([]byte{1}, make([]byte, schemes.PacketPayload)...))
	for _, row := range []struct {
		check    string
		workload schemes.Workload
		lie      lie
	}{
		{"in-contact", schemes.Messages, arrival(d, schemes.Data{Size: 1})},
		{"earliest-answer", schemes.Messages, arrival(d, schemes.Data{Size: 1})},
		{"budget", schemes.Messages, arrival(b, schemes.Data{Size: 10 * units.Kilobyte})},
		{"budget", schemes.Messages, func(_ *testing.T, e *Engine) {
			e.observer.Stepped(&clock.Step{Node: a, Events: []clock.Event{{Kind: clock.ContactEnded, Peer: b, Budget: 20 * units.Kilobyte}}})
		}},
		{"radio", schemes.Messages, airing(21 * units.Kilobyte)},
		{"battery", schemes.Messages, airing(units.Megabyte + 1)},
		{"battery", schemes.Messages, func(t *testing.T, e *Engine) {
			e.plan.Network.Nodes[a].Rate = units.UnlimitedRate // or the check of the radio would end the run first
			airing(units.Megabyte)(t, e)
		}},
		{"crashed-silent", schemes.Messages, func(_ *testing.T, e *Engine) {
			e.observer.Stepped(&clock.Step{Node: c, Actions: []clock.Action{{Kind: clock.Report, Fact: header{}}}})
		}},
		{"decoded-bytes", schemes.Download, arrival(b, wrongPacket)},
		{"download-bound", schemes.Download, func(t *testing.T, e *Engine) {
			content := e.settings.Seed.Stream("content", "x")
			body := []byte{1}
			for range schemes.PacketPayload {
				body = append(body, byte(content.Uint32()))
			}
			arrival(b, schemes.NewPacket(0, 15*units.Kilobyte, body))(t, e)
		}},
		{"refresh/contact-time", schemes.Refresh, arrival(b, schemes.Data{Key: schemes.Key{Part: schemes.UpdatePart(1, 2)}, Size: 1})},
	} {
		if v := violations(t, row.workload, workloads[row.workload], nil); len(v) > 0 {
			t.Fatalf("without a lie: %v", v)
		}
		v := violations(t, row.workload, workloads[row.workload], row.lie)
		if !slices.ContainsFunc(v, func(v result.Violation) bool { return v.Check == row.check }) {
			t.Errorf("%s does not fire: %v", row.check, v)
		}
	}
}
