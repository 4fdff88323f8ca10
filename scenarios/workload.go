package scenarios

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Workload is what the nodes' users do.
type Workload struct {
	Params WorkloadParams
	// Script, unless nil, takes the place of the steps that Params would generate.
	Script []Step
}

// WorkloadParams is the parameter struct of one kind of workload.
type WorkloadParams interface {
	Kind() schemes.Workload
}

// Step is one act of a user. Each workload has its own verbs, and says which fields they use.
type Step struct {
	At       time.Duration `key:"at" min:"0s" doc:"offset from the first contact"`
	Do       string        `key:"do" doc:"the workload's verb, such as publish, query or send"`
	Node     string        `key:"node" doc:"the node that acts"`
	Item     string        `key:"item" doc:"a name for the item or message"`
	To       string        `key:"to" doc:"a message's destination"`
	Size     units.Size    `key:"size" doc:"size of the item or message"`
	Lifetime time.Duration `key:"lifetime" min:"0s" doc:"time until the item expires or the request is given up"`
	Interval time.Duration `key:"interval" min:"0s" doc:"mean time between an item's updates"`
}

// Messages is the workload in which nodes send messages to each other.
type Messages struct {
	TTL   time.Duration `key:"ttl" above:"0s" doc:"time in which a message must arrive"`
	File  string        `key:"file" as:"path" doc:"messages as The ONE's 'time C id from to size' lines, in the trace's own time"`
	Count int           `key:"count" min:"1" max:"10000000" doc:"messages between random pairs, if there is no file"`
	Size  units.Size    `key:"size" min:"1B" max:"1000GB" doc:"size of each message, if there is no file"`
}

// Kind implements [WorkloadParams].
func (Messages) Kind() schemes.Workload { return schemes.Messages }

// Queries is the workload of the NCL paper's section 7.1.
type Queries struct {
	Lifetime            time.Duration `key:"lifetime" above:"0s" doc:"mean lifetime of an item; a query has half of it"`
	Size                units.Size    `key:"size" min:"2B" max:"1000GB" doc:"mean size of an item"`
	GenerateProbability float64       `key:"generate_probability" above:"0" max:"1" doc:"chance per lifetime that a node with no live item makes one"`
	Zipf                float64       `key:"zipf" min:"0" doc:"exponent of the items' popularity"`
	QueryProbability    float64       `key:"query_probability" above:"0" max:"1" doc:"chance per half lifetime that a node considers querying"`
}

// Kind implements [WorkloadParams].
func (Queries) Kind() schemes.Workload { return schemes.Queries }

// WorkloadKind describes one value of workload.kind.
type WorkloadKind struct {
	Summary  string
	Defaults WorkloadParams
	Warmup   units.Span
	Buffer   SizeRange
	// Transit, unless 0, takes the place of [DefaultTransit].
	Transit units.Size
}

// WorkloadKinds lists the workloads with their defaults.
func WorkloadKinds() []WorkloadKind {
	unlimited := SizeRange{Min: units.Unlimited, Max: units.Unlimited}
	return []WorkloadKind{
		{
			Summary: "nodes publish items and query those of others",
			Defaults: Queries{
				Lifetime: 3 * time.Hour, Size: 100 * units.Megabit,
				GenerateProbability: 0.2, Zipf: 1, QueryProbability: 1,
			},
			Warmup: units.Span{Percent: 50},
			Buffer: SizeRange{Min: 200 * units.Megabit, Max: 600 * units.Megabit},
		},
		downloadKind(),
		refreshKind(),
		{
			Summary:  "nodes send messages to each other",
			Defaults: Messages{TTL: 6 * time.Hour, Count: 1000, Size: units.Kilobyte},
			Buffer:   unlimited,
		},
	}
}
