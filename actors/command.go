package actors

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// The commands that the emulator gives a node, through the clock.
type (
	// Boot starts a new instance of the scheme.
	Boot struct{}
	// Crash ends the instance. The node's own data survives, and its cache with KeepCache.
	Crash struct{ KeepCache bool }
	// Drain lowers the battery to a share of its capacity.
	Drain struct{ Level float64 }
	// Skew sets how far the node's clock is ahead.
	Skew struct{ Offset time.Duration }
	// Selfish sets whether the node takes only the data that its own user wants.
	Selfish struct{ On bool }
	// Issue passes an event to the scheme, after storing what the user made.
	Issue struct {
		Event schemes.Event
		Made  []schemes.Data
	}
)

// The facts that a node reports beside its scheme's.
type (
	// Holding gives the areas that hold some data now. It is reported by pointer, and reused after the step.
	Holding struct {
		Data  schemes.Data
		Areas schemes.Area
	}
	// Carried says that own or cached data has been set aside for a peer, which need not change its areas.
	// It is reported by pointer.
	Carried schemes.Key
	// Fragment gives the bytes of unfinished data that are kept; 0 once they are gone.
	Fragment struct {
		Key   schemes.Key
		Bytes schemes.Size
	}
	// Refusal says that the transit area had no room for some data.
	Refusal struct{ Key schemes.Key }
	// Exhausted says that a running node has found its battery empty. With [clock.Batteries] the clock knows as well.
	Exhausted struct{}
	// Panicked says that the scheme panicked.
	Panicked struct{ Event, Reason, Stack string }
)
