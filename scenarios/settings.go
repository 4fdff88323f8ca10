// Package scenarios loads scenario files and expands them into runs.
//
// It is for users. [Load] and [Parse] give a [Scenario], each of whose runs has its [Settings]; most other types are parts of those.
// [FaultKinds], [WorkloadKinds], [Scenario.Locate], [Scenario.Sets], [Settings.Audited] and [Trace.Key]
// are the engine's: they serve its runs, listings and messages.
package scenarios

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Settings is everything that decides one run, with the defaults filled in.
// A tagged field is a top-level key of a scenario.
type Settings struct {
	Trace    Trace      `key:"trace" doc:"where the contacts come from"`
	Link     Link       `key:"link" doc:"the radio that nodes have"`
	Buffer   SizeRange  `key:"buffer" doc:"each node's cache: a size, a range or unlimited"`
	Transit  units.Size `key:"transit" words:"auto shared" doc:"each node's room for data that is partly received or carried for others: auto, shared, a size or unlimited"`
	Battery  SizeRange  `key:"battery" doc:"the traffic that a full battery lasts for: a size, a range or unlimited"`
	Groups   []Group    `key:"groups" doc:"nodes with their own buffer, battery or rate"`
	Warmup   units.Span `key:"warmup" doc:"time before the workload starts"`
	Workload Workload
	Faults   []Fault
	// Shuffle, unless 0, picks another order for the events that reach a node at one instant.
	Shuffle uint64 `key:"shuffle" doc:"another order for simultaneous events"`
	// Calm, unless zero, is the time from which the network is well connected and
	// free of faults. The run then ends with the liveness checks.
	Calm   units.Span `key:"calm" doc:"time from which the network is well connected and free of faults"`
	Checks Checks     `key:"checks" oneof:"auto all basic" doc:"whether to make the protocol checks; auto does with listed contacts or a calm phase"`
	Scheme Scheme
	Seed   units.Seed
}

// DefaultTransit is what [AutoTransit] gives a node with an unlimited buffer.
const DefaultTransit = 10 * units.Gigabyte

// The values of [Settings.Transit] that are not sizes.
const (
	// AutoTransit gives a node with a finite buffer room for two of the workload's largest items.
	AutoTransit units.Size = -1 - iota
	// SharedTransit makes cache and transit area one budget, the buffer.
	SharedTransit
)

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
