package ncl

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// The facts that nodes report to the monitor.
type (
	// nominated is the metric that a node broadcasts.
	nominated struct{ Metric float64 }
	// chosen is a node's roster, from its selection on.
	chosen struct{ Seats roster }
	// succeeded is the start of a location's next epoch: a takeover if the old central node is suspected, else a handover.
	succeeded struct {
		Old       seat
		Successor schemes.NodeID
		Suspected bool
	}
	// watching is the silence that a backup has settled on, where suspect_after gives none.
	watching struct {
		Location location
		Limit    time.Duration
	}
	// released comes just before a node deletes a cached item: a peer has confirmed it, or it is dropped.
	released struct {
		Item schemes.ItemID
		To   schemes.NodeID
		// Replaced is false for a push.
		Replaced bool
	}
)
