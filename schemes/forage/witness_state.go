package forage

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// These checks sit in the node, since no frame shows what it knows.

// granted is the fact that an item has come for which the node's user waits.
type granted struct{ item schemes.ItemID }

// audit has an audited run check the node.
func (f *forager) audit() {
	if !schemes.Audited(f.node) {
		return
	}
	schemes.Follow(f.node, rules(f.p.Without != hearsay))
	var clock clockWatch
	schemes.Always(f.node, "forage/state", func() string {
		steady := clock.isSteady(f.node.Now())
		return cmp.Or(f.wrongCircle(), f.wrongLoads(steady), f.wrongWishes(steady))
	})
}

// clockWatch notices a clock that is set back.
type clockWatch struct {
	latest  schemes.Time
	setBack bool
}

// isSteady is given each reading of the clock, and reports whether none so far has been before the last.
func (w *clockWatch) isSteady(now schemes.Time) bool {
	w.latest, w.setBack = now, w.setBack || now < w.latest
	return !w.setBack
}

func (f *forager) wrongCircle() string {
	present := 0
	for i, a := range f.circle.members {
		if a.present != slices.Contains(f.node.Peers(), f.circle.ids[i]) {
			return "has lost track of who is in contact"
		} else if a.present {
			present++
		}
	}
	if present < len(f.node.Peers()) && len(f.circle.members) < circleLimit {
		return "leaves a peer out of a circle that has room"
	}
	for _, s := range f.Board().Summaries() {
		a := f.circle.find(s.Peer)
		for _, e := range s.Entries {
			if a != nil && cutoff(e.Tag) == anyQuery && !a.held.Has(holdings.ProbeOf(e.Item)) {
				return "does not remember what a peer holds"
			}
		}
	}
	return ""
}

// wrongLoads leaves out the deadlines on a clock that has been set back.
func (f *forager) wrongLoads(steady bool) string {
	store, now := f.node.Store(), secondOf(f.node.Now())
	for d := range store.All(schemes.Transit) {
		if f.cutoff(d.Item) == anyQuery {
			return "has an item in its transit area for no errand"
		}
	}
	for _, l := range f.loads {
		areas := store.Areas(l.key)
		if areas != 0 && areas&schemes.Transit == 0 {
			return "is on an errand with an item that it does not carry"
		}
		unanswered := f.anyQuery(func(r *rumour) bool {
			return r.Item == l.key.Item && l.only.admits(r.Made) && (r.Need > 0 || r.Deadline <= now)
		})
		if steady && !unanswered && f.queries.Len() < queryLimit {
			return "goes on carrying an item for queries that it knows to be answered"
		}
	}
	return ""
}

func (f *forager) wrongWishes(steady bool) string {
	if !steady || f.queries.Len() == queryLimit {
		return ""
	}
	now := f.node.Now()
	for _, w := range f.wishes {
		if until, waits := f.Awaits(w.item.Key()); w.until > now && (!waits || until < w.until) {
			return "does not look for an item for as long as its user waits"
		}
		if !f.anyQuery(func(r *rumour) bool { return r.Item == w.item && r.ID.Node() == f.node.ID() }) {
			return "waits for an item without a query"
		}
	}
	neglected := f.anyQuery(func(r *rumour) bool {
		w := f.wished(r.Item)
		return r.ID.Node() == f.node.ID() && r.open(secondOf(now)) && f.node.Store().Areas(r.Item.Key()) == 0 && w == nil
	})
	if neglected {
		return "knows that a query of its own is open, and does not wait for the item"
	}
	return ""
}

func (f *forager) anyQuery(match func(*rumour) bool) bool {
	for i := range f.queries.Len() {
		if match(f.queries.At(i)) {
			return true
		}
	}
	return false
}

// witnessArrival holds what a node does with an item against its store before and after.
func (f *forager) witnessArrival(arrived func(schemes.Data, uint32)) func(schemes.Data, uint32) {
	if !schemes.Audited(f.node) {
		return arrived
	}
	return func(d schemes.Data, tag uint32) {
		store, only := f.node.Store(), cmp.Or(cutoff(tag), cutoff(secondOf(f.node.Now())+1))
		wanted := func(r *rumour) bool { return r.Item == d.Item && only.admits(r.Made) && f.help(r) > 0 }
		due := d.Size <= store.Free(schemes.Cache) || (d.Size <= store.Free(schemes.Transit) && f.anyQuery(wanted))
		before := slices.Collect(store.All(schemes.Cache))
		if f.wished(d.Item) != nil {
			schemes.Tell(f.node, granted{d.Item})
		}

		arrived(d, tag)

		unvouched := func(r *rumour) bool {
			return r.Item == d.Item && r.open(secondOf(f.node.Now())) && !r.counted && f.cutoff(d.Item).admits(r.Made) && levelOf(f.near(r)) >= spared
		}
		complaint := schemes.Complaint{Check: "forage/stores"}
		switch stored := store.Areas(d.Key) != 0; {
		case due && !stored:
			complaint.Text = "drops an item, though its cache has room, or another node waits for it and the transit area has room"
		case slices.ContainsFunc(append(before, d), func(old schemes.Data) bool { return store.Areas(old.Key) == 0 && !f.spurns(old.Item) }) && len(f.spurned) < spurnLimit:
			complaint.Text = "would pull an item again that it has just given up"
		case stored && !f.tired && f.anyQuery(unvouched):
			complaint.Text = "does not lower the need of a query that its new copy may answer"
		}
		schemes.Tell(f.node, complaint)
	}
}

// audit has an audited run check that the node pulls all that it should. A fault on its clock or its
// user can make data of use again, which the node finds out only at its next bids.
func (p *prefetcher) audit() {
	var clock clockWatch
	undisturbed := true
	schemes.Always(p.node, "prefetch/fills", func() string {
		store, now := p.node.Store(), p.node.Now()
		undisturbed = undisturbed && clock.isSteady(now) && !p.node.Setup().Host.IsSelfish()
		if !undisturbed {
			return ""
		}
		for range p.Incoming() {
			return "" // which peer is busy is the fetcher's to know
		}
		for _, s := range p.Board().Summaries() {
			for _, e := range s.Entries {
				_, waits := p.Awaits(e.Key)
				if store.Areas(e.Key) == 0 && e.Expires > now && (waits || e.Size <= store.Free(schemes.Cache)) {
					return "pulls nothing, though a peer has an item that fits its cache or that its user waits for"
				}
			}
		}
		return ""
	})
}
