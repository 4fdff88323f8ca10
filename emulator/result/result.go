// Package result holds what one run produces. All of it survives a round trip through JSON.
//
// It is for users who make runs from Go. Begin at [Run].
package result

import (
	"fmt"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Run is the outcome of one run. Its times are offsets from the trace's origin.
type Run struct {
	// Metrics begins with requests, answered, success_ratio, delay_mean_s,
	// bound_ratio, copies_mean, control_bytes and data_bytes; the other general
	// metrics, the workload's and the scheme's follow. A failed run has none.
	Metrics []schemes.Metric `json:"metrics,omitempty"`
	// Digest hashes every delivered frame.
	Digest string `json:"digest"`
	// Violations holds the broken checks. The first instant with one ends the run.
	Violations []Violation `json:"violations,omitempty"`
	// Notices holds what the user should know of a run that did not fail.
	Notices  []string  `json:"notices,omitempty"`
	Requests []Request `json:"requests,omitempty"`
	Timeline []Sample  `json:"timeline,omitempty"`
	Marks    []Mark    `json:"marks,omitempty"`
	Stays    []Stay    `json:"stays,omitempty"`
	Nodes    []Load    `json:"nodes,omitempty"`
	Coverage Coverage  `json:"coverage"`
}

// Failed reports whether a check was violated or a scheme panicked.
func (r *Run) Failed() bool { return len(r.Violations) > 0 }

// Metric finds a metric's value by name.
func (r *Run) Metric(name string) (value float64, exists bool) {
	for _, m := range r.Metrics {
		if m.Name == name {
			return m.Value, m.Exists
		}
	}
	return 0, false
}

// Violation is a broken check. A panic is one of the check "no-panic".
type Violation struct {
	Check   string     `json:"check"`
	Node    string     `json:"node,omitempty"`
	At      units.Time `json:"at"`
	Message string     `json:"message"`
	Stack   string     `json:"stack,omitempty"`
}

// String names the node, the time and the check.
func (v Violation) String() string {
	if v.Node == "" {
		return fmt.Sprintf("at %v: %s (check %s)", v.At, v.Message, v.Check)
	}
	return fmt.Sprintf("node %s at %v: %s (check %s)", v.Node, v.At, v.Message, v.Check)
}

// Request is a query, a download, a due refresh or a message.
type Request struct {
	Name string `json:"name"`
	// Node is where the data has to arrive.
	Node string `json:"node"`
	// ID is the id that the scheme was given, if any.
	ID       schemes.RequestID `json:"id,omitempty"`
	Item     schemes.ItemID    `json:"item"`
	Created  units.Time        `json:"created"`
	Deadline units.Time        `json:"deadline"`
	// Answered is [units.Never] if it was not.
	Answered units.Time `json:"answered"`
	// Possible is whether it lies within the bound.
	Possible bool `json:"possible"`
	// FetchPossible is whether a flood from a query's node reaches the source, and one from there comes back, in time.
	FetchPossible bool `json:"fetch_possible,omitempty"`
	// Outcome is empty if the run failed first, or was made by a version without outcomes.
	Outcome Outcome `json:"outcome,omitempty"`
	// AnsweredBy is the node where the data last rested; for a message or an update, the last to pass it on.
	AnsweredBy string `json:"answered_by,omitempty"`
	ItemName   string `json:"item_name,omitempty"`
	Source     string `json:"source,omitempty"`
}

// Sample is the state of a run at one time. All samples of a run have the same names.
type Sample struct {
	At     units.Time       `json:"at"`
	Values []schemes.Metric `json:"values"`
}

// Mark is an event on the timeline: a fault that struck, or something that the scheme's monitor saw.
type Mark struct {
	At units.Time `json:"at"`
	// Node is empty for a fault that struck all nodes.
	Node  string `json:"node,omitempty"`
	What  string `json:"what"`
	Fault bool   `json:"fault,omitempty"`
}

// Load is one node's share of the work.
type Load struct {
	Node        string     `json:"node"`
	Sent        units.Size `json:"sent"`
	Received    units.Size `json:"received"`
	CachePeak   units.Size `json:"cache_peak"`
	TransitPeak units.Size `json:"transit_peak"`
	// Battery is the share left at the end, 1 for an unlimited one that was not drained.
	Battery float64 `json:"battery"`
	Running bool    `json:"running"`
	// Roles lists the roles that the node held at any time.
	Roles []schemes.Role `json:"roles,omitempty"`
}

// Coverage says what a run exercised. Entries with a count of zero are included.
type Coverage struct {
	Messages []Count `json:"messages,omitempty"`
	Checks   []Count `json:"checks,omitempty"`
	Faults   []Count `json:"faults,omitempty"`
	// Rarities holds the rare states, in a run that makes the protocol checks.
	Rarities []Count `json:"rarities,omitempty"`
	// Spared holds each reason why a request of the calm phase did not have to be answered.
	Spared []Count `json:"spared,omitempty"`
}

// Count is how often something happened.
type Count struct {
	Name  string `json:"name"`
	Count int64  `json:"count"`
}
