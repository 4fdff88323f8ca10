package scenarios

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Download is the workload of the DAC paper's section IV-A.
type Download struct {
	Deadline      time.Duration `key:"deadline" above:"0s" doc:"time in which a download must be complete"`
	Packets       int           `key:"packets" min:"1" max:"256" doc:"native packets of an item"`
	PacketSize    units.Size    `key:"packet_size" min:"1B" max:"1000GB" doc:"size of a packet; a contact must carry it whole"`
	Items         int           `key:"items" min:"1" max:"1000" doc:"items at the access point, all equally popular"`
	Interval      time.Duration `key:"interval" above:"0s" doc:"time between two requests in the whole network"`
	Until         units.Span    `key:"until" doc:"no request is made from this time on"`
	Requesters    string        `key:"requesters" oneof:"all largest-community" doc:"the nodes among which each requester is drawn"`
	CommunityRate float64       `key:"community_rate" above:"0" doc:"contacts a second that join two nodes, in finding the largest community"`
	AccessPoint   AccessPoint   `key:"access_point" doc:"a node of the trace, or the contact rates of an added one"`
}

// AccessPoint is the source of a download's items.
type AccessPoint struct {
	Node    string  `key:"node" short:"true" doc:"a node of the trace; by default one is added"`
	MinRate float64 `key:"min_rate" above:"0" doc:"fewest contacts a second that a node has with an added access point"`
	MaxRate float64 `key:"max_rate" above:"0" doc:"most contacts a second that a node has with an added access point"`
}

// Kind implements [WorkloadParams].
func (Download) Kind() schemes.Workload { return schemes.Download }

// downloadKind has the paper's values for Infocom06, whose devices scanned every 120 s.
func downloadKind() WorkloadKind {
	return WorkloadKind{
		Summary: "nodes download an item of many packets from an access point",
		Defaults: Download{
			Deadline: 10_000 * time.Second, Packets: 32, Items: 1,
			PacketSize: 31 * units.Megabyte, // the default link carries 31.5 MB in one scan period
			Interval:   50 * 120 * time.Second, Until: units.Span{Percent: 83.33},
			Requesters: "all", CommunityRate: 9e-5,
			AccessPoint: AccessPoint{MinRate: 3.6e-5, MaxRate: 1.2e-4},
		},
		Warmup: units.Span{Percent: 25},
		Buffer: SizeRange{Min: units.Unlimited, Max: units.Unlimited},
	}
}
