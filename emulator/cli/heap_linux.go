package cli

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// pieceSize divides a claim. Go clears the whole of an allocation if any of it has been used before, which for gigabytes takes seconds.
const pieceSize = 16 << 20

// preferHugePages asks for huge pages under the next bytes that the heap grows into, which
// saves a run about a sixth of its time. It claims the range, marks it and frees it for reuse.
func preferHugePages(bytes int64) (marked hugePages) {
	// Go cannot survive a refused claim, so a hint must leave as much again to spare.
	if bytes > heapLimit() || !canMap(2*bytes) {
		return nil
	}
	var claim [][]byte
	for claimed := int64(0); claimed < bytes; claimed += pieceSize {
		piece := make([]byte, pieceSize)
		_ = unix.Madvise(piece, unix.MADV_HUGEPAGE) // without them a run is only slower
		claim, marked = append(claim, piece), append(marked, uintptr(unsafe.Pointer(unsafe.SliceData(piece))))
	}
	runtime.KeepAlive(claim)
	runtime.GC()
	return marked
}

// supply has the system supply so many bytes, which a run is sure to need, on another core.
func (h hugePages) supply(bytes int64) {
	if runtime.GOMAXPROCS(0) > 1 {
		go supplyPages(h[:min(int64(len(h)), bytes/pieceSize)])
	}
}

// supplyPages leaves the pieces' content as it is. It goes in steps, since no thread can map memory during one.
func supplyPages(pieces hugePages) {
	const step = 2 << 20
	for _, piece := range pieces {
		for start := piece; start < piece+pieceSize; start += step {
			if _, _, refused := unix.Syscall(unix.SYS_MADVISE, start, step, unix.MADV_POPULATE_WRITE); refused != 0 {
				return
			}
		}
	}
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
