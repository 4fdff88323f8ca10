package traces

import (
	"cmp"
	"container/heap"
	"math/bits"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// Rate returns the rate of Contacts[i], or 0 where the trace has none.
func (t *Trace) Rate(i int) units.Rate {
	if t.rates == nil {
		return 0
	}
	return t.rates[i]
}

// HasRates reports whether some contact has a rate of its own.
func (t *Trace) HasRates() bool { return t.rates != nil }

// rated is a record that has a rate, in its source's own time.
type rated struct {
	Contact
	rate units.Rate
}

// addRated adds a record, whose rate is 0 if it has none.
func (r *records) addRated(c Contact, rate units.Rate) error {
	if rate > 0 && r.count < MaxContacts {
		r.rated = append(r.rated, rated{c, rate})
	}
	return r.add(c)
}

func ratedOf(contacts []Contact, rates []units.Rate) (all []rated) {
	for i, rate := range rates {
		if rate > 0 {
			all = append(all, rated{contacts[i], rate})
		}
	}
	return all
}

// normaliseRated renumbers and extends the rated records as normalise does the others.
func (r *records) normaliseRated(renumber []NodeID, minDuration time.Duration) {
	kept := r.rated[:0]
	for _, c := range r.rated {
		if a, b := renumber[c.A], renumber[c.B]; a != droppedNode && b != droppedNode {
			c.A, c.B, c.End = min(a, b), max(a, b), max(c.End, c.Start+minDuration)
			kept = append(kept, c)
		}
	}
	r.rated = kept
}

// setRates gives each contact the rate of the records that it was made of. It comes after
// every cut, so that a contact owes nothing to a fast record that was cut off it.
func (t *Trace) setRates(records []rated, report *Report) {
	if len(records) == 0 {
		return
	}
	slices.SortFunc(records, func(c, d rated) int { return cmp.Or(cmp.Compare(c.pair(), d.pair()), cmp.Compare(c.Start, d.Start)) })
	left := map[uint64][]rated{} // each pair's records that no contact has passed yet
	for len(records) > 0 {
		n := 1
		for n < len(records) && records[n].pair() == records[0].pair() {
			n++
		}
		left[records[0].pair()], records = records[:n], records[n:]
	}
	rates, without := make([]units.Rate, len(t.Contacts)), 0
	var open slowestFirst
	for i, c := range t.Contacts {
		own, n := left[c.pair()], 0
		for n < len(own) && own[n].Start < t.Origin+c.End {
			n++
		}
		if n > 0 {
			left[c.pair()] = own[n:]
		}
		var mixed bool
		rates[i], mixed = open.meanRate(own[:n], t.Origin+c.Start, t.Origin+c.End)
		if mixed {
			report.MixedRates++
		} else if rates[i] == 0 {
			without++
		}
	}
	if without == len(rates) {
		return
	}
	t.rates = rates
	report.noticeCount(report.MixedRates, "contacts whose records differ in rate take the lowest rate of each moment, averaged over the contact")
	report.noticeCount(without, "contacts with no rate of their own take the scenario's link rate")
}

// slowestFirst is a heap of the records that have started.
type slowestFirst []rated

func (h slowestFirst) Len() int           { return len(h) }
func (h slowestFirst) Less(i, j int) bool { return h[i].rate < h[j].rate }
func (h slowestFirst) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *slowestFirst) Push(x any)        { *h = append(*h, x.(rated)) }
func (h *slowestFirst) Pop() any          { *h = (*h)[:len(*h)-1]; return nil }

// meanRate averages the lowest rate of each moment in [from, until), and rounds down.
// Moments with no rate or no limit are left out, unless there are no others.
func (h *slowestFirst) meanRate(records []rated, from, until time.Duration) (mean units.Rate, mixed bool) {
	records = slices.DeleteFunc(records, func(c rated) bool { return c.End <= max(from, c.Start) })
	if len(records) == 0 {
		return 0, false
	}
	if !slices.ContainsFunc(records, func(c rated) bool { return c.rate != records[0].rate }) {
		return records[0].rate, false
	}
	var high, low, limited uint64 // the sum of rate times time needs 128 bits
	*h = (*h)[:0]
	for now := from; now < until; {
		for ; len(records) > 0 && records[0].Start <= now; records = records[1:] {
			heap.Push(h, records[0])
		}
		for len(*h) > 0 && (*h)[0].End <= now {
			heap.Pop(h)
		}
		next := until
		if len(records) > 0 {
			next = records[0].Start
		}
		if len(*h) > 0 && (*h)[0].rate != units.UnlimitedRate {
			next = min(next, (*h)[0].End)
			moreHigh, moreLow := bits.Mul64(uint64((*h)[0].rate), uint64(next-now))
			var carry uint64
			low, carry = bits.Add64(low, moreLow, 0)
			high, limited = high+moreHigh+carry, limited+uint64(next-now)
		}
		now = next
	}
	quotient, _ := bits.Div64(high, low, limited)
	return units.Rate(quotient), true
}
