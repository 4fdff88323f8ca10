package observe

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// The floods of a run heed set-up time, but no faults. What crashes have put out of reach is found at the run's end,
// by flooding again over the stretches of the contacts in which both nodes were up. An empty battery
// does not count there: that is the scheme's doing, and another scheme might have spared the node.

// Crashes says whether a bound heeds them.
type Crashes bool

// The two ways.
const (
	IgnoreCrashes Crashes = false
	HeedCrashes   Crashes = true
)

// outage is a time in which a crash kept a node down.
type outage struct{ from, until schemes.Time }

// BeginOutage notes that a fault crashes a node now.
func (o *Observer) BeginOutage(node schemes.NodeID) {
	if o.outages == nil {
		o.outages = map[schemes.NodeID][]outage{}
	}
	o.outages[node] = append(o.outages[node], outage{o.now, units.Never})
}

// EndOutage notes that the node's restart is due.
func (o *Observer) EndOutage(node schemes.NodeID) {
	outages := o.outages[node]
	outages[len(outages)-1].until = o.now
}

// Usable returns the stretches of a contact in which its link is up without any faults, or as far as the crashes until now allow.
func (o *Observer) Usable(c traces.Contact, crashes Crashes) []traces.Contact {
	outages := []outage{{units.Never, units.Never}}
	if crashes == HeedCrashes {
		outages = slices.Concat(outages, o.outages[schemes.NodeID(c.A)], o.outages[schemes.NodeID(c.B)])
		slices.SortFunc(outages, func(a, b outage) int { return cmp.Compare(a.from, b.from) })
	}
	var stretches []traces.Contact
	up := schemes.Time(c.Start)
	for _, next := range outages {
		ready, end := up.Add(o.config.Network.Link.Setup), min(next.from, schemes.Time(c.End))
		if ready < end {
			stretches = append(stretches, traces.Contact{A: c.A, B: c.B, Start: time.Duration(ready), End: time.Duration(end)})
		}
		up = max(up, next.until)
	}
	return stretches
}

// searchTrips says of each trip whether it is possible over the usable contacts. They are in the order of their starts.
func (o *Observer) searchTrips(trips []trip, crashes Crashes) []bool {
	if len(trips) == 0 {
		return nil
	}
	contacts := o.config.Trace.Contacts
	if o.outages != nil || o.config.Network.Link.Setup > 0 {
		contacts = nil
		for _, c := range o.config.Trace.Contacts {
			contacts = append(contacts, o.Usable(c, crashes)...)
		}
		slices.SortStableFunc(contacts, func(a, b traces.Contact) int { return cmp.Compare(a.Start, b.Start) })
	}
	return possibleTrips(len(o.config.Trace.Names), contacts, trips)
}

// doubt is an unanswered request within the faultless bound, which crashes may have made impossible.
type doubt struct {
	index int
	trip  trip
}

// doubtBound is called at the deadline of an unanswered request that a flood has reached.
// One that a crash has struck itself stays within the bound, so that its outcome shows what the crash cost.
func (o *Observer) doubtBound(p *Pending) {
	r := &o.ledger.requests[p.index]
	switch struck := r.Outcome == result.Crashed && !o.metOnlyTheDead(p); {
	case o.outages == nil || struck:
	case p.Fits != nil && !p.Fits(HeedCrashes):
		r.Possible, r.Outcome = false, result.Impossible
	default:
		source := p.Key.Item.Source()
		o.ledger.doubts = append(o.ledger.doubts, doubt{p.index, trip{source, source, p.Node, p.Flood.Began(), p.Deadline}})
	}
}

// settleBound takes out of the bound what crashes have put out of reach.
func (o *Observer) settleBound() {
	doubts := o.ledger.doubts
	slices.SortStableFunc(doubts, func(a, b doubt) int { return cmp.Compare(a.trip.start, b.trip.start) })
	var trips []trip
	for _, d := range doubts {
		trips = append(trips, d.trip)
	}
	for i, possible := range o.searchTrips(trips, HeedCrashes) {
		if r := &o.ledger.requests[doubts[i].index]; !possible {
			r.Possible, r.Outcome = false, result.Impossible
		}
	}
}

// markFetchable marks the queries within the fetch bound. As in the bound, one whose outcome is a crash is judged without crashes.
func (o *Observer) markFetchable() {
	for _, crashes := range []Crashes{HeedCrashes, IgnoreCrashes} {
		var queries []*result.Request
		var trips []trip
		for i := range o.ledger.requests { // they are in the order of their making
			if r := &o.ledger.requests[i]; (r.Outcome == result.Crashed) == (crashes == IgnoreCrashes) {
				queries = append(queries, r)
				trips = append(trips, trip{r.ID.Node(), r.Item.Source(), r.ID.Node(), r.Created, r.Deadline})
			}
		}
		for i, possible := range o.searchTrips(trips, crashes) {
			queries[i].FetchPossible = possible
		}
	}
}

// fetchBound returns the share of the queries that could be fetched from their source in time.
func (o *Observer) fetchBound() schemes.Metric {
	const name = "fetch_bound_ratio"
	if o.config.Scheme.Workload != schemes.Queries || o.config.NoOutcomes {
		return schemes.Missing(name)
	}
	o.markFetchable()
	possible := 0
	for _, r := range o.ledger.requests {
		if r.FetchPossible {
			possible++
		}
	}
	return schemes.Ratio(name, possible, len(o.ledger.requests))
}
