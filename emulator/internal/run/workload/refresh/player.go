package refresh

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// refreshPlayer issues versions, opens a request at each cached copy, and measures freshness.
type refreshPlayer struct {
	schemes.BaseMonitor
	*workload.Host
	params  kind
	checks  refreshChecks
	log     contactLog
	fastest units.Rate

	feeds  []*feed
	byName map[string]*feed
	byID   map[schemes.ItemID]*feed
	// Both are integrals over time, in seconds, of the subscribers and of those that hold the source's version.
	subscribed, fresh float64
}

// feed is an item with its history.
type feed struct {
	schemes.Feed
	name string
	// issued holds the time of each version, from 1.
	issued  []schemes.Time
	holders map[schemes.NodeID]*holder
}

func (f *feed) latest() schemes.Version { return schemes.Version(len(f.issued)) }

// sourceData returns the source's own copy of a version that has been issued.
func (f *feed) sourceData(v schemes.Version) schemes.Data {
	return schemes.Data{Key: schemes.Key{Item: f.Item, Part: schemes.CopyPart(v)}, Size: f.Size, Created: f.issued[v-1], Expires: units.Never}
}

func (f *feed) holder(node schemes.NodeID) *holder {
	h := f.holders[node]
	if h == nil {
		h = &holder{}
		f.holders[node] = h
	}
	return h
}

// nodes lists the holders in order.
func (f *feed) nodes() []schemes.NodeID { return slices.Sorted(maps.Keys(f.holders)) }

// holder is the judge's record of one node and one item.
type holder struct {
	subscriber bool
	// copy is the latest that the node stored. It is in the store if held, and else left it at dropped.
	copy    schemes.Data
	held    bool
	dropped schemes.Time
	// crashed is whether a crash took the copy, which a restart may find again.
	crashed bool
	// until is the copy's expiry in true time, and credited is how far its freshness has been counted.
	until, credited schemes.Time
	// arrived holds what reached the node whole at arrivedAt.
	arrived   []schemes.Key
	arrivedAt schemes.Time
	// able holds, for each version from 1, when the node first had a copy or an update that leads at least that far.
	able []schemes.Time
	due  []dueRefresh
	// parent is the last that the scheme has reported, if any.
	parent *holder
}

func (h *holder) version() schemes.Version {
	_, v := h.copy.Part.Versions()
	return v
}

type dueRefresh struct {
	*observe.Pending
	flood *sharedFlood
}

// sharedFlood follows one version until the last of its requests' deadlines, which can move.
type sharedFlood struct {
	observe.SourceFlood
	until schemes.Time
}

func (r kind) Start(h *workload.Host) workload.Player {
	return &refreshPlayer{
		Host: h, params: r, checks: newRefreshChecks(h), log: newContactLog(h.Plan.Trace), fastest: h.Plan.Network.FastestRate(),
		byName: map[string]*feed{}, byID: map[schemes.ItemID]*feed{},
	}
}

func (r *refreshPlayer) Do(node schemes.NodeID, s scenarios.Step) {
	switch f := r.byName[s.Item]; s.Do {
	case "publish":
		r.publish(node, s)
	case "subscribe":
		h := f.holder(node)
		r.credit(f, h)
		h.subscriber = true
		r.subscribed += r.measured(r.Now(), units.Never)
		if !r.Down(node) {
			r.Issue(node, schemes.Subscribed{Feed: f.Feed})
		}
	default:
		r.update(f)
	}
}

func (r *refreshPlayer) publish(node schemes.NodeID, s scenarios.Step) {
	f := &feed{name: s.Item, holders: map[schemes.NodeID]*holder{}, Feed: schemes.Feed{
		Item: r.NewItemID(node), Size: cmp.Or(s.Size, r.params.Size), Lifetime: cmp.Or(s.Lifetime, r.params.Lifetime),
		UpdateSize: r.Setup().Rate.Carries(r.params.TransferTime), UpdateInterval: s.Interval,
	}}
	r.feeds, r.byName[f.name], r.byID[f.Item] = append(r.feeds, f), f, f
	r.AddItem(f.name, schemes.Data{Key: f.Item.Key(), Size: f.Size, Expires: units.Never})
	if !r.Down(node) {
		r.revise(f)
	}
}

