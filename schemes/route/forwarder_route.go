package route

import (
	"iter"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Route forwards the parcels of one purpose.
type Route struct {
	forwarder *Forwarder
	purpose   transfer.Purpose
	rule      Rule
}

// Send starts a copy on its way, and reports whether it could: the transit area may be full.
// Its target must be another node.
func (r *Route) Send(p transfer.Parcel) bool {
	p.Purpose = r.purpose
	return r.take(&p, nil)
}

// Copies lists the parcels that this node is forwarding. The caller may not change them.
func (r *Route) Copies() iter.Seq[*transfer.Parcel] {
	return func(yield func(*transfer.Parcel) bool) {
		for _, c := range r.forwarder.copies {
			if r.has(c) && !yield(&c.Parcel) {
				return
			}
		}
	}
}

// Unconfirmed reports whether a copy that matches is on offer to a peer, whose confirmation may yet come. A scheme that
// then deletes the data must not take it again meanwhile, or the node that gave it would delete it too.
func (r *Route) Unconfirmed(match func(*transfer.Parcel) bool) bool {
	return slices.ContainsFunc(r.forwarder.copies, func(c *forwarded) bool {
		return c.Purpose == r.purpose && len(c.offers) > 0 && match(&c.Parcel)
	})
}

// Remove ends the copies that match, and returns them.
func (r *Route) Remove(match func(*transfer.Parcel) bool) []transfer.Parcel {
	var removed []transfer.Parcel
	for _, c := range r.forwarder.copies {
		if r.has(c) && match(&c.Parcel) {
			r.forwarder.probe.dismissed(c)
			r.forwarder.end(c)
			removed = append(removed, c.Parcel)
		}
	}
	return removed
}

// has reports whether a copy is live, and one of this route's.
func (r *Route) has(c *forwarded) bool { return c.Purpose == r.purpose && r.forwarder.isLive(c) }

func (r *Route) twin(p *transfer.Parcel) *forwarded {
	for _, c := range r.forwarder.copies {
		sameErrand := c.Request == p.Request && c.Target == p.Target && c.Group == p.Group
		if sameErrand && c.Data.Key == p.Data.Key && r.has(c) {
			return c
		}
	}
	return nil
}

// take adds a copy. Twins that meet become one.
func (r *Route) take(p *transfer.Parcel, tried []schemes.NodeID) bool {
	f := r.forwarder
	if r.twin(p) != nil {
		f.probe.began(p, true, len(tried) > 0)
		return true
	}
	if r.rule.carries(p) {
		if !f.store.CanCarry(p.Data) {
			schemes.Tell(f.node, NoRoom{*p})
			return false
		}
		f.store.Carry(p.Data)
	}
	c := &forwarded{Parcel: *p, rule: &r.rule, tried: tried, owed: len(tried) > 0}
	if c.owed {
		f.taken++
	}
	if r.rule.carries(p) && p.Until != 0 {
		f.watchDeadline(c)
	}
	f.probe.began(p, false, c.owed)
	f.probe.chances(f.node.Peers(), c)
	f.copies = append(f.copies, c)
	f.advance(c, f.node.Peers())
	return true
}

// isBetter repeats the giver's comparison with the node's present weight. The giver had
// the weight of the contact's start, and on that a copy could go round in a circle.
func (r *Route) isBetter(_ schemes.NodeID, p *transfer.Parcel) bool {
	f := r.forwarder
	if p.Target == f.node.ID() {
		return true
	}
	better := wire.Round(f.metric.Weight(p.Target)) > p.Weight
	f.probe.weighed(p, better)
	return better
}

func (r *Route) admits(_ schemes.NodeID, p *transfer.Parcel) bool {
	able := p.Target == r.forwarder.node.ID() || r.canRelay(p)
	admitted := able && (r.rule.Admit == nil || r.rule.Admit(p))
	r.forwarder.probe.admission(&r.rule, p, admitted)
	return admitted
}

func (r *Route) canRelay(p *transfer.Parcel) bool {
	f := r.forwarder
	if r.rule.carries(p) && !f.store.CanCarry(p.Data) {
		return false
	}
	c := r.twin(p)
	if c == nil {
		return true
	}
	// A twin with more hops may be the node's own copy, come round before the confirmation that will end it here.
	handingOver := len(c.offers) > 0 && !c.isOfferedToTarget()
	cameRound := handingOver && p.Count > c.Count+1
	return f.mode != Replicate && !cameRound
}

func (r *Route) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !r.admits(from, p) {
		return false
	}
	p.Count++
	onward := r.rule.Received == nil || r.rule.Received(from, p)
	if !onward || p.Target == r.forwarder.node.ID() {
		return true
	}
	return r.take(p, []schemes.NodeID{from})
}
