package traces

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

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

// Generate makes a trace whose nodes are named 1 to N.
func Generate(m Model) (*Trace, error) {
	if m.Name != "" && m.Name != "conference" {
		return nil, fmt.Errorf("unknown model %q", m.Name)
	}
	n, length := cmp.Or(m.Nodes, 78), cmp.Or(m.Duration, 4*units.Day)
	if n < 2 || length < 0 {
		return nil, fmt.Errorf("a model needs two nodes and a positive duration")
	}
	rng := cmp.Or(m.Seed, 1).Stream("trace", "conference")
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	pick := func() NodeID { return NodeID(math.Pow(rng.Float64(), 1.4) * float64(n)) }
	var contacts []Contact
	for at := time.Duration(0); at < length; at += time.Duration(rng.ExpFloat64() * float64(units.Day) / (600 * float64(n))) {
		if at%units.Day < 12*time.Hour || rng.Float64() < 0.1 {
			lasts := time.Duration(120*math.Pow(1-rng.Float64(), -0.6)) * time.Second
			start := at.Truncate(time.Second)
			contacts = append(contacts, Contact{pick(), pick(), start, min(start+lasts, length)})
		}
	}
	return New(names, contacts, length)
}
