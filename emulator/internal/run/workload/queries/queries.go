// Package queries is the workload of the NCL paper's section 7.1. Each node keeps its
// periods on a phase of its own, since devices have no reason to act together.
package queries

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// maxDecisions bounds the work of generating a workload whose periods are far too short for its trace.
const maxDecisions = 20_000_000

type kind scenarios.Queries

// New returns the workload with these parameters.
func New(params scenarios.Queries) workload.Kind { return kind(params) }

func (kind) Verbs() []workload.Verb {
	return []workload.Verb{{Name: "publish", Makes: true, Needs: []string{"size", "lifetime"}}, {Name: "query", Needs: []string{"lifetime"}}}
}

// plannedItem is an item with its popularity: the lower the rank, the more popular.
type plannedItem struct {
	scenarios.Step
	rank float64
}

func (it *plannedItem) expires() time.Duration {
	return time.Duration(units.Time(it.At).Add(it.Lifetime))
}

func (q kind) Generate(p *workload.Plan) ([]scenarios.Step, error) {
	span := p.Trace.Length - p.Warmup
	if float64(span)/float64(q.Lifetime)*3*float64(len(p.Trace.Names)) > maxDecisions || q.Lifetime < 2 {
		return nil, fmt.Errorf("workload.lifetime: %s is so short for this trace that there would be over %d items and queries",
			units.FormatDuration(q.Lifetime), maxDecisions)
	}
	items := q.items(p)
	steps := make([]scenarios.Step, len(items))
	for i := range items {
		steps[i] = items[i].Step
	}
	asked := q.queries(p, items)
	if len(asked) == 0 {
		p.Notices = append(p.Notices, fmt.Sprintf("workload: no query fits between the warm-up and the trace's end, %s later, at a lifetime of %s",
			units.FormatDuration(span.Round(time.Second)), units.FormatDuration(q.Lifetime)))
	}
	return append(steps, asked...), nil
}

// ticks calls f every period from a random phase after the warm-up.
func ticks(p *workload.Plan, r *rand.Rand, period time.Duration, f func(at time.Duration)) {
	first := units.Time(p.Warmup).Add(time.Duration(r.Int64N(int64(period))))
	for at := first; at < units.Time(p.Trace.Length); at = at.Add(period) {
		f(time.Duration(at))
	}
}

// items follows section 7.1.1.
func (q kind) items(p *workload.Plan) []plannedItem {
	var items []plannedItem
	for _, node := range p.Trace.Names {
		r := p.Settings.Seed.Stream("items", node)
		count, busyUntil := 0, time.Duration(0)
		ticks(p, r, q.Lifetime, func(at time.Duration) {
			if at < busyUntil || r.Float64() >= q.GenerateProbability {
				return
			}
			count++
			it := plannedItem{rank: r.Float64(), Step: scenarios.Step{
				At: at, Do: "publish", Node: node, Item: fmt.Sprintf("i%s.%d", node, count),
				Lifetime: time.Duration(min(float64(q.Lifetime)*(0.5+float64(r.Float64())), math.MaxInt64/2)),
				Size:     units.Size(float64(q.Size) * (0.5 + float64(r.Float64()))),
			}}
			items, busyUntil = append(items, it), it.expires()
		})
	}
	slices.SortStableFunc(items, func(a, b plannedItem) int { return cmp.Compare(a.At, b.At) })
	return items
}

// queries follows section 7.1.2: each half lifetime, a node asks for each live item with its Zipf probability.
func (q kind) queries(p *workload.Plan, items []plannedItem) []scenarios.Step {
	type decision struct {
		at     time.Duration
		node   string
		random *rand.Rand
	}
	var decisions []decision
	for _, node := range p.Trace.Names {
		r := p.Settings.Seed.Stream("queries", node)
		ticks(p, r, q.Lifetime/2, func(at time.Duration) {
			if r.Float64() < q.QueryProbability {
				decisions = append(decisions, decision{at, node, r})
			}
		})
	}
	slices.SortStableFunc(decisions, func(a, b decision) int { return cmp.Compare(a.at, b.at) })

	var steps []scenarios.Step
	var alive []*plannedItem
	weights := workload.Zipf{Exponent: q.Zipf}
	for _, d := range decisions {
		for ; len(items) > 0 && items[0].At <= d.at; items = items[1:] {
			i, _ := slices.BinarySearchFunc(alive, items[0].rank, func(it *plannedItem, rank float64) int { return cmp.Compare(it.rank, rank) })
			alive = slices.Insert(alive, i, &items[0])
		}
		alive = slices.DeleteFunc(alive, func(it *plannedItem) bool { return it.expires() <= d.at })
		for place, it := range alive {
			patience := min(q.Lifetime/2, it.expires()-d.at)
			if d.random.Float64() < weights.Probability(place, len(alive)) && it.Node != d.node && patience <= p.Trace.Length-d.at {
				steps = append(steps, scenarios.Step{At: d.at, Do: "query", Node: d.node, Item: it.Item, Lifetime: patience})
			}
		}
	}
	return steps
}

type queryPlayer struct {
	workload.WholeItems
	published map[string]publishedItem
}

type publishedItem struct {
	data  schemes.Data
	flood schemes.Flood
}

func (kind) Start(h *workload.Host) workload.Player {
	return &queryPlayer{workload.WholeItems{Host: h}, map[string]publishedItem{}}
}

func (q *queryPlayer) Do(node schemes.NodeID, s scenarios.Step) {
	if s.Do == "query" {
		q.query(node, s)
		return
	}
	// Ids are used up even by a node that is down, so that faults do not rename later items.
	if d := q.NewData(node, s); !q.Down(node) {
		q.AddItem(s.Item, d)
		q.published[s.Item] = publishedItem{d, q.FloodUntil(node, d.Expires)}
		q.Issue(node, schemes.Published{Data: d}, d)
	}
}

func (q *queryPlayer) query(node schemes.NodeID, s scenarios.Step) {
	id := q.NewRequestID(node)
	it, made := q.published[s.Item]
	if !made || q.Down(node) {
		q.Skip()
		return
	}
	deadline := min(q.Now().Add(s.Lifetime), it.data.Expires)
	if deadline <= q.Now() || !q.InTrace(deadline) {
		return
	}
	p := q.Open(observe.Request{Name: observe.RequestName(id, q), ID: id, Node: node, Key: it.data.Key, Deadline: deadline, Flood: it.flood})
	if q.Holds(node, it.data.Key) != 0 {
		q.Answer(p)
	}
	q.Issue(node, schemes.Query{ID: id, Item: it.data.Item, Deadline: deadline})
}

// Stored answers a query that is made at the instant when its node restarts with the item in its cache.
func (q *queryPlayer) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if before == 0 && after != 0 {
		q.Arrived(node, node, d)
	}
}
