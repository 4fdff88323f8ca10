// Package messages is the workload in which each request is a message to one node.
package messages

import (
	"errors"
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

type kind scenarios.Messages

// New returns the workload with these parameters.
func New(params scenarios.Messages) workload.Kind { return kind(params) }

func (kind) Verbs() []workload.Verb {
	return []workload.Verb{{Name: "send", Makes: true, Needs: []string{"to", "size", "lifetime"}}}
}

func (m kind) Generate(p *workload.Plan) ([]scenarios.Step, error) {
	if m.File != "" {
		return m.read(p)
	}
	names, window := p.Trace.Names, p.Trace.Length-p.Warmup-m.TTL
	if len(names) < 2 {
		return nil, errors.New("workload: messages need two nodes")
	}
	if window < 0 {
		return nil, fmt.Errorf("workload.ttl: %s is longer than the %s that the trace has after the warm-up",
			units.FormatDuration(m.TTL), units.FormatDuration(p.Trace.Length-p.Warmup))
	}
	r := p.Settings.Seed.Stream("messages", "")
	steps := make([]scenarios.Step, m.Count)
	for i := range steps {
		if err := p.Interrupted(); err != nil {
			return nil, err
		}
		from := r.IntN(len(names))
		to := (from + 1 + r.IntN(len(names)-1)) % len(names)
		steps[i] = scenarios.Step{
			At: p.Warmup + time.Duration(r.Int64N(int64(window)+1)), Do: "send",
			Node: names[from], To: names[to], Item: fmt.Sprintf("M%d", i+1), Size: m.Size, Lifetime: m.TTL,
		}
	}
	return steps, nil
}

type messagePlayer struct{ workload.WholeItems }

func (kind) Start(h *workload.Host) workload.Player {
	return messagePlayer{workload.WholeItems{Host: h}}
}

func (m messagePlayer) Do(node schemes.NodeID, s scenarios.Step) {
	d, to := m.NewData(node, s), m.Plan.Node(s.To)
	d.Body = schemes.Address(to)
	switch {
	case !m.InTrace(d.Expires):
	case m.Down(node):
		m.Skip()
	default:
		m.AddItem(s.Item, d)
		m.Open(observe.Request{Name: s.Item, Node: to, Key: d.Key, Deadline: d.Expires, Flood: m.FloodUntil(node, d.Expires)})
		m.Issue(node, schemes.Originated{Data: d}, d)
	}
}
