// Package gossip spreads records from node to node, in a table whose size does not depend on the size of the network.
// It is for users: begin at [Table]. It sends nothing itself, so a scheme chooses which news to tell, and when.
package gossip

import "slices"

// Rules say how the records of a [Table] behave.
type Rules[R any] struct {
	// Limit is the most records that the table keeps.
	Limit int
	// Compare orders records from the oldest to the newest, alike on all nodes. It returns 0 for two reports of one thing.
	Compare func(a, b *R) int
	// Join takes a report into the record of the same thing, and returns whether that is news.
	// So that gossip ends, a record may change only finitely often, and never by the same report twice.
	Join func(record, report *R) (news bool)
	// Added, if set, is shown each new record that the table keeps, and may change all but its order.
	Added func(record *R)
	// Spare, if set, picks records that outlast newer ones. At most half of the table is spared.
	Spare func(record *R) bool
}

// Mark is a point in a table's history. Zero is its beginning.
type Mark uint32

// Table keeps the newest records that a node has heard, and knows what is news to a peer.
type Table[R any] struct {
	rules   Rules[R]
	entries []entry[R]
	mark    Mark
}

type entry[R any] struct {
	record  R
	changed Mark
	fresh   bool
}

// New returns an empty table.
func New[R any](rules Rules[R]) *Table[R] { return &Table[R]{rules: rules} }

// Len returns the number of records.
func (t *Table[R]) Len() int { return len(t.entries) }

// At returns the i-th oldest record, until the next Merge. After a change that peers should hear of, call Touch.
func (t *Table[R]) At(i int) *R { return &t.entries[i].record }

// Touch makes the i-th record news.
func (t *Table[R]) Touch(i int) {
	t.mark++
	t.entries[i].changed = t.mark
}

// Mark returns the present point. Keep it for each peer that has been told all news.
func (t *Table[R]) Mark() Mark { return t.mark }

// IsNews reports whether the i-th record has changed after a mark.
func (t *Table[R]) IsNews(i int, since Mark) bool { return t.entries[i].changed > since }

// Merge takes in reports, which must be distinct and in order, as in a table. It may overwrite them.
func (t *Table[R]) Merge(reports []R) {
	unknown, at := reports[:0], 0
	for i := range reports {
		order := 1
		for ; at < len(t.entries); at++ {
			order = t.rules.Compare(t.At(at), &reports[i])
			if order >= 0 {
				break
			}
		}
		if order != 0 {
			unknown = append(unknown, reports[i])
		} else if t.rules.Join(t.At(at), &reports[i]) {
			t.Touch(at)
		}
	}
	if len(unknown) > 0 {
		t.insert(unknown)
	}
}

// insert drops the oldest of both lists first, so that the table never takes more memory than its limit.
func (t *Table[R]) insert(records []R) {
	records = t.shed(records)
	old := len(t.entries)
	if total := old + len(records); total > cap(t.entries) {
		t.entries = append(make([]entry[R], 0, min(2*total, t.rules.Limit)), t.entries...)
	}
	t.entries = t.entries[:old+len(records)]
	for left := len(records); left > 0; {
		if to := &t.entries[old+left-1]; old > 0 && t.rules.Compare(t.At(old-1), &records[left-1]) > 0 {
			*to = t.entries[old-1]
			old--
		} else {
			*to = entry[R]{record: records[left-1], fresh: true}
			left--
		}
	}
	for i := old; i < len(t.entries); i++ {
		if e := &t.entries[i]; e.fresh {
			e.fresh = false
			t.Touch(i)
			if t.rules.Added != nil {
				t.rules.Added(&e.record)
			}
		}
	}
}

// shed removes what is over the limit from the table and from the new records, and returns the rest of those.
func (t *Table[R]) shed(records []R) []R {
	var seenOld, seenNew, keptOld, keptNew int
	spares := func(r *R) bool {
		hasRoom := keptOld+keptNew < t.rules.Limit/2
		return hasRoom && t.rules.Spare != nil && t.rules.Spare(r)
	}
	oldIsNext := func() bool {
		if seenNew == len(records) {
			return true
		}
		return seenOld < len(t.entries) && t.rules.Compare(t.At(seenOld), &records[seenNew]) < 0
	}
	for excess := len(t.entries) + len(records) - t.rules.Limit; excess > 0; {
		if oldIsNext() {
			if spares(t.At(seenOld)) {
				t.entries[keptOld] = t.entries[seenOld]
				keptOld++
			} else {
				excess--
			}
			seenOld++
			continue
		}
		if spares(&records[seenNew]) {
			records[keptNew] = records[seenNew]
			keptNew++
		} else {
			excess--
		}
		seenNew++
	}
	t.entries = slices.Delete(t.entries, keptOld, seenOld)
	return slices.Delete(records, keptNew, seenNew)
}
