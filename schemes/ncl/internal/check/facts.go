package check

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// The facts that nodes report in every run. Logs show them.
type (
	// Nominated is the metric that a node broadcasts.
	Nominated struct{ Metric float64 }
	// Chosen is a node's roster, from its selection on.
	Chosen struct{ Seats model.Roster }
	// Succeeded is the start of a location's next epoch: a takeover if the old central node is suspected, else a handover.
	Succeeded struct {
		Old       model.Seat
		Successor schemes.NodeID
		Suspected bool
	}
	// Watching is the silence that a backup has settled on, where suspect_after gives none.
	Watching struct {
		Location model.Location
		Limit    time.Duration
	}
	// Released comes just before a node deletes a cached item: a peer has confirmed it, or it is dropped.
	Released struct {
		Item schemes.ItemID
		To   schemes.NodeID
		// Replaced is false for a push.
		Replaced bool
	}
)
