package forage

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/gossip"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

const (
	// spared is the nearness from which a query is told first, and while open outlasts newer ones in the table.
	spared = certain / 10
	// tellLimit is the most such queries in a message, and also the most others.
	tellLimit = 32
	// trust discounts a copy's chance of answering, since the holders near one requester often fail together.
	trust = 0.7
	// relayLoss discounts the chance of reaching a requester for each further node on the way.
	relayLoss = 0.7
)

func (f *forager) newTable() *gossip.Table[rumour] {
	return gossip.New(gossip.Rules[rumour]{
		Limit: queryLimit, Compare: compareRumours, Join: f.join, Added: f.added,
		Spare: func(r *rumour) bool { return r.open(secondOf(f.node.Now())) && levelOf(f.near(r)) >= spared },
	})
}

// join makes news only of an answer or of a need that has fallen by a quarter, or each holder would start a flood.
func (f *forager) join(record, report *rumour) (news bool) {
	if report.Need >= record.Need && report.Near <= record.Near {
		return false
	}
	news = 4*int(report.Need) < 3*int(record.Need)
	record.Need, record.Near = min(record.Need, report.Need), max(record.Near, report.Near)
	f.forget(record.Item)
	return news && record.Deadline > secondOf(f.node.Now())
}

func (f *forager) added(r *rumour) {
	f.pace.hear(r)
	f.forget(r.Item)
	if r.ID.Node() != f.node.ID() || !r.open(secondOf(f.node.Now())) {
		return
	}
	// This may be a query that a crash had made the node forget.
	switch w := f.wished(r.Item); {
	case f.node.Store().Areas(r.Item.Key()) != 0:
		r.Need = 0
	case w == nil || w.until < r.Deadline.time():
		f.wish(r.Item, r.Made, r.Deadline.time())
	}
}

// near is the chance that data which the node holds reaches a query's node in time.
func (f *forager) near(r *rumour) float64 {
	if r.ID.Node() == f.node.ID() {
		return 1
	}
	a := f.circle.find(r.ID.Node())
	if a == nil && r.Near == 0 {
		return 0
	}
	direct, now := 0.0, f.node.Now()
	left := r.Deadline.time().Sub(now)
	if a != nil {
		direct = f.circle.chance(a, now, left)
	}
	return max(direct, r.Near.chance()*min(1, 2*float64(left)/float64(f.patience())))
}

// vouch lowers the need of the open queries that the node's own copies may answer, once for each.
func (f *forager) vouch() {
	if f.resting() {
		return
	}
	var held holdings.Filter
	store, now := f.node.Store(), secondOf(f.node.Now())
	for d := range store.All(schemes.Own | schemes.Cache | schemes.Transit) {
		held.Add(holdings.ProbeOf(d.Item))
	}
	for i := range f.queries.Len() {
		r := f.queries.At(i)
		if r.counted || !r.open(now) || !held.Has(holdings.ProbeOf(r.Item)) {
			continue
		}
		near := f.near(r)
		if levelOf(near) < spared || store.Areas(r.Item.Key()) == 0 || !f.cutoff(r.Item).admits(r.Made) {
			continue
		}
		before := r.Need
		r.counted, r.Need = true, max(1, levelOf(r.Need.chance()*(1-float64(trust*near))))
		if 4*int(r.Need) < 3*int(before) {
			f.queries.Touch(i)
		}
	}
}

// tell sends a peer what has changed since it was last told: the queries whose nodes this one may reach, and a sample
// of the newest others. A greeting also repeats the former, because the chance changes and earlier news may have been lost.
func (f *forager) tell(peer schemes.NodeID, greeting bool) {
	var told gossip.Mark
	a := f.circle.find(peer)
	if a != nil {
		told = a.told
	}
	if f.p.Without == hearsay || f.queries.Len() == 0 || (!greeting && (a == nil || told == f.queries.Mark())) {
		return
	}
	f.survey()
	var reports [2 * tellLimit]rumour
	first, nearby, sampled, now, resting := len(reports), 0, 0, secondOf(f.node.Now()), f.resting()
	for i := f.queries.Len() - 1; i >= 0 && first > 0; i-- {
		r, news := f.queries.At(i), f.queries.IsNews(i, told)
		if (!news && (!greeting || !r.open(now))) || (resting && r.ID.Node() != f.node.ID()) {
			continue
		}
		var near level
		if r.Deadline > now {
			near = levelOf(f.near(r))
		}
		switch {
		case near >= spared && (nearby < tellLimit || near == certain):
			nearby++
		case news && sampled < tellLimit:
			sampled++
		default:
			continue
		}
		first--
		reports[first] = *r
		reports[first].Near = near
	}
	if a != nil {
		a.told = f.queries.Mark()
	}
	if greeting || first < len(reports) {
		m := news{Reach: f.circle.reach, Greeting: greeting, Asked: f.pace.asked, Began: f.pace.began, Queries: slices.Clone(reports[first:])}
		f.node.Send(peer, &m)
	}
}

func (f *forager) hear(from schemes.NodeID, m *news) {
	onward, a := relayLoss, f.circle.find(from)
	if a != nil {
		a.reach = float32(m.Reach)
		onward *= f.circle.again(a, f.node.Now(), f.patience())
	}
	for i := range m.Queries {
		r := &m.Queries[i]
		r.Near = level(float64(r.Near) * onward)
	}
	before := f.queries.Mark()
	f.queries.Merge(m.Queries)
	if m.Greeting && f.pace.heard > 0 {
		f.pace.asked, f.pace.began = float64((f.pace.asked+m.Asked)/2), min(f.pace.began, m.Began)
	}
	if f.queries.Mark() == before {
		return
	}
	if a != nil && a.told == before {
		a.told = f.queries.Mark() // it need not hear its own news
	}
	f.spread() // what the node's own copies change can wait for other news
	f.vouch()
	f.unload()
	f.Review()
}

// spread passes news on to the peers in contact after a pause, in which more can gather.
func (f *forager) spread() {
	if f.spreading || !f.owesNews() {
		return
	}
	f.spreading = true
	f.node.After(f.pause(), func() {
		f.spreading = false
		for _, peer := range f.node.Peers() {
			f.tell(peer, false)
		}
	})
}

func (f *forager) owesNews() bool {
	for _, peer := range f.node.Peers() {
		if a := f.circle.find(peer); a != nil && a.told != f.queries.Mark() {
			return f.p.Without != hearsay
		}
	}
	return false
}

func (f *forager) pause() time.Duration {
	return max(time.Second, min(f.circle.contact/4, f.patience()/32))
}
