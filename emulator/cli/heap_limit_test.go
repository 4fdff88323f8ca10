package cli

import (
	"runtime/debug"
	"strconv"
	"testing"
)

func TestCollectorHeedsTheTightestCap(t *testing.T) {
	const gigabyte, none = 1_000_000_000, noLimit
	defer debug.SetMemoryLimit(heapLimit())
	for _, c := range []struct {
		variable           string
		room, cgroup, want int64
	}{
		{"", none, none, noLimit},
		{"", none, 10 * gigabyte, 9 * gigabyte},
		{"", 4 * gigabyte, 10 * gigabyte, 3 * gigabyte},
		{"", 40 * gigabyte, 10 * gigabyte, 9 * gigabyte},
		{"", 0, none, leastHeap},
		{"off", 4 * gigabyte, gigabyte, noLimit},
	} {
		t.Setenv("GOMEMLIMIT", c.variable)
		debug.SetMemoryLimit(noLimit)
		root := machine("0::/job\n", mountV2, "cg/job/memory.max", strconv.FormatInt(c.cgroup, 10))
		limitHeap(func() (int64, bool) { return c.room, c.room != none }, root)
		if got := heapLimit(); got != c.want {
			t.Errorf("%+v: the limit is %d", c, got)
		}
	}
}
