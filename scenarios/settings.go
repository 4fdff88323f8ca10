// Package scenarios loads scenario files and expands them into runs.
package scenarios

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Settings is everything that decides one run, with the defaults filled in.
// A tagged field is a top-level key of a scenario.
type Settings struct {
	Trace    Trace      `key:"trace" doc:"where the contacts come from"`
	Link     Link       `key:"link" doc:"the radio that all nodes have"`
	Buffer   SizeRange  `key:"buffer" doc:"each node's cache: a size, a range or unlimited"`
	Transit  units.Size `key:"transit" doc:"each node's room for partly received and unconfirmed data"`
	Battery  SizeRange  `key:"battery" doc:"the traffic that a full battery lasts for: a size, a range or unlimited"`
	Warmup   units.Span `key:"warmup" doc:"time before the workload starts"`
	Workload Workload
	Faults   []Fault
	// Shuffle, unless 0, picks another order for the events that reach a node at one instant.
	Shuffle uint64 `key:"shuffle" doc:"another order for simultaneous events"`
	// Calm, unless zero, is the time from which the network is well connected and
	// free of faults. The run then ends with the liveness checks.
	Calm   units.Span `key:"calm" doc:"time from which the network is well connected and free of faults"`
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
	Min units.Size `key:"min" short:"true" doc:"smallest size"`
	Max units.Size `key:"max" short:"true" doc:"largest size"`
}

// Scheme is one entry of a scenario's schemes.
type Scheme struct {
	Label      string
	Definition schemes.Definition
	Params     schemes.Params
}
