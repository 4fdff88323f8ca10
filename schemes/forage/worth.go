package forage

import (
	"slices"
	"sort"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

const (
	// fewestItems is the least number of live items that a node assumes.
	fewestItems = 8
	// benefitOfDoubt is the number of queries that each item is credited with.
	benefitOfDoubt = 0.5
	// lookAhead is how many patiences of an item's life count. By then it may have been evicted.
	lookAhead = 1.5
	// Below the first share of its battery a node raises its price, and below the second it works only for its own user.
	thrifty, exhausted = 0.5, 0.2
)

// appraisal is the further answers that a node expects from holding an item.
type appraisal struct {
	item schemes.ItemID
	// future is for queries that have not been made yet, and open for those that wait.
	future, open float64
}

// patience is the time that a query allows.
func (f *forager) patience() time.Duration {
	if f.pace.heard == 0 {
		return 16 * min(f.circle.contact, 1000*time.Hour)
	}
	return f.pace.patience
}

// survey renews the estimates that change slowly, at most once in a pause.
func (f *forager) survey() {
	now := f.node.Now()
	if age := now.Sub(f.surveyed); f.items > 0 && age >= 0 && age < f.pause() {
		return
	}
	f.surveyed, f.appraisals = now, f.appraisals[:0]
	f.circle.survey(now, f.patience())
	f.demand = f.pace.demand(now, f.patience())
	if age := now.Sub(f.counted); f.items > 0 && age >= 0 && age < f.patience()/8 {
		return
	}
	f.counted = now
	var live holdings.Filter
	for i, now := 0, secondOf(now); i < f.queries.Len(); i++ {
		if r := f.queries.At(i); r.Deadline > now {
			live.Add(holdings.ProbeOf(r.Item))
		}
	}
	f.items = max(fewestItems, live.Len())
}

func (f *forager) forget(item schemes.ItemID) {
	for i := range f.appraisals {
		if f.appraisals[i].item == item {
			f.appraisals = slices.Delete(f.appraisals, i, i+1)
			return
		}
	}
}

// appraise rates a copy in the cache.
func (f *forager) appraise(d schemes.Data) appraisal {
	f.survey()
	for _, a := range f.appraisals {
		if a.item == d.Item {
			return a
		}
	}
	a, now := appraisal{item: d.Item}, f.node.Now()
	// The item's share of the demand is judged by the queries that were made in its lifetime.
	created := secondOf(d.Created)
	first := sort.Search(f.queries.Len(), func(i int) bool { return f.queries.At(i).Made >= created })
	asked, all := 0.0, float64(f.queries.Len()-first)
	for i := first; i < f.queries.Len(); i++ {
		if r := f.queries.At(i); r.Item == d.Item {
			asked, a.open = asked+1, a.open+f.help(r)
		}
	}
	holders := 0.0
	if f.p.Without != copyCounts {
		holders = f.circle.cover(d.Item)
	}
	if f.p.Without == popularity {
		asked, all = 0, 0
	}
	share := (asked + benefitOfDoubt) / (all + float64(benefitOfDoubt*f.items))
	span := min(float64(d.Expires.Sub(now))/float64(f.patience()), lookAhead)
	a.future = float64(f.demand * share * span * f.circle.served(holders))
	if len(f.appraisals) < holdings.Limit {
		f.appraisals = append(f.appraisals, a)
	}
	return a
}

// help is the chance that a copy here answers another node's query, and no other copy would have.
func (f *forager) help(r *rumour) float64 {
	if !r.open(secondOf(f.node.Now())) || r.ID.Node() == f.node.ID() || f.p.Without == errands {
		return 0
	}
	near, need := f.near(r), r.Need.chance()
	if r.counted {
		need = min(1, need/(1-float64(trust*near))) // without this node's own copy
	}
	// An errand takes two transfers before the deadline, which seldom works where most are cut short.
	works := 1 - float64(f.cuts.value*f.cuts.value)
	return float64(need * near * works * works)
}

func (f *forager) worth(d schemes.Data) float64 {
	a := f.appraise(d)
	return a.future + a.open
}

func (f *forager) charge() float64 {
	left, capacity := f.node.Battery()
	return float64(left) / float64(max(1, capacity))
}

func (f *forager) resting() bool {
	if !f.tired && f.charge() < exhausted {
		f.tired = true
		schemes.Tell(f.node, exhaustion{})
		schemes.Sometimes(f.node, rested)
	}
	return f.tired
}

// shows keeps a resting node's copies from its peers. Its own items may have no other holder.
func (f *forager) shows(d schemes.Data) (tag uint32, shown bool) {
	return uint32(f.cutoff(d.Item)), d.Item.Source() == f.node.ID() || !f.resting()
}

func (f *forager) bid(e holdings.Entry) fetch.Bid {
	store, d, only := f.node.Store(), e.Data, cutoff(e.Tag)
	missing := float64(max(1, d.Size-store.Received(d.Key)))
	if w := f.wished(d.Item); w != nil {
		if !only.admits(w.made) {
			return fetch.Bid{}
		}
		return fetch.Bid{Class: fetch.Asked, Value: 1 / missing}
	}
	if f.resting() || f.spurns(d.Item) {
		return fetch.Bid{}
	}
	a := f.appraise(d)
	cost := float64(f.p.Price*f.demand) * missing / max(1, f.size.value) / min(1, f.charge()/thrifty)
	if only != anyQuery && a.open > 0 {
		a.open, _ = f.errand(d.Item, only)
	}
	urgent := a.open > cost
	if !urgent && (only != anyQuery || a.future+a.open <= cost || f.p.Without == fillAhead) {
		return fetch.Bid{}
	}
	toCache, toCarry := f.reserved()
	if urgent && d.Size+toCarry <= store.Free(schemes.Transit) {
		return fetch.Bid{Class: fetch.Errand, Value: a.open / missing}
	}
	if only == anyQuery {
		if trade, gains := f.trader.Plan(d, toCache); gains && trade.Gain > cost {
			return fetch.Bid{Class: fetch.Ahead, Value: trade.Gain / missing}
		}
	}
	return fetch.Bid{}
}

// reserved returns the room to be left in the cache and in the transit area.
func (f *forager) reserved() (toCache, toCarry schemes.Size) {
	for incoming, class := range f.Incoming() {
		switch class {
		case fetch.Ahead:
			toCache += incoming.Size
		case fetch.Errand:
			toCarry += incoming.Size
		}
	}
	// What has come of the user's own items lies in the transit area's free room.
	for _, w := range f.wishes {
		if w.until > f.node.Now() {
			toCarry += w.room
		}
	}
	if schemes.OneBudget(f.node.Store()) {
		return toCache + toCarry, toCache + toCarry
	}
	return toCache, toCarry
}
