package emulator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	modelNodes    = 6
	modelLifetime = 187 * time.Minute
	modelTransfer = 7 * time.Minute
	modelLength   = 48 * time.Hour
	unanswered    = time.Duration(units.Never)
)

// passiveModel is section 3 of the refreshing paper with a global view and no messages. Node 0 is the source.
// It takes one contact at a time, so that no choice of parent is left open.
type passiveModel struct {
	now    time.Duration
	copies [modelNodes]*modelCopy
	// progress is the contact time gathered for each node, old version and new version.
	progress map[[3]int]time.Duration
	// answered holds every request by its name.
	answered map[string]time.Duration
}

// modelCopy is one stay in the tree.
type modelCopy struct {
	node, version int
	expires       time.Duration
	parent        *modelCopy
	due           map[string]int
}

func (m *passiveModel) holds(node int) bool { return m.copies[node].expires > m.now }

func (m *passiveModel) update() {
	m.copies[0].version++
	for _, c := range m.copies[1:] {
		if m.holds(c.node) && c.expires <= modelLength {
			name := fmt.Sprintf("d.v%d.n%d", m.copies[0].version, c.node)
			c.due[name], m.answered[name] = m.copies[0].version, unanswered
		}
	}
}

func (m *passiveModel) join(node, under int) {
	parent := m.copies[under]
	for above := parent; above != nil; above = above.parent {
		if above.node == node {
			return
		}
	}
	if !m.holds(node) && m.holds(under) && parent.version >= m.copies[node].version {
		m.copies[node] = &modelCopy{node, parent.version, m.now + modelLifetime, parent, map[string]int{}}
	}
}

// meet keeps two nodes in contact until the given time.
func (m *passiveModel) meet(a, b int, until time.Duration) {
	for m.now < until {
		m.join(a, b)
		m.join(b, a)
		child, parent, next := m.copies[a], m.copies[b], until
		if parent.parent == child {
			child, parent = parent, child
		}
		for _, expires := range []time.Duration{child.expires, parent.expires} {
			if expires > m.now {
				next = min(next, expires)
			}
		}
		if !m.holds(a) || !m.holds(b) || child.parent != parent || child.version == parent.version {
			m.now = next
			continue
		}
		update := [3]int{child.node, child.version, parent.version}
		step := min(next-m.now, modelTransfer-m.progress[update])
		m.now += step
		m.progress[update] += step
		if m.progress[update] < modelTransfer {
			continue
		}
		child.version, child.expires = parent.version, m.now+modelLifetime
		for name, version := range child.due {
			if version <= child.version {
				m.answered[name] = min(m.answered[name], m.now)
			}
		}
	}
}

// playPassiveModel returns a random scenario, and the time at which the model answers each of its requests.
func playPassiveModel(r *rand.Rand) (scenario string, answered map[string]time.Duration) {
	m := passiveModel{progress: map[[3]int]time.Duration{}, answered: map[string]time.Duration{}}
	m.copies[0] = &modelCopy{version: 1, expires: 2 * modelLength}
	script := []string{"{at: 0s, do: publish, node: n0, item: d, interval: 2h}"}
	for node := 1; node < modelNodes; node++ {
		m.copies[node] = &modelCopy{node: node}
		script = append(script, fmt.Sprintf("{at: 0s, do: subscribe, node: n%d, item: d}", node))
	}
	while := func() time.Duration { return time.Duration(1000+r.IntN(300_000)) * time.Millisecond }
	var contacts []string
	for ; m.now < modelLength-time.Hour; m.now += while() {
		pair, start := r.Perm(modelNodes), m.now
		m.meet(pair[0], pair[1], m.now+while())
		if r.IntN(30) == 0 {
			m.update()
			script = append(script, fmt.Sprintf("{at: %dms, do: update, node: n0, item: d}", m.now.Milliseconds()))
		}
		m.meet(pair[0], pair[1], m.now+while())
		contacts = append(contacts, fmt.Sprintf("n%d n%d %dms %dms", pair[0], pair[1], start.Milliseconds(), m.now.Milliseconds()))
	}
	return fmt.Sprintf("trace: {contacts: [%s], length: %s}\nwarmup: 0s\nschemes: [passive]\nworkload: {lifetime: %s, transfer_time: %s, script: [%s]}",
		strings.Join(contacts, ", "), units.FormatDuration(modelLength), units.FormatDuration(modelLifetime),
		units.FormatDuration(modelTransfer), strings.Join(script, ", ")), m.answered
}

func TestPassiveRefreshesAsItsModelDoes(t *testing.T) {
	var outcomes []bool
	for seed := range uint64(20) {
		scenario, want := playPassiveModel(rand.New(rand.NewPCG(seed, 0)))
		trace, settings := load(t, scenario)
		requests := run(t, trace, settings).Requests
		if len(requests) != len(want) {
			t.Errorf("seed %d: %d requests, want %d", seed, len(requests), len(want))
		}
		for _, r := range requests {
			// The model leaves out the latency and airtime of control frames.
			if got := time.Duration(r.Answered); (got - want[r.Name]).Abs() > time.Second {
				t.Errorf("seed %d: %s was answered at %v, want %v", seed, r.Name, got, want[r.Name])
			}
			outcomes = append(outcomes, r.Answered != units.Never)
		}
	}
	if !slices.Contains(outcomes, true) || !slices.Contains(outcomes, false) {
		t.Error("the scenarios must have answered and unanswered requests")
	}
}