func (r *refreshPlayer) revise(f *feed) {
	f.issued = append(f.issued, r.Now())
	d := f.sourceData(f.latest())
	r.Issue(f.Item.Source(), schemes.Revised{Feed: f.Feed, Data: d}, d)
}

// update issues a version, unless the source is down, and opens its requests.
func (r *refreshPlayer) update(f *feed) {
	now, source, nodes := r.Now(), f.Item.Source(), f.nodes()
	for _, node := range nodes {
		r.credit(f, f.holders[node])
	}
	if !r.Down(source) {
		r.revise(f)
	}
	if now < r.Setup().Warmup {
		return
	}
	flood := &sharedFlood{SourceFlood: r.FloodSource(source)}
	for _, node := range nodes {
		switch h := f.holders[node]; {
		case node == source || h.until <= now || !r.InTrace(h.until):
		case (h.held && r.Down(source)) || ((h.held || h.crashed) && r.Down(node)):
			r.Skip()
		case h.held:
			p := r.Open(observe.Request{
				Name: fmt.Sprintf("%s.v%d.%s", f.name, f.latest(), r.Name(node)), Node: node,
				Key: f.sourceData(f.latest()).Key, Deadline: h.until, Flood: flood,
			})
			h.due, flood.until = append(h.due, dueRefresh{p, flood}), max(flood.until, h.until)
		}
	}
	r.stopLater(flood)
}

func (r *refreshPlayer) stopLater(f *sharedFlood) {
	if f.until <= r.Now() {
		f.Stop()
		return
	}
	r.Events.At(f.until, clock.Late, func() { r.stopLater(f) })
}

// refreshed answers the requests that an update has met, and gives the others the copy's new lifetime.
func (r *refreshPlayer) refreshed(h *holder) {
	h.due = slices.DeleteFunc(h.due, func(due dueRefresh) bool {
		switch _, wanted := due.Key.Part.Versions(); {
		case due.Deadline <= r.Now():
		case wanted <= h.version():
			r.Answer(due.Pending)
		default:
			due.Deadline = max(due.Deadline, min(h.until, schemes.Time(r.Setup().Length)))
			due.flood.until = max(due.flood.until, due.Deadline)
			return false
		}
		return true
	})
}

// Restarted repeats what the node's user has asked of it.
func (r *refreshPlayer) Restarted(node schemes.NodeID) {
	for _, f := range r.feeds {
		switch h := f.holders[node]; {
		case node == f.Item.Source() && f.latest() == 0:
			r.revise(f)
		case node == f.Item.Source():
			r.Issue(node, schemes.Revised{Feed: f.Feed, Data: f.sourceData(f.latest())})
		case h != nil && h.subscriber:
			r.Issue(node, schemes.Subscribed{Feed: f.Feed})
		}
	}
}

// PartName names a copy or an update, for people.
func (*refreshPlayer) PartName(p schemes.Part) string {
	from, to := p.Versions()
	if from == 0 {
		return fmt.Sprintf("v%d", to)
	}
	return fmt.Sprintf("v%d-v%d", from, to)
}

// measured returns the seconds of [from, to) that lie in the measured part of the run.
func (r *refreshPlayer) measured(from, to schemes.Time) float64 {
	return max(0, min(to, schemes.Time(r.Setup().Length))-max(from, r.Setup().Warmup)).Seconds()
}

func (f *feed) isFresh(h *holder) bool { return h.subscriber && h.held && h.version() == f.latest() }

// credit counts a copy's freshness until now. It precedes every change to the copy or the source.
func (r *refreshPlayer) credit(f *feed, h *holder) {
	if f.isFresh(h) {
		r.fresh += r.measured(h.credited, min(r.Now(), h.until))
	}
	h.credited = r.Now()
}

func (r *refreshPlayer) Sample() []schemes.Metric {
	subscribers, fresh := 0, 0
	for _, f := range r.feeds {
		for _, h := range f.holders {
			if h.subscriber {
				subscribers++
			}
			if f.isFresh(h) && h.until > r.Now() {
				fresh++
			}
		}
	}
	return []schemes.Metric{schemes.Ratio("fresh_share", fresh, subscribers)}
}

func (r *refreshPlayer) Metrics() []schemes.Metric {
	for _, f := range r.feeds {
		for _, node := range f.nodes() {
			r.credit(f, f.holders[node])
		}
	}
	return []schemes.Metric{schemes.Ratio("fresh_share", r.fresh, r.subscribed)}
}
