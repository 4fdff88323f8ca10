package queries

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// maxDecisions bounds the work of generating a workload whose periods are far too short for its trace.
const maxDecisions = 20_000_000

// plannedItem is an item with its popularity: the lower the rank, the more popular.
type plannedItem struct {
	at, lifetime time.Duration
	size         units.Size
	rank         float64
	name         string
	node         int
}

func (it *plannedItem) expires() time.Duration {
	return time.Duration(units.Time(it.at).Add(it.lifetime))
}

// plannedQuery is a sixth of a step's size. There can be millions, and their number is known only at the end.
type plannedQuery struct {
	at         time.Duration
	node, item int32
}

func (q kind) Generate(p *workload.Plan) ([]scenarios.Step, error) {
	names, span := p.Trace.Names, p.Trace.Length-p.Warmup
	if float64(span)/float64(q.Lifetime)*3*float64(len(names)) > maxDecisions || q.Lifetime < 2 {
		return nil, fmt.Errorf("workload.lifetime: %s is so short for this trace that there would be over %d items and queries",
			units.FormatDuration(q.Lifetime), maxDecisions)
	}
	items := q.items(p)
	chunks, asked := q.queries(p, items)
	if err := p.Interrupted(); err != nil {
		return nil, err
	}
	if asked == 0 {
		p.Notices = append(p.Notices, fmt.Sprintf("workload: no query fits between the warm-up and the trace's end, %s later, at a lifetime of %s",
			units.FormatDuration(span.Round(time.Second)), units.FormatDuration(q.Lifetime)))
	}

	// Merging the two by time spares the plan a long sort.
	steps, unpublished := make([]scenarios.Step, 0, len(items)+asked), items
	publishUntil := func(at time.Duration) {
		for ; len(unpublished) > 0 && unpublished[0].at <= at; unpublished = unpublished[1:] {
			it := &unpublished[0]
			steps = append(steps, scenarios.Step{At: it.at, Do: "publish", Node: names[it.node], Item: it.name, Lifetime: it.lifetime, Size: it.size})
		}
	}
	for _, chunk := range chunks {
		if err := p.Interrupted(); err != nil {
			return nil, err
		}
		for _, query := range chunk {
			publishUntil(query.at)
			it := &items[query.item]
			steps = append(steps, scenarios.Step{At: query.at, Do: "query", Node: names[query.node], Item: it.name, Lifetime: q.patience(it, query.at)})
		}
	}
	publishUntil(math.MaxInt64)
	return steps, nil
}

func (q kind) patience(it *plannedItem, at time.Duration) time.Duration {
	return min(q.Lifetime/2, it.expires()-at)
}

func streams(p *workload.Plan, purpose string) []*rand.Rand {
	random := make([]*rand.Rand, len(p.Trace.Names))
	for node, name := range p.Trace.Names {
		random[node] = p.Settings.Seed.Stream(purpose, name)
	}
	return random
}

// ticks yields each node every period from a random phase after the warm-up, in order of time and then of node.
// It stops early if the plan is interrupted.
func ticks(p *workload.Plan, random []*rand.Rand, period time.Duration) iter.Seq2[int, time.Duration] {
	next, order := make([]units.Time, len(random)), make([]int, len(random))
	for node, r := range random {
		next[node], order[node] = units.Time(p.Warmup).Add(time.Duration(r.Int64N(int64(period)))), node
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(next[a], next[b]) })
	return func(yield func(int, time.Duration) bool) {
		for len(order) > 0 && p.Interrupted() == nil {
			for _, node := range order {
				if next[node] >= units.Time(p.Trace.Length) || !yield(node, time.Duration(next[node])) {
					return
				}
				next[node] = next[node].Add(period)
			}
		}
	}
}

// items follows section 7.1.1.
func (q kind) items(p *workload.Plan) []plannedItem {
	var items []plannedItem
	random := streams(p, "items")
	counts, busyUntil := make([]int, len(random)), make([]time.Duration, len(random))
	for node, at := range ticks(p, random, q.Lifetime) {
		r := random[node]
		if at < busyUntil[node] || r.Float64() >= q.GenerateProbability {
			continue
		}
		counts[node]++
		it := plannedItem{
			at: at, node: node, name: fmt.Sprintf("i%s.%d", p.Trace.Names[node], counts[node]), rank: r.Float64(),
			lifetime: time.Duration(min(float64(q.Lifetime)*(0.5+float64(r.Float64())), math.MaxInt64/2)),
			size:     units.Size(float64(q.Size) * (0.5 + float64(r.Float64()))),
		}
		items, busyUntil[node] = append(items, it), it.expires()
	}
	return items
}

// queries follows section 7.1.2: each half lifetime, a node asks for each live item with its Zipf probability.
func (q kind) queries(p *workload.Plan, items []plannedItem) (chunks [][]plannedQuery, count int) {
	const chunkLength = 1 << 16
	// A node's stream gives first whether it looks at each tick, and then what it asks for. Two copies read both parts side by side.
	whether, what := streams(p, "queries"), streams(p, "queries")
	for node := range ticks(p, what, q.Lifetime/2) {
		what[node].Float64()
	}
	var chunk []plannedQuery
	var alive []int
	made, weights := 0, workload.Zipf{Exponent: q.Zipf}
	for node, at := range ticks(p, whether, q.Lifetime/2) {
		if whether[node].Float64() >= q.QueryProbability {
			continue
		}
		for ; made < len(items) && items[made].at <= at; made++ {
			i, _ := slices.BinarySearchFunc(alive, items[made].rank, func(item int, rank float64) int { return cmp.Compare(items[item].rank, rank) })
			alive = slices.Insert(alive, i, made)
		}
		alive = slices.DeleteFunc(alive, func(item int) bool { return items[item].expires() <= at })
		for place, item := range alive {
			it := &items[item]
			if what[node].Float64() < weights.Probability(place, len(alive)) && it.node != node && q.patience(it, at) <= p.Trace.Length-at {
				chunk, count = append(chunk, plannedQuery{at, int32(node), int32(item)}), count+1
				if len(chunk) == chunkLength {
					chunks, chunk = append(chunks, chunk), make([]plannedQuery, 0, chunkLength)
				}
			}
		}
	}
	return append(chunks, chunk), count
}
