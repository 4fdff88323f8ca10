package scenarios

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// FaultKind names a kind of fault.
type FaultKind string

// The kinds of fault.
const (
	Crash     FaultKind = "crash"
	Drain     FaultKind = "drain"
	Loss      FaultKind = "loss"
	Duplicate FaultKind = "duplicate"
	Delay     FaultKind = "delay"
	Corrupt   FaultKind = "corrupt"
	Cut       FaultKind = "cut"
	Partition FaultKind = "partition"
	ClockSkew FaultKind = "clock-skew"
	Selfish   FaultKind = "selfish"
)

// Fault is one entry of a scenario's faults. [FaultKinds] says which keys each kind takes.
type Fault struct {
	Kind         FaultKind     `key:"kind" doc:"the kind of fault"`
	At           units.Span    `key:"at" doc:"when it strikes"`
	Until        units.Span    `key:"until" doc:"when it stops; by default it lasts"`
	Nodes        string        `key:"nodes" as:"list" doc:"names and ranges, random, or role:NAME; resolved when it strikes"`
	Count        int           `key:"count" min:"0" doc:"strike only this many of the nodes, chosen at random"`
	RestartAfter time.Duration `key:"restart_after" min:"0s" doc:"time until the node runs again; by default it stays down"`
	KeepCache    bool          `key:"keep_cache" doc:"whether the cache survives the crash"`
	Level        float64       `key:"level" min:"0" max:"1" doc:"share of the battery that is left"`
	Probability  float64       `key:"probability" min:"0" max:"1" doc:"chance for each frame or contact"`
	Message      string        `key:"message" doc:"only messages of this type"`
	Nth          int           `key:"nth" min:"1" doc:"strike once, at the matching frame with this number; a cut or a crash comes just after it"`
	Delay        time.Duration `key:"delay" min:"0s" doc:"longest extra time that a frame takes"`
	Offset       time.Duration `key:"offset" doc:"how far the clock is ahead, or behind if negative"`
}

// FaultInfo describes one kind of fault.
type FaultInfo struct {
	Summary  string
	Defaults Fault
	// Keys lists the keys that the kind takes beside "kind", and Required those that it needs.
	Keys, Required []string
}

// FaultKinds lists the kinds of fault.
func FaultKinds() []FaultInfo {
	keys := func(more ...string) []string { return append([]string{"at", "nodes", "count"}, more...) }
	frames := keys("until", "probability", "message", "nth")
	return []FaultInfo{
		{"a node goes down and loses its timers and tables", Fault{Kind: Crash}, keys("restart_after", "keep_cache", "nth", "message", "until"), []string{"at", "nodes"}},
		{"a node's battery drops to a level", Fault{Kind: Drain, Level: 0.05}, keys("level"), []string{"at", "nodes"}},
		{"frames are lost", Fault{Kind: Loss, Probability: 0.1}, frames, nil},
		{"frames arrive twice", Fault{Kind: Duplicate, Probability: 0.1}, frames, nil},
		{"frames arrive late, and so out of order", Fault{Kind: Delay, Probability: 0.1, Delay: time.Second}, keys("until", "probability", "message", "nth", "delay"), nil},
		{"frames are damaged, and fail their checksum", Fault{Kind: Corrupt, Probability: 0.1}, frames, nil},
		{"contacts end early", Fault{Kind: Cut, Probability: 0.1}, frames, nil},
		{"the nodes have no contact with the others", Fault{Kind: Partition}, keys("until"), []string{"nodes"}},
		{"the nodes' clocks are wrong", Fault{Kind: ClockSkew}, keys("until", "offset"), []string{"nodes", "offset"}},
		{"the nodes serve their own users, but take no data for others", Fault{Kind: Selfish}, keys("until"), []string{"nodes"}},
	}
}
