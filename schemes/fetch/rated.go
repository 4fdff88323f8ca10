package fetch

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// ratedSet holds the entries that a search has seen at idle peers. Neighbours hold much the same, and bids are costly.
type ratedSet []*holdings.Entry

func (s ratedSet) has(e *holdings.Entry) bool {
	return slices.ContainsFunc(s, func(r *holdings.Entry) bool { return r.Key == e.Key && r.Tag == e.Tag })
}

func (s *ratedSet) add(e *holdings.Entry) { *s = append(*s, e) }

func (s *ratedSet) clear() {
	clear(*s) // so that old summaries can be freed
	*s = (*s)[:0]
}
