package scenarios

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Refresh is the workload of the refreshing paper's section 5.1.
type Refresh struct {
	Lifetime        time.Duration   `key:"lifetime" above:"0s" max:"10y" doc:"time for which a copy stays valid after it was received or refreshed"`
	TransferTime    time.Duration   `key:"transfer_time" above:"0s" max:"1y" doc:"contact time that one update needs; its size is this times link.rate"`
	UpdateIntervals []time.Duration `key:"update_intervals" above:"0s" max:"10y" doc:"mean time between updates, for each item, the most popular first"`
	Size            units.Size      `key:"size" min:"1B" max:"1000GB" doc:"size of a whole copy; the paper treats the first copy as free"`
	Zipf            float64         `key:"zipf" min:"0" doc:"exponent of the items' popularity"`
}

// Kind implements [WorkloadParams].
func (Refresh) Kind() schemes.Workload { return schemes.Refresh }

func refreshKind() WorkloadKind {
	const centihour = time.Hour / 100
	return WorkloadKind{
		Summary: "sources update their items, and the cached copies must follow",
		Defaults: Refresh{
			Lifetime: 7 * time.Hour, TransferTime: 20 * time.Minute, Size: units.Kilobyte, Zipf: 1,
			UpdateIntervals: []time.Duration{1003 * centihour, 760 * centihour, 1155 * centihour, 1191 * centihour},
		},
		Warmup: units.Span{Percent: 20},
		Buffer: SizeRange{Min: units.Unlimited, Max: units.Unlimited},
		// An update is hundreds of megabytes, so that the usual room would decide the results.
		Transit: units.Unlimited,
	}
}
