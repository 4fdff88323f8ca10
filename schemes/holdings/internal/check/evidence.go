// Package check has the protocol checks of package holdings.
package check

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// Summary is what a frame says.
type Summary struct {
	Version uint32
	Entries []Entry
}

// Entry is data that a node holds, with its scheme's tag.
type Entry struct {
	schemes.Data
	Tag uint32
}

// Refreshing is the fact that a node asks again for the summaries that have reached an age.
type Refreshing struct{ Age time.Duration }

// Showing comes before a summary. It is all the stored data that the scheme does not hide, which no frame says.
type Showing []Entry

// Heard is the fact that a node gives its scheme a peer's summary.
type Heard struct{ Peer schemes.NodeID }

// Striking is the fact that a node takes data off a peer's summary.
type Striking struct {
	Peer schemes.NodeID
	Key  schemes.Key
}

// BoardAtRest is the summaries that a node has, when they have changed.
type BoardAtRest []Kept

// Kept describes one of those.
type Kept struct {
	Peer    schemes.NodeID
	Version uint32
	Entries int
}
