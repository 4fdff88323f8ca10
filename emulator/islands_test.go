package emulator_test

import (
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// largeNetwork is just large enough for its islands to be played ahead.
const largeNetwork = "trace: {generate: {model: campus, nodes: 1000, duration: 12h}}\n"

// onIslands makes a run on three cores, which must give the result of one made in order.
func onIslands(t *testing.T, trace *traces.Trace, settings scenarios.Settings) *result.Run {
	t.Helper()
	return bothWays(t, trace, settings, func(e *engine.Engine) { e.Cores = 3 })
}

// countAttempts counts the runs that are begun with the settings, by their monitors.
func countAttempts(settings *scenarios.Settings) *int {
	attempts, d := new(int), &settings.Scheme.Definition
	monitor := d.Monitor
	d.Monitor = func(w schemes.World, p schemes.Params) schemes.Monitor {
		*attempts++
		if monitor == nil {
			return nil
		}
		return monitor(w, p)
	}
	return attempts
}

func TestLargeNetworksNeedOneAttemptOnIslands(t *testing.T) {
	for name, scenario := range map[string]string{
		"an administrator and crashes": `
workload: {kind: queries, lifetime: 4h, generate_probability: 0.02, query_probability: 0.5}
schemes: [{name: ncl, centrals: 5, horizon: 4h}]
faults: [{kind: crash, at: 70%, nodes: "role:central", restart_after: 1h}]`,
		"transfers that are cut short": `
workload: {kind: queries, lifetime: 4h, generate_probability: 0.02, query_probability: 0.5}
link: {rate: 200kb/s, setup: 2s}
schemes: [forage]`,
	} {
		t.Run(name, func(t *testing.T) {
			trace, settings := load(t, largeNetwork+scenario)
			attempts := countAttempts(&settings)
			if r := onIslands(t, trace, settings); r.Failed() || metric(t, r, "data_bytes") == 0 || *attempts != 2 {
				t.Errorf("two runs took %d attempts, and broke %v", *attempts, r.Violations)
			}
		})
	}
}

type greeting struct{ Peer schemes.NodeID }

// contactScheme does one thing at each contact, and one with each message.
type contactScheme struct {
	schemes.Base
	met      func(peer schemes.NodeID)
	received func(from schemes.NodeID, m *greeting)
}

func (s contactScheme) ContactStart(peer schemes.NodeID) { s.met(peer) }

func (s contactScheme) Receive(from schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	if s.received != nil {
		s.received(from, m.(*greeting))
	}
}

func loadLarge(t *testing.T, spec schemes.Spec[struct{}]) (*traces.Trace, scenarios.Settings) {
	t.Helper()
	spec.Name, spec.Workload, spec.Messages = "own", schemes.Messages, []schemes.Message{&greeting{}}
	return load(t, largeNetwork+"workload: {kind: messages, ttl: 1h}\nschemes: [own]", schemes.Define(spec))
}

func TestAnAdministratorThatWritesToAnyNodeCostsASecondAttempt(t *testing.T) {
	trace, settings := loadLarge(t, schemes.Spec[struct{}]{
		New: func(n schemes.Node, _ struct{}) schemes.Scheme {
			return contactScheme{met: func(peer schemes.NodeID) {
				if n.ID() < 100 {
					n.Send(schemes.Administrator, &greeting{peer})
				}
			}}
		},
		Administrator: func(n schemes.Node, _ struct{}) schemes.Scheme {
			return contactScheme{received: func(_ schemes.NodeID, m *greeting) { n.Send((m.Peer+1)%1000, m) }}
		},
	})
	e, err := engine.New(trace, settings)
	if err != nil {
		t.Fatal(err)
	}
	e.Stretch = 100
	if _, err := e.Run(t.Context()); !errors.Is(err, clock.ErrOvertaken) {
		t.Errorf("the first attempt ends with %v", err)
	}
	if r := onIslands(t, trace, settings); metric(t, r, "administrator_bytes") == 0 {
		t.Error("the administrator has had no frame")
	}
}

func TestAnAdministratorThatAnswersAndResetsItsTimerNeedsOneAttempt(t *testing.T) {
	trace, settings := loadLarge(t, schemes.Spec[struct{}]{
		New: func(n schemes.Node, _ struct{}) schemes.Scheme {
			return contactScheme{met: func(peer schemes.NodeID) {
				n.After(10*time.Minute, func() {})
				if n.ID() < 10 {
					n.Send(schemes.Administrator, &greeting{peer})
				}
			}}
		},
		Administrator: func(n schemes.Node, _ struct{}) schemes.Scheme {
			timer := n.After(time.Hour, func() {})
			return contactScheme{received: func(from schemes.NodeID, m *greeting) {
				timer.Stop()
				timer = n.After(2*time.Hour, func() {})
				n.Send(from, m)
			}}
		},
	})
	attempts := countAttempts(&settings)
	if r := onIslands(t, trace, settings); metric(t, r, "administrator_bytes") == 0 || *attempts != 2 {
		t.Errorf("two runs took %d attempts", *attempts)
	}
}

func TestARunOnIslandsEndsAtItsFirstViolation(t *testing.T) {
	for check, scheme := range map[string]func(schemes.Node) contactScheme{
		"no-panic": func(n schemes.Node) contactScheme {
			return contactScheme{met: func(peer schemes.NodeID) {
				n.Send(peer, &greeting{})
				if n.Now().Seconds() > 3600 {
					panic("broken")
				}
			}}
		},
		"exchange-ends": func(n schemes.Node) contactScheme {
			return contactScheme{
				met: func(peer schemes.NodeID) {
					if n.ID() < 10 {
						n.Send(peer, &greeting{})
					}
				},
				received: func(from schemes.NodeID, m *greeting) { n.Send(from, m) },
			}
		},
	} {
		t.Run(check, func(t *testing.T) {
			trace, settings := loadLarge(t, schemes.Spec[struct{}]{New: func(n schemes.Node, _ struct{}) schemes.Scheme { return scheme(n) }})
			if r := onIslands(t, trace, settings); !r.Failed() || r.Violations[0].Check != check {
				t.Errorf("it breaks %v", r.Violations)
			}
		})
	}
}

// The facts show a counter of the node's, which no fact should.
type (
	listedCounter  struct{ Contacts []int }
	hiddenCounter  struct{ contacts []int }
	pointedCounter struct{ Contacts *int }
)

// counterMonitor adds up the counters as they are when it sees them.
type counterMonitor struct {
	schemes.BaseMonitor
	world schemes.World
	sum   int
	// latest is the last time at which any node has reported, and lagged whether that has been ahead of the monitor.
	latest *atomic.Int64
	lagged *bool
}

func (m *counterMonitor) Fact(_ schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case listedCounter:
		m.sum += f.Contacts[0]
	case hiddenCounter:
		m.sum += f.contacts[0]
	case pointedCounter:
		m.sum += *f.Contacts
	}
	*m.lagged = *m.lagged || schemes.Time(m.latest.Swap(0)) > m.world.Now()
}

