package traces

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// doubt is a reason to think that a table was misread, with the columns that it more likely has, if they are known.
type doubt struct{ reason, columns string }

// weigh stops a guessed reading that is in doubt. One that a header or the user chose goes on, with a notice.
func (r *reader) weigh(d doubt) error {
	t, o := r.table, r.options
	switch {
	case d.reason == "":
	case t.Guessed && o.Format == "" && o.Columns == "":
		return fmt.Errorf("%s, so the file is probably not %s: %s; say which column is which with columns, as in %s, or if this reading is right, set format to %s",
			d.reason, t.Format, t.FirstRow(), cmp.Or(d.columns, "a,b,start,end or id,time,lat,lon"), t.Format)
	default:
		r.report.noticef("%s, so check the columns: %s", d.reason, t.FirstRow())
	}
	return nil
}

// holdsPairs reports whether the source is a table that no keyword marks as contacts.
func (r *reader) holdsPairs() bool {
	return r.report.Format == table.Intervals || r.report.Format == table.Sociopatterns
}

// judgeRecords looks at what a table of pairs gave, before it is normalised.
func (r *reader) judgeRecords() error {
	if !r.holdsPairs() || r.records.count == 0 {
		return nil
	}
	c := r.takeCensus()
	for _, find := range []func() doubt{c.lostHeader, c.oddNames, c.mostlySelf, c.earlyStarts, c.timesLikeNodes, c.neverScan, c.mostlyBad} {
		if d := find(); d.reason != "" {
			return r.weigh(d)
		}
	}
	return nil
}

// judgeTrace looks at the normalised result.
func (r *reader) judgeTrace(t *Trace) error {
	const enough, tooMany = 50, 20_000
	perDay := 2 * float64(len(t.Contacts)) / float64(len(t.Names)) * units.Day.Seconds() / t.Length.Seconds()
	if !r.holdsPairs() || len(t.Contacts) < enough || perDay < tooMany {
		return nil
	}
	return r.weigh(doubt{reason: fmt.Sprintf("there are %.0f contacts per node and day (if the times are not seconds, set time_unit)", perDay)})
}

// census sums up the records.
type census struct {
	*reader
	count, self int
	// uses counts each node's records, in the first column of names and in the second.
	uses [2][]int
	// sample is spread evenly over the file.
	sample []Contact
}

func (r *reader) takeCensus() *census {
	const sampled = 2000
	n := len(r.records.names)
	c := &census{reader: r, uses: [2][]int{make([]int, n), make([]int, n)}}
	every := r.records.count/sampled + 1
	for _, chunk := range r.records.chunks {
		for _, record := range chunk {
			c.uses[0][record.A]++
			c.uses[1][record.B]++
			if record.A == record.B {
				c.self++
			}
			if c.count%every == 0 {
				c.sample = append(c.sample, record)
			}
			c.count++
		}
	}
	return c
}

func (c *census) lostHeader() doubt {
	if c.table.LostHeader == "" {
		return doubt{}
	}
	return doubt{reason: c.table.LostHeader + " looks like a header, but does not fit the rows"}
}

func (c *census) oddNames() doubt {
	for _, uses := range c.uses {
		if like := oddity(c.records.names, uses); like == table.LikeUnixTimes {
			return doubt{"the nodes' names look like " + like, "a,b,time or id,time,x,y"}
		} else if like != "" {
			return doubt{reason: "the nodes' names look like " + like}
		}
	}
	return doubt{}
}

// oddity says what most uses of the names look like, if that is seldom a name.
func oddity(names []string, uses []int) string {
	odd, all := map[string]int{}, 0
	for id, n := range uses {
		all += n
		if n > 0 {
			odd[table.Resembles(names[id])] += n
		}
	}
	// Some of any ten-digit serial numbers look like Unix times.
	if 10*odd[table.LikeUnixTimes] < 9*all {
		delete(odd, table.LikeUnixTimes)
	}
	for _, like := range slices.Sorted(maps.Keys(odd)) {
		if like != "" && 2*odd[like] > all {
			return like
		}
	}
	return ""
}

