package result

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Outcome says how a request was answered, or why it was not.
// A holder is a node that has the item as its own or in its cache; of a message, any node with a copy.
type Outcome string

// The outcomes of an answered request.
const (
	// Cached means that the node had the item as its own or in its cache.
	Cached Outcome = "cached"
	// InTransit means that the node had the data in its transit area.
	InTransit Outcome = "in_transit"
	// FromSource means that the item's source answered; for a message or an update, in one hop.
	FromSource Outcome = "from_source"
	// FromCache means that another node answered from its cache.
	FromCache Outcome = "from_cache"
	// Relayed means that a message or an update came from a node other than its source.
	Relayed Outcome = "relayed"
)

// The outcomes of an unanswered request.
const (
	// Late means that the data was on its way, or within reach, and did not arrive in time.
	Late Outcome = "late"
	// Silent means that the request reached a holder, and no holder sent the item.
	Silent Outcome = "silent"
	// NoHolder means that the request, or the node that waits for a message or an update, reached no holder.
	NoHolder Outcome = "no_holder"
	// AboveParent means that the update never reached the node's parent.
	AboveParent Outcome = "above_parent"
	// Dropped means that every copy of a message was given up, or the copy that was to be refreshed.
	Dropped Outcome = "dropped"
	// MetNobody means that the requester had no link before the deadline.
	MetNobody Outcome = "met_nobody"
	// Crashed means that the requester went down, a node that had the data, or every peer that it would have met.
	Crashed Outcome = "crashed"
	// Impossible means that the request lies outside the bound.
	Impossible Outcome = "impossible"
)

// Outcomes lists those that a workload's requests can have, the answered ones first.
func Outcomes(w schemes.Workload) []Outcome {
	switch w {
	case schemes.Messages:
		return []Outcome{FromSource, Relayed, Late, NoHolder, Dropped, Crashed, Impossible}
	case schemes.Refresh:
		return []Outcome{InTransit, FromSource, Relayed, Late, NoHolder, AboveParent, Dropped, Crashed, Impossible}
	}
	return []Outcome{Cached, InTransit, FromSource, FromCache, Late, Silent, NoHolder, MetNobody, Crashed, Impossible}
}

// Answered reports whether the outcome is that of an answered request.
func (o Outcome) Answered() bool {
	return o == Cached || o == InTransit || o == FromSource || o == FromCache || o == Relayed
}

// Metric returns the name of the metric that is the outcome's share of the requests.
func (o Outcome) Metric() string { return "outcome_" + string(o) }

// Stay is one unbroken time of a node in a role.
type Stay struct {
	Node string       `json:"node"`
	Role schemes.Role `json:"role"`
	// Group is empty unless the scheme reports [schemes.RoleGroups].
	Group string     `json:"group,omitempty"`
	From  units.Time `json:"from"`
	// Until is the run's end for a stay that lasted.
	Until units.Time `json:"until"`
	// Began is the monitor's mark that led to a stay in the scheme's first role, such as "takeover".
	Began string `json:"began,omitempty"`
	Ended Ending `json:"ended,omitempty"`
}

// Ending says why a stay ended. It is empty for one that lasted until the run's end.
type Ending string

// The endings.
const (
	Left     Ending = "left"
	WentDown Ending = "crash"
)
