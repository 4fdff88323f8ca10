package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// redirectQueries turns the queries under way to the new central nodes.
func (n *node) redirectQueries(previous model.Roster) {
	misled := n.Queries().Remove(func(p *transfer.Parcel) bool {
		return model.Location(p.Group) != model.ToSource && n.isMisled(p, previous)
	})
	for i := range misled {
		l := n.relocated(model.Location(misled[i].Group), previous)
		n.SendQuery(access.QueryOf(&misled[i]), n.roster.Central(l), int32(l))
	}
}

// relocateHoldings makes each cached item the copy of locations that are left. It follows them by replacement (6.2).
func (n *node) relocateHoldings(previous model.Roster) {
	if previous == nil { // what was cached incidentally, or has outlived a crash
		for d := range n.store.All(schemes.Cache) {
			h := &holding{Data: d, locations: []model.Location{n.nearestLocation()}, credit: n.fullCredit(d)}
			n.holdings = append(n.holdings, h)
		}
	}
	for _, h := range n.holdings {
		var locations []model.Location
		for _, l := range h.locations {
			locations = lists.With(locations, n.relocated(l, previous))
		}
		h.locations = locations
	}
}

// redirectPushes turns pushes to the new central nodes, and pushes the node's own items to the locations that lack them.
func (n *node) redirectPushes(previous model.Roster) {
	misled := n.pushes.Remove(func(p *transfer.Parcel) bool { return n.isMisled(p, previous) })
	for _, p := range misled {
		if l := model.Location(p.Group); n.roster.Lists(l) {
			n.push(p.Data, l)
		}
	}
	own := slices.Collect(n.store.All(schemes.Own))
	for _, s := range n.roster {
		if !previous.Lists(s.Location) || previous.Central(s.Location) == n.id {
			for _, d := range own {
				n.push(d, s.Location)
			}
		}
	}
}

func (n *node) isMisled(p *transfer.Parcel, previous model.Roster) bool {
	return p.Target != n.roster.Central(n.relocated(model.Location(p.Group), previous))
}

// relocated returns a location, or the nearest one if correction has just put it off the roster.
func (n *node) relocated(l model.Location, previous model.Roster) model.Location {
	if !n.roster.Lists(l) && previous.Lists(l) {
		return n.nearestLocation()
	}
	return l
}

func (n *node) nearestLocation() model.Location {
	nearest := n.roster[0].Location
	for _, s := range n.roster {
		if n.nearness(s.Location) > n.nearness(nearest) {
			nearest = s.Location
		}
	}
	n.tellNearness(check.Relocating{})
	return nearest
}
