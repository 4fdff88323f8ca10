package emulator_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/realdata"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// gatherer takes whatever fits one area, or what its user has asked for, and offers all that it has.
type gatherer struct {
	schemes.Base
	node    schemes.Node
	courier *transfer.Courier
	asked   map[schemes.ItemID]bool
}

func gatherIn(name string, area schemes.Area) schemes.Definition {
	return schemes.Define(schemes.Spec[struct{}]{
		Name: name, Workload: schemes.Queries, Messages: transfer.Messages(),
		New: func(node schemes.Node, _ struct{}) schemes.Scheme {
			g, store := &gatherer{node: node, courier: transfer.NewCourier(node), asked: map[schemes.ItemID]bool{}}, node.Store()
			fits, keep := func(d schemes.Data) bool { return d.Size <= store.Free(schemes.Cache) }, store.Cache
			if area == schemes.Transit {
				fits, keep = store.CanCarry, store.Carry
			}
			g.courier.Handle(transfer.Push, transfer.Handler{
				Wanted: func(_ schemes.NodeID, p *transfer.Parcel) bool {
					return store.Areas(p.Data.Key) == 0 && (g.asked[p.Data.Item] || fits(p.Data))
				},
				Arrived: func(_ schemes.NodeID, p *transfer.Parcel) bool {
					delete(g.asked, p.Data.Item)
					if fits(p.Data) {
						keep(p.Data)
					}
					return true
				},
			})
			return g
		},
	})
}

func (g *gatherer) Handle(e schemes.Event) {
	if q, ok := e.(schemes.Query); ok {
		g.asked[q.Item] = true
	}
}

func (g *gatherer) ContactStart(peer schemes.NodeID) {
	for d := range g.node.Store().All(schemes.Own | schemes.Cache | schemes.Transit) {
		g.courier.Advertise(peer, transfer.Parcel{Purpose: transfer.Push, Data: d, Target: schemes.Nobody})
	}
}

func (g *gatherer) ContactEnd(peer schemes.NodeID, _ schemes.Cut) { g.courier.ContactEnd(peer) }

func (g *gatherer) Receive(from schemes.NodeID, m schemes.Message, d *schemes.Data) {
	g.courier.Receive(from, m, d)
}

var gatherers = []schemes.Definition{gatherIn("hoarder", schemes.Transit), gatherIn("twin", schemes.Cache)}

func TestHoardingInTransitGainsNothing(t *testing.T) {
	for name, network := range map[string]func(*testing.T) string{
		"generated": func(*testing.T) string {
			return "trace: {generate: {model: conference, nodes: 40, duration: 3d}}\nworkload: {lifetime: 6h, generate_probability: 0.5}\n"
		},
		"MIT Reality": func(t *testing.T) string {
			return fmt.Sprintf("trace: {file: %q, min_duration: 300s, until: 90d}\nworkload: {lifetime: 1w}\n", realdata.Path(t, "traces/mit-reality.txt.gz"))
		},
	} {
		t.Run(name, func(t *testing.T) {
			measure := func(more string) (success, stored float64, notices string) {
				trace, settings := load(t, network(t)+more, gatherers...)
				r := run(t, trace, settings)
				success, stored = metric(t, r, "success_ratio"), metric(t, r, "stored_mean_bytes")
				t.Logf("%q: success %.3f, %.1f MB stored", more, success, stored/1e6)
				return success, stored, strings.Join(r.Notices, "\n")
			}
			twin, twinStored, _ := measure("schemes: [twin]")
			hoarder, stored, notices := measure("schemes: [hoarder]")
			if hoarder > twin || stored < twinStored/2 || !strings.Contains(notices, "transit_refused_ratio") {
				t.Errorf("the hoarder answers %.3f with %.0f bytes and the notices %q, its twin %.3f with %.0f", hoarder, stored, notices, twin, twinStored)
			}
			if roomy, roomyStored, notices := measure("schemes: [hoarder]\ntransit: 10GB"); roomy <= twin || roomyStored <= twinStored || notices != "" {
				t.Errorf("with 10GB the hoarder answers only %.3f, with %.0f bytes and the notices %q", roomy, roomyStored, notices)
			}
		})
	}
}

