package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// The facts that nodes report in every run.
type (
	// OwnVote is a vote that a node gives itself, which no message shows.
	OwnVote struct{ Weight model.Weight }
	// Updated is the outcome of an update.
	Updated struct {
		Score       model.Weight
		Ratio       float64
		Rewarded    bool
		Probability float64
		Neighbours  int
		// TablePeak is the most neighbours that the node has held at once.
		TablePeak int
	}
)

// The evidence that nodes tell the witness.
type (
	// Booted is a new instance of either scheme.
	Booted struct {
		// Capacity is the cache's, and OneBudget whether the transit area shares it.
		Capacity  schemes.Size
		OneBudget bool
	}
	// Relay is the node's decision whether a peer may relay a copy that has made some hops.
	Relay struct {
		Hops           int32
		Predictability float64
		Allowed        bool
	}
	// Electing is the end of the baseline's warm-up.
	Electing struct{}
	// Listed is the neighbours in a node's table at rest, when they have changed.
	Listed []schemes.NodeID
)
