// Package traces reads, normalises, describes and generates contact traces.
//
// It is for users. Get a [Trace] from [Load], [Read], [New] or [Generate], and look at it with [Describe].
// [ParseRange] and [Report.SuggestedMinDuration] are the engine's: they serve its loader and its commands.
package traces

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// NodeID is an index into [Trace.Names].
type NodeID int32

// Contact is the interval [Start, End) in which two nodes are in range.
// Times are offsets from [Trace.Origin], and A < B.
type Contact struct {
	A, B       NodeID
	Start, End time.Duration
}

// Trace is a normalised trace. Runs share one, so nobody may change it.
type Trace struct {
	// Names spells each node as the file does, in natural order (p2 before p10).
	Names []string
	// Contacts is sorted by Start, A and B. No two of a pair overlap or touch.
	Contacts []Contact
	// Origin is the file's own time at offset 0, the start of the first contact.
	Origin time.Duration
	// Length is the offset at which the trace ends.
	Length time.Duration

	// rates runs beside Contacts, or is nil if no contact has a rate.
	rates []units.Rate
}
