// Package scenarios loads scenario files and expands them into runs.
package scenarios

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Settings is everything that decides one run, with the defaults filled in.
type Settings struct {
	Trace    Trace
	Link     Link
	Buffer   SizeRange
	Transit  units.Size
	Battery  SizeRange
	Warmup   units.Span
	Workload Workload
	Faults   []Fault
	// Shuffle, unless 0, picks another order for the events that reach a node at one instant.
	Shuffle uint64
	// Calm, unless zero, is the time from which the network is well connected and
	// free of faults. The run then ends with the liveness checks.
	Calm   units.Span
	Scheme Scheme
	Seed   units.Seed
}

// DefaultTransit is far above what the papers' workloads put in transit.
const DefaultTransit = 10 * units.Gigabyte

// Link is the radio that all nodes have.
type Link struct {
	Rate    units.Rate    `key:"rate" above:"0b/s" doc:"speed in each direction of a contact, or unlimited"`
	Latency time.Duration `key:"latency" above:"0s" doc:"time from the sending of a byte to its arrival"`
}

// SizeRange gives each node a size drawn uniformly from Min to Max.
type SizeRange struct {
	Min units.Size `key:"min" doc:"smallest size"`
	Max units.Size `key:"max" doc:"largest size"`
}

// Scheme is one entry of a scenario's schemes.
type Scheme struct {
	Label      string
	Definition schemes.Definition
	Params     schemes.Params
}
