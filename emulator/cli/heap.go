package cli

import (
	"os"
	"runtime/debug"

	"github.com/dtnemu/dtnemu/traces"
)

// About what the heap grows to: in a run on the papers' traces, and for each node of a large one.
const (
	smallHeap   = 128 << 20
	heapPerNode = 256 << 10
	largestHeap = 3 << 30
)

// About the least that a run takes: at all, for each contact until the heap is reused, and for each node.
const (
	leastHeap       = 32 << 20
	leastPerContact = 1 << 10
	leastPerNode    = 24 << 10
)

// gcPercent returns how much garbage may add to the heap of a run on so many nodes before it is collected.
func gcPercent(nodes int) int {
	switch {
	case nodes >= 50_000:
		return 60 // memory runs out before time does
	case nodes >= 1_000 && nodes <= 20_000:
		return 200 // a collection has much to go through, and memory is still plentiful
	}
	return 100
}

// prepareHeap tunes a new process's heap. The caller keeps the ballast alive.
//
// A run's live heap is a few megabytes, and its garbage hundreds. The ballast is never
// touched. It makes collections rare there and, unlike a higher GOGC, costs a large run nothing.
func prepareHeap() (ballast []byte) {
	limitHeap(addressRoom, os.DirFS("/"))
	if heapLimit() < smallHeap {
		return nil // it would take the room that it is meant to fill with garbage
	}
	return make([]byte, 32<<20)
}

// hugePages holds the addresses of the pieces of heap that are to have huge pages. Slices would keep those from being freed.
type hugePages []uintptr

// prepareSmallHeap tunes it for reading a trace, and for runs on one like the papers'.
func prepareSmallHeap() hugePages {
	small := preferHugePages(smallHeap)
	small.supply(leastHeap)
	return small
}

// prepareHeapFor tunes it further for runs on such a trace, which are about to begin.
func prepareHeapFor(trace traces.Stats, small hugePages) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent(trace.Nodes))
	}
	if size := min(int64(trace.Nodes)*heapPerNode, largestHeap); size > 2*smallHeap {
		preferHugePages(size).supply(int64(trace.Nodes) * leastPerNode)
	} else {
		small.supply(min(int64(trace.Contacts)*leastPerContact, smallHeap*3/4))
	}
}
