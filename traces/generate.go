package traces

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Model describes a synthetic trace. Zero fields take the model's defaults.
type Model struct {
	// Name is conference (the default), campus or poisson.
	Name     string
	Nodes    int
	Duration time.Duration
	Seed     units.Seed
}

// resolve fills in the defaults and checks the model.
func (m Model) resolve() (Model, error) {
	m.Name = cmp.Or(strings.ToLower(m.Name), "conference")
	h, ok := habitsOf(m.Name)
	if !ok {
		return m, unknownName("model", m.Name, "conference", "campus", "poisson")
	}
	m.Nodes, m.Duration, m.Seed = cmp.Or(m.Nodes, h.nodes), cmp.Or(m.Duration, h.duration), cmp.Or(m.Seed, 1)
	switch {
	case m.Nodes < 2 || m.Nodes > MaxNodes:
		return m, fmt.Errorf("nodes is %d, but must lie between 2 and the limit of %d", m.Nodes, MaxNodes)
	case m.Duration < time.Second || m.Duration > maxLength:
		return m, errors.New("duration must lie between 1s and the limit of 100 years")
	}
	if expected := h.expectedContacts(m); expected > MaxContacts {
		return m, fmt.Errorf("%d nodes over %s would make about %.0f million contacts, and the limit is %d million",
			m.Nodes, units.FormatDuration(m.Duration), expected/1e6, MaxContacts/1_000_000)
	}
	return m, nil
}

// Generate makes a trace whose nodes are named 1 to N. It starts with a contact, on a Monday at 9:00.
func Generate(m Model) (*Trace, error) {
	m, err := m.resolve()
	if err != nil {
		return nil, err
	}
	g := generator{rng: m.Seed.Stream("trace", m.Name), length: m.Duration}
	g.habits, _ = habitsOf(m.Name)
	g.populate(m.Nodes)
	if err := g.meetAll(); err != nil {
		return nil, err
	}
	t, err := g.records.normalise(Options{}, new(Report))
	if err != nil {
		return nil, err
	}
	t.Length = m.Duration
	return t, nil
}

type generator struct {
	habits
	rng     *rand.Rand
	length  time.Duration
	records records
	// Seats 0 to n-1 are dealt to the nodes at random, so that a name says nothing about a node.
	// A community, or a crowd, is a run of seats.
	seated []int
	weight []float64 // by seat, at most 1
}

func (g *generator) populate(n int) {
	g.seated, g.weight = g.rng.Perm(n), make([]float64, n)
	// Quantiles in place of draws keep the inequality the same for every seed.
	top := portable.NormalQuantile(0.99)
	for seat, rank := range g.rng.Perm(n) {
		z := portable.NormalQuantile((float64(rank) + 0.5) / float64(n))
		g.weight[seat] = portable.Exp(g.inequality * (min(z, top) - top))
		g.records.names = append(g.records.names, strconv.Itoa(seat+1))
	}
}

// meetAll draws encounters from a Poisson process whose rate changes by the hour.
func (g *generator) meetAll() error {
	perHour := g.encountersPerHour(len(g.seated))
	wait := 0.0 // until the next encounter, in expected encounters
	for hour := time.Duration(0); hour < g.length; hour += time.Hour {
		rate := float64(perHour * g.activity(hour))
		for ; wait < rate; wait += portable.Exponential(g.rng) {
			if err := g.meet(hour + time.Duration(wait/rate*3600)*time.Second); err != nil {
				return err
			}
		}
		wait -= rate
	}
	return nil
}

// meet adds one encounter: a burst of contacts between two nodes that drift in and out of range.
func (g *generator) meet(at time.Duration) error {
	n := len(g.seated)
	first := g.pick(0, n, -1)
	low, high := 0, n
	switch u := g.rng.Float64(); {
	case u < g.inCommunity:
		low, high = groupOf(first, n, g.communitySize)
	case u < g.inCommunity+g.inCrowd:
		low, high = groupOf(first, n, g.crowdSize)
	}
	a, b := NodeID(g.seated[first]), NodeID(g.seated[g.pick(low, high, first)])
	for at < g.length {
		end := min(at+g.contact.draw(g.rng), g.length)
		if err := g.records.add(Contact{a, b, at, end}); err != nil {
			return err
		}
		if g.rng.Float64()*g.burst < 1 {
			break
		}
		at = end + g.gap.draw(g.rng)
	}
	return nil
}

// pick draws a seat in [low, high) by its weight.
func (g *generator) pick(low, high, except int) int {
	for {
		if seat := low + g.rng.IntN(high-low); seat != except && g.rng.Float64() < g.weight[seat] {
			return seat
		}
	}
}

// groupOf splits n seats evenly into groups of at least size, and returns the one that holds seat.
func groupOf(seat, n, size int) (low, high int) {
	groups, seats := int64(max(1, n/size)), int64(n)
	group := int64(seat) * groups / seats
	return int((group*seats + groups - 1) / groups), int(((group+1)*seats + groups - 1) / groups)
}
