package cli

import (
	"fmt"
	"slices"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// The values that a starter scenario has unless the trace calls for others.
const (
	starterRate units.Rate = 2_100_000
	starterSize            = megabits(100 * units.Megabit)
	leastSize              = starterSize / 10_000
)

// itemFit is a size of items that suits a trace, with buffers in the NCL paper's proportion.
type itemFit struct {
	Size, SmallestBuffer, LargestBuffer megabits
	// Why is empty if the paper's size suits.
	Why string
}

// megabits is a size that is written in the papers' unit.
type megabits units.Size

func (m megabits) String() string { return fmt.Sprintf("%gMb", float64(m)/float64(units.Megabit)) }

// fitItems lowers the size in round steps until the median contact carries the largest item, which has 1.5 times the mean.
func fitItems(trace *traces.Trace) itemFit {
	carried := make([]units.Size, len(trace.Contacts))
	for i, c := range trace.Contacts {
		rate := starterRate
		if own := trace.Rate(i); own > 0 {
			rate = own
		}
		carried[i] = rate.Carries(c.End - c.Start)
	}
	slices.Sort(carried)
	fit, median := itemFit{Size: starterSize}, megabits(carried[len(carried)/2])
	for step := 0; fit.Size+fit.Size/2 > median && fit.Size > leastSize; step++ {
		fit.Size = fit.Size * [...]megabits{5, 4, 5}[step%3] / 10 // 100, 50, 20, 10, …
		fit.Why = fmt.Sprintf("the median contact carries only %v, too little for the papers' %v", median, starterSize)
	}
	fit.SmallestBuffer, fit.LargestBuffer = 2*fit.Size, 6*fit.Size
	return fit
}