func (m *counterMonitor) Metrics() []schemes.Metric {
	return []schemes.Metric{schemes.Measured("counted", float64(m.sum))}
}

func TestFactsThatShareANodesMemoryAreRightOnIslands(t *testing.T) {
	for name, fact := range map[string]func([]int) schemes.Fact{
		"a list":        func(counter []int) schemes.Fact { return listedCounter{counter} },
		"a hidden list": func(counter []int) schemes.Fact { return hiddenCounter{counter} },
		"a pointer":     func(counter []int) schemes.Fact { return pointedCounter{&counter[0]} },
	} {
		t.Run(name, func(t *testing.T) {
			var latest atomic.Int64
			lagged := false
			trace, settings := loadLarge(t, schemes.Spec[struct{}]{
				New: func(n schemes.Node, _ struct{}) schemes.Scheme {
					counter := []int{0}
					return contactScheme{met: func(schemes.NodeID) {
						counter[0]++
						n.Report(fact(counter))
						latest.Store(int64(n.Now()))
					}}
				},
				Monitor: func(w schemes.World, _ struct{}) schemes.Monitor {
					return &counterMonitor{world: w, latest: &latest, lagged: &lagged}
				},
			})
			if r := onIslands(t, trace, settings); metric(t, r, "counted") == 0 || !lagged {
				t.Error("no node has been ahead of the monitor")
			}
		})
	}
}
