package faults_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/emutest"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/faults"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

type (
	ping struct{ Number int }
	pong struct{ Number int }
	// status is what a node knows of itself when it meets a peer.
	status struct {
		Clock   schemes.Time
		Battery float64
	}
)

// pinger pings its peers of a higher id every 10 s, and they answer. Node 0 is the leader.
type pinger struct {
	schemes.Base
	node  schemes.Node
	ticks int
}

func (p *pinger) Start() {
	if p.node.ID() == 0 {
		p.node.Report(schemes.RoleChange{Role: "leader", Held: true})
	}
	p.node.After(10*time.Second, p.tick)
}

func (p *pinger) tick() {
	p.ticks++
	for _, peer := range p.node.Peers() {
		if peer > p.node.ID() {
			p.node.Send(peer, &ping{p.ticks})
		}
	}
	p.node.After(10*time.Second, p.tick)
}

func (p *pinger) ContactStart(schemes.NodeID) {
	left, capacity := p.node.Battery()
	p.node.Report(status{p.node.Now(), float64(left) / float64(capacity)})
}

func (p *pinger) Receive(from schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	if m, ok := m.(*ping); ok {
		p.node.Send(from, &pong{m.Number})
	}
}

func pingScheme() schemes.Definition {
	return schemes.Define(schemes.Spec[struct{}]{
		Name: "ping", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}, &pong{}}, Roles: []schemes.Role{"leader"},
		New: func(node schemes.Node, _ struct{}) schemes.Scheme { return &pinger{node: node} },
	})
}

func TestTranscripts(t *testing.T) { emutest.Transcripts(t, "testdata", pingScheme()) }

// prepare does for the last scheme what the command line does before a run.
func prepare(contacts, list, faultList string) (*engine.Engine, error) {
	registry, err := builtin.Registry(pingScheme())
	if err != nil {
		return nil, err
	}
	text := fmt.Sprintf("trace: {contacts: [%s]}\nworkload: {script: []}\nschemes: [%s]\nfaults: [%s]\n", contacts, list, faultList)
	s, err := scenarios.Parse("s.yaml", []byte(text), scenarios.Options{Registry: registry})
	if err != nil {
		return nil, err
	}
	if err := faults.CheckNames(s); err != nil {
		return nil, err
	}
	settings := s.Runs[len(s.Runs)-1].Settings
	trace, _, err := settings.Trace.Load()
	if err != nil {
		return nil, err
	}
	return engine.New(trace, settings)
}

func run(t *testing.T, contacts, list, faultList string) (*result.Run, []observe.Entry) {
	t.Helper()
	e, err := prepare(contacts, list, faultList)
	if err != nil {
		t.Fatal(err)
	}
	var entries []observe.Entry
	e.Record = func(entry observe.Entry) { entries = append(entries, entry) }
	r, err := e.Run(t.Context())
	if err != nil || r.Failed() {
		t.Fatal(err, r)
	}
	return r, entries
}

func TestBadInput(t *testing.T) {
	for fault, want := range map[string]string{
		`{kind: crash, at: 100s, nodes: a}`:               "faults.0.at: 100s lies outside the trace, which lasts 100s",
		`{kind: crash, at: 1s, nodes: z}`:                 `faults.0.nodes: the trace has no node "z"`,
		`{kind: crash, at: 1s}`:                           `crash needs the key "nodes"`,
		`{kind: crash, at: 1s, nodes: "role:laeder"}`:     `s.yaml:4: faults.0.nodes: no scheme of the scenario has the role "laeder"; did you mean "leader"?`,
		`{kind: crash, at: 1s, nodes: "role:"}`:           `has the role ""; choose from leader`,
		`{kind: drain, at: 1s, nodes: a, level: 2}`:       "faults.0.level",
		`loss, {kind: loss, message: pnig}`:               `faults.1.message: no scheme of the scenario has the message type "pnig"; did you mean "ping"?`,
		`{kind: loss, at: 50%, until: 20s}`:               "faults.0.until: 20s is not after the fault strikes, at 50%",
		`{kind: duplicate, probability: 1.5}`:             "faults.0.probability",
		`{kind: delay, delay: -1s}`:                       "faults.0.delay",
		`{kind: corrupt, level: 0.5}`:                     "corrupt does not take this key",
		`{kind: cut, message: ping}`:                      "cut takes this key only with nth",
		`{kind: partition}`:                               `partition needs the key "nodes"`,
		`{kind: clock-skew, nodes: a}`:                    `clock-skew needs the key "offset"`,
		`{kind: clock-skew, nodes: a, offset: yesterday}`: "faults.0.offset",
	} {
		if _, err := prepare("a b 0s 100s", "ping", fault); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fault, err, want)
		}
	}
}

func TestAFaultThatDoesNothingIsNoticed(t *testing.T) {
	for fault, want := range map[string]string{
		`{kind: crash, at: 1s, nodes: "role:leader"}`: `"role:leader" matched no running node of direct at 1s, so nothing happened`,
		`{kind: loss, message: ping}`:                 `direct has no message "ping"`,
		`{kind: crash, at: 1s, nodes: a, count: 2}`:   `"a" matched fewer than 2 nodes`,
		`{kind: partition, nodes: [a, b]}`:            "so none was cut off",
	} {
		if r, _ := run(t, "a b 0s 100s", "ping, direct", fault); len(r.Notices) != 1 || !strings.Contains(r.Notices[0], want) {
			t.Errorf("%s: got %q, want %q", fault, r.Notices, want)
		}
	}
}

func pings(entries []observe.Entry, kind observe.EntryKind) (numbers []int) {
	for _, e := range entries {
		if p, ok := e.Value.(*ping); ok && e.Kind == kind && e.Names.Name(e.Node) == "b" {
			numbers = append(numbers, p.Number)
		}
	}
	return numbers
}

func TestLossHasItsProbability(t *testing.T) {
	const sent = 4000
	for faultList, p := range map[string]float64{
		"{kind: loss, probability: 0.1}":                                  0.1,
		"{kind: loss, probability: 0.5}, {kind: loss, probability: 0.25}": 1 - 0.5*0.75, // two faults are independent
	} {
		_, entries := run(t, "b c 0s 40005s", "ping", faultList)
		if lost := float64(len(pings(entries, observe.Lost))); math.Abs(lost-sent*p) > 4*math.Sqrt(sent*p*(1-p)) {
			t.Errorf("%s: lost %v of %d", faultList, lost, sent)
		}
	}
}

func TestOtherContactsDoNotMoveAFault(t *testing.T) {
	const loss = "{kind: loss, probability: 0.5}"
	_, alone := run(t, "b c 0s 500s", "ping", loss)
	_, among := run(t, "a b 0s 300s, b c 0s 500s, a c 100s 400s", "ping", loss)
	if a, b := pings(alone, observe.Lost), pings(among, observe.Lost); len(a) == 0 || !slices.Equal(a, b) {
		t.Errorf("lost %v alone, but %v among other contacts", a, b)
	}
}

func TestDelayReorders(t *testing.T) {
	_, entries := run(t, "b c 0s 500s", "ping", "{kind: delay, probability: 0.5, delay: 60s, until: 400s}")
	if got := pings(entries, observe.Delivered); slices.IsSorted(got) || len(got) != 49 {
		t.Errorf("want all 49 pings, out of order; got %v", got)
	}
}
