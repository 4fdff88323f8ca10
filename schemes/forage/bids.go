package forage

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

func (f *forager) bid(e holdings.Entry) fetch.Bid {
	bid := f.rate(e.Data, model.Cutoff(e.Tag))
	f.probeBid(e, bid)
	return bid
}

// rate gives a peer's item its class, and its worth for each missing byte.
func (f *forager) rate(d schemes.Data, only model.Cutoff) fetch.Bid {
	store := f.node.Store()
	missing := float64(max(1, d.Size-store.Received(d.Key)))
	if w := f.wished(d.Item); w != nil {
		if !only.Admits(w.made) {
			return fetch.Bid{}
		}
		return fetch.Bid{Class: fetch.Asked, Value: 1 / missing}
	}
	if f.resting() || f.spurns(d.Item) {
		return fetch.Bid{}
	}
	a, carried := f.appraise(d), only != model.AnyQuery
	if carried && a.open > 0 {
		a.open, _ = f.errand(d.Item, only)
	}
	cost := f.cost(missing)
	urgent := a.open > cost
	fills := a.future+a.open > cost && f.p.Without != model.Filling
	if !urgent && (carried || !fills) {
		return fetch.Bid{}
	}
	toCache, toCarry := f.reserved()
	if urgent && d.Size+toCarry <= store.Free(schemes.Transit) {
		return fetch.Bid{Class: fetch.Errand, Value: a.open / missing}
	}
	if carried {
		return fetch.Bid{}
	}
	if trade, gains := f.trader.Plan(d, toCache); gains && trade.Gain > cost {
		return fetch.Bid{Class: fetch.Ahead, Value: trade.Gain / missing}
	}
	return fetch.Bid{}
}

// cost is the answers that a transfer of so many bytes must promise.
func (f *forager) cost(bytes float64) float64 {
	typical := float64(f.p.Price * f.demand)
	return typical * bytes / max(1, f.size.Value) / min(1, f.charge()/model.Thrifty)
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
