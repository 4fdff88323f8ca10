package ncl

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// knapsackSteps bounds the search. It always suffices for 12 items; past it, the best choice so far stands.
const knapsackSteps = 1 << 13

// knapsack returns the items of the highest total utility that fit (equation 12). It
// branches and bounds, because the paper's table would need a column for each byte.
func knapsack(items []*pooled, room schemes.Size) []*pooled {
	var s knapsackSearch
	for _, item := range items {
		if item.Data.Size <= room && item.utility > 0 {
			s.items = append(s.items, item)
		}
	}
	slices.SortStableFunc(s.items, func(a, b *pooled) int {
		return cmp.Compare(b.utility*float64(a.Data.Size), a.utility*float64(b.Data.Size))
	})
	s.branch(0, room, 0)
	return s.best
}

type knapsackSearch struct {
	// items has the most utility per byte first.
	items, taken, best []*pooled
	bestUtility        float64
	steps              int
}

func (s *knapsackSearch) branch(next int, room schemes.Size, utility float64) {
	if utility > s.bestUtility {
		s.best, s.bestUtility = append(s.best[:0], s.taken...), utility
	}
	s.steps++
	if s.steps > knapsackSteps || next == len(s.items) || utility+s.bound(next, room) <= s.bestUtility {
		return
	}
	if item := s.items[next]; item.Data.Size <= room {
		s.taken = append(s.taken, item)
		s.branch(next+1, room-item.Data.Size, utility+item.utility)
		s.taken = s.taken[:len(s.taken)-1]
	}
	s.branch(next+1, room, utility)
}

// bound is the utility that the remaining items would add if one could be cut to fit.
func (s *knapsackSearch) bound(next int, room schemes.Size) (utility float64) {
	for _, item := range s.items[next:] {
		if item.Data.Size > room {
			return utility + item.utility*float64(room)/float64(item.Data.Size)
		}
		utility, room = utility+item.utility, room-item.Data.Size
	}
	return utility
}
