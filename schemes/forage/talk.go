package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/gossip"
)

// tell sends a peer what has changed since it was last told. A peer outside the circle is only greeted.
func (f *forager) tell(peer schemes.NodeID, greeting bool) {
	if f.p.Without == model.Gossip || f.queries.Len() == 0 {
		return
	}
	a := f.circle.find(peer)
	if !greeting && !f.hasNewsFor(a) {
		return
	}
	var told gossip.Mark
	if a != nil {
		told = a.told
		a.told = f.queries.Mark()
	}
	f.survey()
	reports := f.reports(told, greeting)
	schemes.Tell(f.node, check.Telling{Peer: peer, Greeting: greeting})
	if greeting || len(reports) > 0 {
		f.node.Send(peer, &model.News{Reach: f.circle.reach, Asked: f.pace.asked, Began: f.pace.began, Greeting: greeting, Queries: reports})
	}
}

func (f *forager) hasNewsFor(a *acquaintance) bool { return a != nil && a.told != f.queries.Mark() }

// reports picks the news since a mark: the queries whose nodes this one may reach, and a sample of the newest others.
// A greeting also repeats the former, because the chance changes and earlier news may have been lost.
func (f *forager) reports(told gossip.Mark, greeting bool) []model.Rumour {
	picked := make([]model.Rumour, 0, 2*model.TellLimit)
	now, resting := f.second(), f.resting()
	var nearby, sampled int
	for i := f.queries.Len() - 1; i >= 0 && len(picked) < cap(picked); i-- {
		r, isNews := f.queries.At(i), f.queries.IsNews(i, told)
		due := isNews || (greeting && r.Open(now))
		if !due || (resting && !f.owns(r)) {
			continue
		}
		report := *r
		report.Near = 0
		if r.Deadline > now {
			report.Near = model.LevelOf(f.near(r))
		}
		hasRoom := nearby < model.TellLimit || report.Near == model.Certain
		switch {
		case report.Near >= model.Nearby && hasRoom:
			nearby++
		case isNews && sampled < model.TellLimit:
			sampled++
		default:
			continue
		}
		picked = append(picked, report)
	}
	slices.Reverse(picked)
	return slices.Clone(picked) // so that the larger list stays on the stack
}

func (f *forager) hear(from schemes.NodeID, m *model.News) {
	onward := model.RelayLoss
	a := f.circle.find(from)
	if a != nil {
		a.reach = float32(m.Reach)
		onward *= model.Chance(f.circle.odds(a, f.node.Now(), f.patience()))
	}
	for i := range m.Queries {
		r := &m.Queries[i]
		r.Near = model.Level(float64(r.Near) * onward)
	}
	before := f.queries.Mark()
	f.queries.Merge(m.Queries)
	if m.Greeting {
		f.pace.average(m)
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
		schemes.Tell(f.node, check.Spreading{})
		f.spreading = false
		for _, peer := range f.node.Peers() {
			f.tell(peer, false)
		}
	})
}

func (f *forager) owesNews() bool {
	untold := func(peer schemes.NodeID) bool { return f.hasNewsFor(f.circle.find(peer)) }
	return f.p.Without != model.Gossip && slices.ContainsFunc(f.node.Peers(), untold)
}