func (c *census) mostlySelf() doubt {
	if c.count < 3 || 2*c.self <= c.count {
		return doubt{}
	}
	return doubt{reason: fmt.Sprintf("%d of the %d records join a node to itself", c.self, c.count)}
}

// earlyStarts finds a weight, a flag or a duration that was taken for the start or the time.
func (c *census) earlyStarts() doubt {
	var starts, ends []time.Duration
	pairs := map[uint64]bool{}
	for _, record := range c.sample {
		starts, ends = append(starts, record.Start), append(ends, record.End)
		pairs[record.pair()] = true
	}
	slices.Sort(starts)
	slices.Sort(ends)
	n := len(starts)
	constant := starts[0] == starts[n-1]
	if c.report.Format == table.Sociopatterns {
		endsEarly := n >= 3 && ends[0] < sightingLength
		if constant && (n >= 20 || endsEarly) {
			return doubt{"every row has the same time", "-,a,b,time"}
		}
		return doubt{}
	}
	lateStart, middleEnd := starts[n*9/10], ends[n/2]
	small, tiny := lateStart.Abs() <= middleEnd/20, lateStart.Abs() <= middleEnd/1000
	pairRecurs := len(pairs) < n
	// The fewer the records, the more it takes to doubt them.
	oddIfConstant := n >= 5 || starts[0] != 0 || pairRecurs
	oddIfSmall := n >= 10 || (n >= 5 && (pairRecurs || tiny))
	switch {
	case len(slices.Compact(ends)) < 3: // links that are all there throughout
	case constant && (n >= 20 || (small && oddIfConstant)):
		return doubt{"every record has the same start", "a,b,-,time"}
	case small && oddIfSmall:
		return doubt{"the starts are tiny beside the ends, as weights or durations would be", "a,b,-,time or a,b,duration,start"}
	}
	return doubt{}
}

// timesLikeNodes finds "a b weight" and "a b time" that were taken for "t i j".
func (c *census) timesLikeNodes() doubt {
	if c.report.Format != table.Sociopatterns || !c.table.Guessed || c.step >= sightingLength || c.count < 3 {
		return doubt{}
	}
	highest := 0.0
	for _, name := range c.records.names {
		if number, err := strconv.Atoi(name); err == nil {
			highest = max(highest, float64(number))
		}
	}
	if slices.ContainsFunc(c.sample, func(record Contact) bool { return record.End.Seconds() > highest+1 }) {
		return doubt{}
	}
	return doubt{"the times are no larger than the nodes' numbers, and closer together than a sighting lasts", "a,b,time"}
}

// neverScan finds a measurement that was taken for the second node.
func (c *census) neverScan() doubt {
	var scanners, onlySeen, ofOnlySeen int
	for id, scans := range c.uses[0] {
		if seen := c.uses[1][id]; scans > 0 {
			scanners++
		} else if seen > 0 {
			onlySeen, ofOnlySeen = onlySeen+1, ofOnlySeen+seen
		}
	}
	enough := c.count >= 10 && onlySeen >= 5 && scanners > 1
	apart := c.report.Format == table.Sociopatterns && enough && ofOnlySeen == c.count
	fresh := c.count >= 30 && 10*onlySeen >= 9*c.count && 5*scanners <= c.count
	if !c.table.Guessed || (!apart && !fresh) {
		return doubt{}
	}
	return doubt{reason: fmt.Sprintf("the second column of names holds %d nodes that are only ever seen, and hardly any other", onlySeen)}
}

func (c *census) mostlyBad() doubt {
	if c.report.BadRows <= c.count {
		return doubt{}
	}
	return doubt{reason: fmt.Sprintf("%d rows are bad and only %d good", c.report.BadRows, c.count)}
}
