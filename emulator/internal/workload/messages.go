package workload

import (
	"errors"
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/observe"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// messages is the workload in which each request is a message to one node.
type messages scenarios.Messages

func (messages) verbs() []verb {
	return []verb{{name: "send", makes: true, needs: []string{"to", "size", "lifetime"}}}
}

func (m messages) generate(p *Plan) ([]scenarios.Step, error) {
	if m.File != "" {
		return m.read(p)
	}
	names, window := p.Trace.Names, p.Trace.Length-p.warmup-m.TTL
	if len(names) < 2 {
		return nil, errors.New("workload: messages need two nodes")
	}
	if window < 0 {
		return nil, fmt.Errorf("workload.ttl: %s is longer than the %s that the trace has after the warm-up",
			units.FormatDuration(m.TTL), units.FormatDuration(p.Trace.Length-p.warmup))
	}
	r := p.settings.Seed.Stream("messages", "")
	steps := make([]scenarios.Step, m.Count)
	for i := range steps {
		from := r.IntN(len(names))
		to := (from + 1 + r.IntN(len(names)-1)) % len(names)
		steps[i] = scenarios.Step{
			At: p.warmup + time.Duration(r.Int64N(int64(window)+1)), Do: "send",
			Node: names[from], To: names[to], Item: fmt.Sprintf("M%d", i+1), Size: m.Size, Lifetime: m.TTL,
		}
	}
	return steps, nil
}

type messagePlayer struct{ wholeItems }

func (messages) start(h *host) player { return messagePlayer{wholeItems{host: h}} }

func (m messagePlayer) do(node schemes.NodeID, s scenarios.Step) {
	d, to := m.newData(node, s), m.plan.node(s.To)
	d.Body = schemes.Address(to)
	switch {
	case !m.inTrace(d.Expires):
	case m.down(node):
		m.Skip()
	default:
		m.AddItem(s.Item, d)
		m.Open(observe.Request{Name: s.Item, Node: to, Key: d.Key, Deadline: d.Expires, Flood: m.flood(node, d.Expires)})
		m.issue(node, schemes.Originated{Data: d}, d)
	}
}
