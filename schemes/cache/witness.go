package cache

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
)

// auditor works out each choice of victims afresh, and demands the same.
type auditor struct {
	schemes.BaseWitness
	audit   schemes.Audit
	ledgers map[*instance]*ledger

	victims, carriedOut schemes.Check
}

// ledger holds the credits that a [Classic] should have given, by the calls that it has had.
type ledger struct {
	policy  Policy
	credits history.Recent[schemes.Key, float64]
	uses    int
	// inflation is the highest credit of any victim.
	inflation float64
}

func newAuditor(a schemes.Audit) schemes.Witness {
	return &auditor{audit: a, ledgers: map[*instance]*ledger{}, victims: a.Check("cache/victims"), carriedOut: a.Check("cache/carried-out")}
}

func (w *auditor) ledger(of *instance) *ledger {
	if w.ledgers[of] == nil {
		w.ledgers[of] = &ledger{policy: of.policy}
	}
	return w.ledgers[of]
}

func (l *ledger) credit(d schemes.Data, now schemes.Time) {
	l.uses++
	credit := float64(l.uses)
	if l.policy == GreedyDualSize {
		credit = l.inflation + 1/float64(max(1, d.Size))
	}
	l.credits.Put(d.Key, credit, now, d.Expires)
}

func (w *auditor) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case used:
		if f.by.policy != FIFO {
			w.ledger(f.by).credit(f.data, f.now)
		}
	case found:
		if f.by != nil {
			w.checkClassic(node, f)
		} else {
			w.checkVictims(node, f)
		}
	case planned:
		w.checkTrade(node, f)
	case cleared:
		w.checkCleared(node, f)
	case changed:
		kept := slices.DeleteFunc(f.before, func(k schemes.Key) bool { return slices.Contains(f.victims, k) })
		if want := append(kept, f.added...); !w.carriedOut.Holds(sameKeys(f.after, want)) {
			w.carriedOut.Fail(node, "caches %s, though its choice leaves %s", w.names(f.after), w.names(want))
		}
	}
}

func (w *auditor) checkClassic(node schemes.NodeID, f found) {
	l := w.ledger(f.by)
	f.worth = math.Inf(1)
	for i, s := range f.shelf.stock {
		f.shelf.stock[i].worth, _ = l.credits.Get(s.key, f.now)
	}
	w.checkVictims(node, f)
	for _, k := range f.victims {
		credit, _ := l.credits.Get(k, f.now)
		l.inflation = max(l.inflation, credit)
	}
	if f.fits {
		l.credit(f.data, f.now)
	}
}

func (w *auditor) checkVictims(node schemes.NodeID, f found) {
	var want []stocked
	fits := true
	if f.needsRoom {
		lesser := slices.DeleteFunc(f.shelf.stock, func(s stocked) bool { return !(s.worth < f.worth) })
		slices.SortStableFunc(lesser, func(a, b stocked) int { return cmp.Compare(a.worth, b.worth) })
		want, fits = cover(lesser, f.data.Size-f.shelf.free)
	}
	if !fits {
		want = nil
	}
	if !w.victims.Holds(f.fits == fits && sameKeys(f.victims, stockKeys(want))) {
		w.victims.Fail(node, "would evict %s for %s (fits: %t), and not %s (fits: %t)",
			w.names(f.victims), w.audit.KeyName(f.data.Key), f.fits, w.names(stockKeys(want)), fits)
	}
}

func (w *auditor) checkTrade(node schemes.NodeID, f planned) {
	want, gains := rightTrade(f)
	sameGain := cmp.Compare(f.trade.Gain, want.Gain) == 0 // also if neither is a number
	if !w.victims.Holds(f.gains == gains && sameGain && sameKeys(f.trade.Victims, want.Victims)) {
		w.victims.Fail(node, "plans to trade %s for %s and gain %v (%t), and not %s and %v (%t)",
			w.names(f.trade.Victims), w.audit.KeyName(f.data.key), f.trade.Gain, f.gains, w.names(want.Victims), want.Gain, gains)
	}
}

func rightTrade(f planned) (trade Trade, gains bool) {
	free := f.shelf.free - f.reserved
	if f.pinned || f.data.size <= free {
		return Trade{Gain: f.data.worth}, true
	}
	stock := cheapestBytesFirst(f.shelf.stock)
	spokenFor, _ := cover(stock, -free)
	missing := f.data.size - free - sizeOf(spokenFor)
	victims, fits := cover(stock[len(spokenFor):], missing)
	if !fits {
		return Trade{}, false
	}
	surplus := sizeOf(victims) - missing
	lost := 0.0
	for _, v := range slices.Backward(victims) {
		if v.size <= surplus {
			surplus -= v.size
		} else {
			trade.Victims = append(trade.Victims, v.key)
			lost += v.worth
		}
	}
	trade.Gain = f.data.worth - float64(lost*(1+f.margin))
	return trade, trade.Gain > 0
}

func (w *auditor) checkCleared(node schemes.NodeID, f cleared) {
	left := cheapestBytesFirst(f.before.stock)
	if f.room <= f.capacity {
		victims, _ := cover(left, f.room-f.before.free)
		left = left[len(victims):]
	}
	if want := append(stockKeys(left), f.before.pinned...); !w.victims.Holds(sameKeys(f.after, want)) {
		w.victims.Fail(node, "kept %s when it was to free %v, and not %s", w.names(f.after), f.room, w.names(want))
	}
}

func cheapestBytesFirst(stock []stocked) []stocked {
	slices.SortStableFunc(stock, func(a, b stocked) int {
		return cmp.Compare(a.worth*float64(max(1, b.size)), b.worth*float64(max(1, a.size)))
	})
	return stock
}

// cover returns the shortest beginning of the stock that has so many bytes, or else all of it.
func cover(stock []stocked, bytes schemes.Size) (first []stocked, enough bool) {
	n := 0
	for bytes > 0 && n < len(stock) {
		bytes -= stock[n].size
		n++
	}
	return stock[:n], bytes <= 0
}

func sizeOf(stock []stocked) (size schemes.Size) {
	for _, s := range stock {
		size += s.size
	}
	return size
}

func stockKeys(stock []stocked) (keys []schemes.Key) {
	for _, s := range stock {
		keys = append(keys, s.key)
	}
	return keys
}

// sameKeys compares two lists as sets.
func sameKeys(a, b []schemes.Key) bool {
	within := func(some, all []schemes.Key) bool {
		return !slices.ContainsFunc(some, func(k schemes.Key) bool { return !slices.Contains(all, k) })
	}
	return within(a, b) && within(b, a)
}

func (w *auditor) names(keys []schemes.Key) string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = w.audit.KeyName(k)
	}
	return fmt.Sprint(names)
}
