package cli

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// With this many nodes, a node's state has left the processor's caches and its page
// tables before the node wakes again. Each node comes to take about heapPerNode.
const (
	manyNodes   = 1000
	heapPerNode = 256 << 10
	mostHeap    = 3 << 30
)

// preferHugePages asks for huge pages under the heap that a large run will grow into.
// It claims that range, marks it, and frees it untouched for the allocator to reuse.
func preferHugePages(nodes int) {
	if nodes < manyNodes {
		return
	}
	// Without huge pages the run is only slower.
	_ = unix.Madvise(make([]byte, min(int64(nodes)*heapPerNode, mostHeap)), unix.MADV_HUGEPAGE)
	runtime.GC()
}
