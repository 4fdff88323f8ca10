package cli

import (
	"io/fs"
	"os"
	"runtime/debug"
)

// limitHeap has garbage collected before it uses up the room, unless the user has set a limit.
// The collector knows nothing of ulimit -v, which leaves addressRoom, nor of the cgroups under root.
func limitHeap(addressRoom func() (bytes int64, capped bool), root fs.FS) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	limit := heapLimit()
	if room, capped := addressRoom(); capped {
		limit = min(limit, max(room/4*3, leastHeap)) // gaps in the heap take addresses too, and its first are taken already
	}
	if bytes := cgroupLimit(root); bytes != noLimit {
		limit = min(limit, bytes/10*9) // the rest is for the program's code and the kernel
	}
	debug.SetMemoryLimit(limit)
}

// heapLimit returns the size below which the collector tries to keep the heap.
func heapLimit() int64 { return debug.SetMemoryLimit(-1) }
