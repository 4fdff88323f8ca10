package traces

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"runtime"
	"slices"
	"time"
)

const droppedNode NodeID = -1

// normalise uses up the records. It leaves their times as they are, and the trace's Length unset.
func (r *records) normalise(o Options, report *Report) (*Trace, error) {
	names, renumber, err := chooseNodes(r.names, o.Nodes)
	if err != nil {
		return nil, err
	}
	first, last := time.Duration(math.MaxInt64), time.Duration(math.MinInt64)
	for i, chunk := range r.chunks {
		kept := chunk[:0]
		for _, c := range chunk {
			a, b := renumber[c.A], renumber[c.B]
			if a == droppedNode || b == droppedNode {
				report.OtherNodes++
				continue
			}
			report.Records++
			if a == b {
				report.SelfContacts++
				continue
			}
			if uint64(c.End-c.Start) < uint64(o.MinDuration) {
				c.End = c.Start + o.MinDuration
				if c.End < c.Start {
					return nil, errors.New("min_duration extends a contact past the year 2262")
				}
				report.Extended++
			}
			c.A, c.B = min(a, b), max(a, b)
			first, last = min(first, c.Start), max(last, c.End)
			kept = append(kept, c)
		}
		r.chunks[i] = kept
	}
	if first <= last && uint64(last-first) > uint64(maxLength) {
		return nil, errors.New("the contacts span more than 100 years, which is the limit; if the times are not seconds, set time_unit")
	}
	r.normaliseRated(renumber, o.MinDuration)
	contacts := sortChunks(r.chunks, report.Records-report.SelfContacts, first, last)
	r.chunks = nil
	if len(contacts) > 1_000_000 {
		runtime.GC() // or the heap may grow to twice the size of both copies before the next collection
	}
	report.ScanPeriodSeconds = cmp.Or(report.sightingPeriod, scanPeriod(contacts)).Seconds()
	joined := join(contacts)
	report.Joined = len(contacts) - len(joined)
	contacts = slices.DeleteFunc(joined, func(c Contact) bool { return c.Start == c.End })
	report.NoDuration = len(joined) - len(contacts)
	if len(contacts) < cap(contacts)/2 {
		contacts = slices.Clone(contacts)
	}
	return &Trace{Names: names, Contacts: contacts}, nil
}

// chooseNodes returns the chosen names in natural order, and each old id's new one.
func chooseNodes(all []string, spec string) (names []string, renumber []NodeID, err error) {
	order := make([]int, len(all))
	renumber = make([]NodeID, len(all))
	for i := range all {
		order[i], renumber[i] = i, droppedNode
	}
	slices.SortFunc(order, func(i, j int) int { return compareNames(all[i], all[j]) })
	sorted := &Trace{Names: make([]string, len(all))}
	chosen := make([]NodeID, len(all))
	for i, old := range order {
		sorted.Names[i], chosen[i] = all[old], NodeID(i)
	}
	if spec != "" && spec != "all" {
		if chosen, err = sorted.Select(spec); err != nil {
			return nil, nil, fmt.Errorf("nodes: %w", err)
		}
	}
	for i, id := range chosen {
		names = append(names, sorted.Names[id])
		renumber[order[id]] = NodeID(i)
	}
	return names, renumber, nil
}

func compareContacts(c, d Contact) int {
	if c.Start != d.Start {
		return cmp.Compare(c.Start, d.Start)
	}
	return cmp.Compare(c.pair(), d.pair())
}

func (c Contact) pair() uint64 { return uint64(c.A)<<32 | uint64(c.B) }

// sortChunks gathers the chunks in order. Dealing them into short slices of time first
// costs no more than copying them, and leaves only tiny sorts.
func sortChunks(chunks [][]Contact, n int, first, last time.Duration) []Contact {
	if n == 0 {
		return nil
	}
	shift := max(0, bits.Len64(uint64(last-first))-min(bits.Len(uint(n)), 18))
	next := make([]int32, (last-first)>>shift+2)
	for _, chunk := range chunks {
		for _, c := range chunk {
			next[(c.Start-first)>>shift+1]++
		}
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	sorted := make([]Contact, n)
	for _, chunk := range chunks {
		for _, c := range chunk {
			slot := &next[(c.Start-first)>>shift]
			sorted[*slot] = c
			*slot++
		}
	}
	begin := int32(0)
	for _, end := range next {
		if end-begin > 1 {
			slices.SortFunc(sorted[begin:end], compareContacts)
		}
		begin = end
	}
	return sorted
}

// join merges, in place, each pair's overlapping or touching contacts.
func join(sorted []Contact) []Contact {
	const fewPairs = 1 << 13
	joined := sorted[:0]
	latest := map[uint64]int32{}
	sweepAt := fewPairs
	for _, c := range sorted {
		if i, ok := latest[c.pair()]; ok && joined[i].End >= c.Start {
			joined[i].End = max(joined[i].End, c.End)
			continue
		}
		if len(latest) >= sweepAt { // forget closed contacts, so that the map stays in the cache
			maps.DeleteFunc(latest, func(_ uint64, i int32) bool { return joined[i].End < c.Start })
			sweepAt = 2*len(latest) + fewPairs
		}
		latest[c.pair()] = int32(len(joined))
		joined = append(joined, c)
	}
	return joined
}

// scanPeriod estimates how often the devices scanned. A contact that two scans in a row saw lasts one period,
// so that is the commonest duration. It returns 0 if there is no single sighting to give a duration to.
func scanPeriod(sorted []Contact) time.Duration {
	var lasting durationCounts
	for _, c := range sorted[:min(len(sorted), periodSample)] {
		lasting.add(c.End - c.Start)
	}
	if lasting[0] == 0 {
		return 0
	}
	period, _ := lasting.commonestPeriod()
	return period
}

// periodSample is how many records show the scan period.
const periodSample = 50_000

// durationCounts counts durations up to an hour, by their seconds rounded up.
type durationCounts [3601]int

func (counts *durationCounts) add(d time.Duration) {
	if d >= 0 && d <= time.Hour {
		counts[(d+time.Second-1)/time.Second]++
	}
}

// commonestPeriod returns the round period near which the most durations lie, and how many do.
func (counts *durationCounts) commonestPeriod() (best time.Duration, most int) {
	for _, period := range []int{2, 5, 10, 15, 20, 30, 60, 120, 180, 300, 600, 900, 1800} {
		near := 0
		for _, n := range counts[period-period/8 : period+period/8+1] {
			near += n
		}
		if near > most {
			best, most = time.Duration(period)*time.Second, near
		}
	}
	return best, most
}
