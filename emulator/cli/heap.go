package cli

import (
	"os"
	"runtime/debug"
)

// About what the heap grows to: in a run on the papers' traces, and for each node of a large one.
const (
	smallHeap   = 128 << 20
	heapPerNode = 256 << 10
	largestHeap = 3 << 30
)

// About the least that a run takes: on the papers' traces, and for each node of a large one.
const (
	leastHeap    = 32 << 20
	leastPerNode = 24 << 10
)

// From so many nodes on memory runs out before time does, so garbage is collected when it has added only this percentage.
const (
	hugeNetwork   = 50_000
	hugeGCPercent = 60
)

// prepareHeap tunes a new process's heap. The caller keeps the ballast alive.
//
// A run's live heap is a few megabytes, and its garbage hundreds. The ballast is never
// touched. It makes collections rare there and, unlike a higher GOGC, costs a large run nothing.
func prepareHeap() (ballast []byte) {
	// The collector knows nothing of ulimit -v, and would let garbage use up the room.
	if room, capped := addressRoom(); capped && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(room / 4 * 3)
	}
	return make([]byte, 32<<20)
}

// prepareSmallHeap tunes it for runs on traces like the papers'.
func prepareSmallHeap() { preferHugePages(smallHeap, leastHeap) }

// prepareLargeHeap tunes it further for runs on so many nodes, which are about to begin.
func prepareLargeHeap(nodes int) {
	if nodes >= hugeNetwork && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(hugeGCPercent)
	}
	if size := min(int64(nodes)*heapPerNode, largestHeap); size > 2*smallHeap {
		preferHugePages(size, min(int64(nodes)*leastPerNode, size))
	}
}