// Node a publishes three items of 1,000 bytes at 0 s, for 60 s of the run's 100. Both others have them at once.
func TestStorageByHand(t *testing.T) {
	const scenario = `
trace: {contacts: [a b 10s 20s, a c 10s 20s], length: 100s}
link: {rate: unlimited, latency: 1ns}
warmup: 0s
workload:
  script:
    - {at: 0s, do: publish, node: a, item: x, size: 1000B, lifetime: 60s}
    - {at: 0s, do: publish, node: a, item: y, size: 1000B, lifetime: 60s}
    - {at: 0s, do: publish, node: a, item: z, size: 1000B, lifetime: 60s}
`
	for more, itemSeconds := range map[string]float64{
		"schemes: [twin]\nbuffer: 1500B":                                                2 * 50,
		"schemes: [hoarder]\nbuffer: 1500B":                                             2 * 2 * 50, // room for two of the largest
		"schemes: [hoarder]\nbuffer: unlimited":                                         2 * 3 * 50,
		"schemes: [hoarder]\nbuffer: 1500B\ntransit: shared":                            2 * 50,
		"schemes: [hoarder]\nbuffer: 1500B\ngroups: [{nodes: c, buffer: unlimited}]":    (2 + 3) * 50,
		"schemes: [twin]\nbuffer: 1500B\ngroups: [{nodes: c, buffer: 2500B}]":           (1 + 2) * 50,
		"schemes: [twin]\nbuffer: 1500B\ngroups: [{nodes: c, battery: 1B}]":             50,
		"schemes: [twin]\nbuffer: 1500B\nfaults: [{kind: crash, at: 30s, nodes: b}]":    20 + 50,
		"schemes: [twin]\nbuffer: 1500B\nfaults: [{kind: selfish, at: 0s, nodes: [b]}]": 50,
	} {
		trace, settings := load(t, scenario+more, gatherers...)
		if got, want := metric(t, run(t, trace, settings), "stored_mean_bytes"), 1000*itemSeconds/3/100; math.Abs(got-want) > 1e-3 {
			t.Errorf("%q: %v bytes stored, want %v", more, got, want)
		}
	}
}

func TestPartsOfTransfersAreStorageUnlessNoneIsKept(t *testing.T) {
	// The contact carries 360 bytes of the payload (see link_test.go), which b keeps from 2 s until the message expires at 52 s.
	for whole, want := range map[bool]float64{false: 360 * 50.0 / 2 / 100, true: 0} {
		probe := schemes.Define(schemes.Spec[struct{}]{
			Name: "pusher", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}, &blob{}}, WholeTransfers: whole,
			New: func(node schemes.Node, _ struct{}) schemes.Scheme { return &pusher{node: node, log: new([]string)} },
		})
		trace, settings := load(t, `
trace: {contacts: [a b 1.6s 2s], length: 100s}
link: {rate: 8kb/s, latency: 10ms}
workload: {script: [{at: 0s, do: send, node: a, to: b, item: m, size: 1000B, lifetime: 52s}]}
schemes: [pusher]`, probe)
		if got := metric(t, run(t, trace, settings), "stored_mean_bytes"); got != want {
			t.Errorf("whole transfers %v: %v bytes stored, want %v", whole, got, want)
		}
	}
}

// The pusher uses no handshake, and forwards what it gets at once.
func TestASelfishNodeTakesOnlyItsOwn(t *testing.T) {
	probe := schemes.Define(schemes.Spec[struct{}]{
		Name: "pusher", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}, &blob{}},
		New: func(node schemes.Node, _ struct{}) schemes.Scheme { return &pusher{node: node, log: new([]string)} },
	})
	for _, scheme := range []string{"pusher", "epidemic", "spray-and-wait"} {
		for fault, want := range map[string][]string{"at: 0s": {"own"}, "at: 0s, until: 5s": {"own", "relayed"}} {
			trace, settings := load(t, fmt.Sprintf(`
trace: {contacts: [a b 10s 20s, b c 10s 20s], length: 100s}
workload:
  script:
    - {at: 0s, do: send, node: a, to: b, item: own, size: 1kB, lifetime: 50s}
    - {at: 0s, do: send, node: a, to: c, item: relayed, size: 1kB, lifetime: 50s}
faults: [{kind: selfish, nodes: b, %s}]
schemes: [%s]`, fault, scheme), probe)
			var got []string
			for _, r := range run(t, trace, settings).Requests {
				if r.Answered < r.Deadline {
					got = append(got, r.Name)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s, selfish %s: delivered %v, want %v", scheme, fault, got, want)
			}
		}
	}
}

