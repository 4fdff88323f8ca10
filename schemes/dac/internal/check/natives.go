package check

import (
	"reflect"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// spent is the number of tries after which a native packet is not offered again. One that a peer has counts as
// tried so often, and one that it is receiving from elsewhere as tried once.
const spent = 2

// handout is a native packet for a request, or with 0 for caching, whoever gets it.
type handout struct {
	request schemes.RequestID
	schemes.Key
}

func (o outlet) hasNative() bool {
	return slices.ContainsFunc(o.pools, func(p *pool) bool {
		return slices.ContainsFunc(p.packets, func(d schemes.Data) bool { return o.tries[d.Part] < spent })
	})
}

// nativeOffered checks that no packet at hand has been tried less, or among equals given out less.
func (c *conduct) nativeOffered(p *peer, o outlet) {
	g := p.Notes.gift
	k := g.packet.Key
	tries, given := o.tries[k.Part], c.given[handout{o.request, k}]
	// After a jump of its clock, a node can forget a request with its counts, and hear it again.
	evenly := c.params.FragmentChoice == "least-given" && c.audit.Steady(c.id)
	isHeld, isBest := false, tries < spent
	for _, d := range packetsOf(o.pools) {
		isHeld = isHeld || d.Key == k
		rarer := evenly && c.given[handout{o.request, d.Key}] < given
		if o.tries[d.Part] < tries || (o.tries[d.Part] == tries && rarer) {
			isBest = false
		}
	}
	c.requireAbout(c.natives, isHeld && isBest, p.ID, "offers %s a packet that is not for it, that it is known to have, or that is not the one given least")
	c.requireAbout(c.natives, g.lastResort == (tries > 0), p.ID, "is wrong about whether its offer to %s is a last resort")
	o.tries[k.Part]++
	c.given[handout{o.request, k}]++
}

func (c *conduct) nativeSettled(g *gift, outcome transfer.Outcome) {
	if outcome == transfer.Taken {
		g.flow.tries[g.packet.Part] = spent
	} else {
		c.given[handout{g.flow.request, g.packet.Key}]--
	}
}

func (c *conduct) screened(from *peer, p *transfer.Parcel, heeded bool) {
	from.Notes.coming = schemes.Key{}
	answer := &model.Holds{Purpose: p.Purpose, Item: p.Data.Item, Request: p.Request}
	for other := range c.peers.InContact() {
		if k := other.Notes.coming; k.Item == p.Data.Item {
			answer.Expected = append(answer.Expected, k.Part)
		}
	}
	to := c.destination(from.ID, p)
	comesElsewhere := p.Count != model.LastResort && slices.Contains(answer.Expected, p.Data.Part)
	isDue := to != nil && to.innovative(p.Data) && !comesElsewhere
	c.require(c.natives, heeded == isDue, "accepts a native packet that it has or is receiving, or declines another")
	if isDue {
		from.Notes.coming = p.Data.Key
	} else if to != nil {
		for _, d := range to.packets {
			answer.Parts = append(answer.Parts, d.Part)
		}
		slices.Sort(answer.Parts)
		from.Notes.holdsDue = answer
	}
}

func (c *conduct) holdsSent(p *peer, m *model.Holds) {
	c.requireAbout(c.natives, reflect.DeepEqual(m, p.Notes.holdsDue), p.ID, "tells %s of other packets than those that it has or is receiving")
	p.Notes.holdsDue = nil
}

func (m *meeting) holdsCame(h *model.Holds) {
	f := m.flow(cause{h.Purpose, h.Item, h.Request})
	for _, part := range h.Expected {
		f.tries[part] = max(f.tries[part], 1)
	}
	for _, part := range h.Parts {
		f.tries[part] = spent
	}
	f.refusedAt = 0
	f.corrected = true
}
