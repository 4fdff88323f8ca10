package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

func (m *mind) bidding(f Bidding) {
	if want := m.bid(f.Entry.Data, model.Cutoff(f.Entry.Tag), f.Means); !m.bids.Holds(f.Bid == want) {
		m.bids.Fail(m.id, "bids %+v for %s, where what it has seen gives %+v", f.Bid, m.name(f.Entry.Item), want)
	}
}

func (m *mind) bid(d schemes.Data, only model.Cutoff, means Means) (none fetch.Bid) {
	missing := float64(max(1, d.Size-m.audit.Received(m.id, d.Key)))
	switch w := m.wished(d.Item); {
	case w != nil && admits(only, w.made):
		return fetch.Bid{Class: fetch.Asked, Value: 1 / missing}
	case w != nil, m.resting:
		return none
	case !m.rests.Holds(means.charge() >= model.Exhausted):
		m.rests.Fail(m.id, "goes on bidding for others, though its battery is low")
		return none
	case m.spurns(d.Item):
		return none
	}
	a := m.appraisal(d.Item)
	if only != model.AnyQuery && a.Open > 0 {
		a.Open, _ = m.errand(d.Item, only)
	}
	cost := float64(m.p.Price*m.demand) * missing / max(1, m.size.Value) / min(1, means.charge()/model.Thrifty)
	toCache, toCarry := m.reserved(means)
	if a.Open > cost && d.Size+toCarry <= means.Transit {
		return fetch.Bid{Class: fetch.Errand, Value: a.Open / missing}
	}
	promise := a.Future + a.Open
	if m.p.Without == model.Filling {
		promise = a.Open
	}
	if only != model.AnyQuery || promise <= cost {
		return none
	}
	if t := m.trade(stored{Data: d}, means, toCache); t.gains && t.gain > cost {
		return fetch.Bid{Class: fetch.Ahead, Value: t.gain / missing}
	}
	return none
}

func (m *mind) reserved(means Means) (toCache, toCarry schemes.Size) {
	toCache, toCarry = means.Incoming[fetch.Ahead], means.Incoming[fetch.Errand]
	for _, w := range m.wishes {
		if w.until > m.now() {
			toCarry += w.room
		}
	}
	if means.OneBudget {
		return toCache + toCarry, toCache + toCarry
	}
	return toCache, toCarry
}

type trade struct {
	gains   bool
	gain    float64
	victims []schemes.Data
}

// trade works out what an item would evict, once the cheapest room has gone to what is on its way.
func (m *mind) trade(d stored, means Means, reserved schemes.Size) trade {
	worth, free := m.worth(d.Item), means.Cache-reserved
	keepsItsRoom := means.OneBudget && d.areas&schemes.Transit != 0
	if d.Size <= free || keepsItsRoom {
		return trade{gains: true, gain: worth}
	}
	var candidates []schemes.Data
	for _, c := range m.cheapestFirst() {
		if free >= d.Size {
			break
		}
		if free >= 0 {
			candidates = append(candidates, c)
		}
		free += c.Size
	}
	if free < d.Size {
		return trade{}
	}
	var t trade
	lost := 0.0
	for _, c := range slices.Backward(candidates) {
		if free-c.Size >= d.Size {
			free -= c.Size // needless after all
			continue
		}
		t.victims = append(t.victims, c)
		lost += m.worth(c.Item)
	}
	t.gain = worth - float64(lost*(1+m.p.Margin()))
	t.gains = t.gain > 0
	return t
}

// cheapestFirst lists the cache by the worth of a byte, and then by arrival.
func (m *mind) cheapestFirst() (cached []schemes.Data) {
	for _, h := range m.held {
		if h.areas == schemes.Cache {
			cached = append(cached, h.Data)
		}
	}
	slices.SortStableFunc(cached, func(a, b schemes.Data) int {
		return cmp.Compare(m.worth(a.Item)*float64(max(1, b.Size)), m.worth(b.Item)*float64(max(1, a.Size)))
	})
	return cached
}