func TestSelfishNodesStillGetAnswersOnEveryWorkload(t *testing.T) {
	for _, scheme := range []string{"ncl", "automata", "dac", "active", "prophet"} {
		trace, settings := load(t, "trace: {generate: {model: conference, nodes: 12, duration: 2d}}\nschemes: ["+scheme+"]\n"+
			map[string]string{"dac": "workload: {packets: 4}\n"}[scheme]+"faults: [{kind: selfish, nodes: 0-99}]")
		selfish := run(t, trace, settings)
		settings.Faults = nil
		data, usual := metric(t, selfish, "data_bytes"), metric(t, run(t, trace, settings), "data_bytes")
		if answered := metric(t, selfish, "answered"); answered == 0 || data >= usual {
			t.Errorf("%s: selfish nodes get %v answers for %v bytes, where others move %v", scheme, answered, data, usual)
		}
	}
}

func TestGroupsThatCannotWork(t *testing.T) {
	for groups, want := range map[string]string{
		"[{nodes: a}, {nodes: [b, a]}]": `groups.1.nodes: node "a" is in the earlier group "a" too`,
		"[{nodes: z, rate: 1Mb/s}]":     `groups.0.nodes: the trace has no node "z"`,
	} {
		trace, settings := load(t, "trace: {contacts: [a b 0s 7h]}\nschemes: [direct]\ngroups: "+groups)
		if err := emulator.Check(trace, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", groups, err, want)
		}
	}
}

// The relay b gets 1 MB at 12 s, and has it only in its queues to the slow nodes c and d, which need 1,000 s for it and its header.
func TestDataInASendQueueIsStorage(t *testing.T) {
	pass := func(n schemes.Node, d schemes.Data, peers ...schemes.NodeID) {
		for _, peer := range peers {
			n.Transfer(peer, schemes.Transfer{Ticket: 1, Header: &blob{}, Data: d})
		}
	}
	for name, c := range map[string]struct {
		relay   func(schemes.Node, schemes.Data)
		more    string
		seconds float64
	}{
		"one queue":         {func(n schemes.Node, d schemes.Data) { pass(n, d, 2) }, "", 1000},
		"two count once":    {func(n schemes.Node, d schemes.Data) { pass(n, d, 2, 3, 2) }, "", 1000},
		"the contact ends":  {func(n schemes.Node, d schemes.Data) { pass(n, d, 3) }, "", 500},
		"the relay crashes": {func(n schemes.Node, d schemes.Data) { pass(n, d, 2) }, "faults: [{kind: crash, at: 312s, nodes: b}]", 300},
		"a radio is shared": {func(n schemes.Node, d schemes.Data) { pass(n, d, 2) }, "link: {sharing: sender}", 1000},
		"cancelled": {func(n schemes.Node, d schemes.Data) {
			pass(n, d, 2)
			n.After(100*time.Second, func() { n.Cancel(2, 1) })
		}, "", 100},
		"carried at first": {func(n schemes.Node, d schemes.Data) {
			n.Store().Carry(d)
			pass(n, d, 2)
			n.After(time.Minute, func() { n.Store().Release(d.Key) })
		}, "", 1000},
		"carried throughout": {func(n schemes.Node, d schemes.Data) { n.Store().Carry(d); pass(n, d, 2) }, "", 1988},
	} {
		m := misdeed{receive: func(n schemes.Node, _ schemes.NodeID, d *schemes.Data) {
			if n.ID() == 1 {
				c.relay(n, *d)
			}
		}}
		definition := m.define()
		definition.WholeTransfers = true // so that c and d keep nothing
		trace, settings := load(t, `
trace: {contacts: [b c 0s 1900s, b d 0s 512s, a b 11s 20s], length: 2000s}
groups: [{nodes: "a,b", rate: 1MB/s}, {nodes: "c,d", rate: 1kB/s}]
buffer: 1B
workload: {script: [{at: 0s, do: send, node: a, to: c, item: m, size: 1MB, lifetime: 2000s}]}
schemes: [rogue]
`+c.more, definition)
		got, want := metric(t, run(t, trace, settings), "stored_mean_bytes"), 1e6*c.seconds/(4*2000)
		if math.Abs(got-want) > want/1000 {
			t.Errorf("%s: stored_mean_bytes is %v, want %v", name, got, want)
		}
	}
}
