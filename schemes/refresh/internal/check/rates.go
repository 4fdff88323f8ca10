package check

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// tally sums up a node's contacts with a peer since that was last a stranger. Together leaves out an open one.
type tally struct {
	meetings int
	together time.Duration
}

// contactTotals sums up all the contacts that have ended since a node started.
type contactTotals struct {
	since    schemes.Time
	partings int
	together time.Duration
}

func (w *relays) isLongAgo(n *node, parted schemes.Time) bool {
	return w.audit.Clock(n.id).Sub(parted) > w.params.ForgetAfter
}

func (w *relays) countStart(n *node, p *peer) {
	if w.isLongAgo(n, p.Parted) {
		p.Notes.tally = tally{}
	}
	p.Notes.meetings++
	if p.Notes.meetings == 1 {
		w.limitTable(n)
	}
}

func (n *node) countEnd(p *peer) {
	length := max(0, p.Parted.Sub(p.Met))
	p.Notes.together += length
	n.together += length
	n.partings++
}

// limitTable has an overfull table drop all strangers, and then the absent peers with the least contact time, until a quarter is free.
func (w *relays) limitTable(n *node) {
	known := slices.DeleteFunc(slices.Collect(n.peers.All()), func(p *peer) bool { return p.Notes.meetings == 0 })
	limit := w.params.KnownPeers
	if len(known) <= limit {
		return
	}
	excess := len(known) - (limit - limit/4)
	var absent []*peer
	for _, p := range known {
		switch {
		case p.Open:
		case w.isLongAgo(n, p.Parted):
			p.Notes.tally = tally{}
			excess--
		default:
			absent = append(absent, p)
		}
	}
	slices.SortFunc(absent, func(a, b *peer) int {
		return cmp.Or(cmp.Compare(a.Notes.together, b.Notes.together), cmp.Compare(a.ID, b.ID))
	})
	for i, p := range absent {
		if i < excess {
			p.Notes.tally = tally{}
		}
	}
}

// link returns the rates that a node must have for a peer.
func (w *relays) link(n *node, id schemes.NodeID) model.Link {
	p := n.peers.Find(id)
	if p == nil || p.Notes.meetings == 0 {
		return model.Link{}
	}
	clock := w.audit.Clock(n.id)
	partings, together := p.Notes.meetings, p.Notes.together
	if p.Open {
		partings--
		together += max(0, clock.Sub(p.Met))
	} else if w.isLongAgo(n, p.Parted) {
		return model.Link{}
	}
	apart := clock.Sub(n.since) - together
	if partings == 0 {
		partings = n.partings
		together += n.together
	}
	return model.Link{Meeting: perSecond(p.Notes.meetings, apart), Parting: perSecond(partings, together)}
}

func perSecond(count int, d time.Duration) float64 {
	return float64(count) / max(time.Second, d).Seconds()
}
