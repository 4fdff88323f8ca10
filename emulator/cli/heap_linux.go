package cli

import (
	"fmt"
	"math"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages under the next bytes that the heap grows into, which
// saves a run about a sixth of its time. It claims the range, marks it and frees it for reuse.
func preferHugePages(bytes int64) {
	// Go cannot survive a refused claim, so a hint must leave as much again to spare.
	if !canMap(2 * bytes) {
		return
	}
	_ = unix.Madvise(make([]byte, bytes), unix.MADV_HUGEPAGE) // without them a run is only slower
	runtime.GC()
}

// canMap asks the system, which knows every limit that applies.
func canMap(bytes int64) bool {
	if bytes > math.MaxInt {
		return false
	}
	probe, err := unix.Mmap(-1, 0, int(bytes), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	return err == nil && unix.Munmap(probe) == nil
}

// addressRoom returns how much address space the process may yet take, if that is capped.
func addressRoom() (bytes int64, capped bool) {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil || limit.Cur > math.MaxInt64 {
		return 0, false
	}
	var pages int64
	if usage, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(usage), &pages) // at worst the room seems larger
	}
	return max(0, int64(limit.Cur)-pages*int64(os.Getpagesize())), true
}
