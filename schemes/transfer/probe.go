package transfer

import "github.com/dtnemu/dtnemu/schemes"

// probe tells the witnesses what a courier does. It judges nothing, and does nothing unless the run is audited.
type probe struct {
	node    schemes.Node
	audited bool
}

func newProbe(node schemes.Node) probe {
	p := probe{node, schemes.Audited(node)}
	if p.audited {
		schemes.Follow(node, schemes.Rules{Name: "transfer", Watch: Messages(), New: newAuditor})
	}
	return p
}

func (p *probe) offering(peer schemes.NodeID, o *offered, given bool) {
	if p.audited {
		schemes.Tell(p.node, Offering{peer, o.Ticket, o.Parcel, given})
	}
}

func (p *probe) settlement(peer schemes.NodeID, o *offered, outcome Outcome, served int) {
	if p.audited {
		schemes.Tell(p.node, Settlement{Offering{peer, o.Ticket, o.Parcel, true}, outcome, served > 0})
	}
}

func (p *probe) settlementEnded() {
	if p.audited {
		schemes.Tell(p.node, settlementEnded{})
	}
}

func (p *probe) verdict(peer schemes.NodeID, o *offered, taken bool) {
	if p.audited {
		schemes.Tell(p.node, Verdict{peer, o.Ticket, o.Parcel, taken})
	}
}

func (p *probe) fetchEnded(peer schemes.NodeID, ticket schemes.Ticket) {
	if p.audited {
		schemes.Tell(p.node, fetchEnded{peer, ticket})
	}
}

// handler returns one that also tells what the scheme decides.
func (p *probe) handler(h Handler) Handler {
	if !p.audited || h.Arrived == nil {
		return h
	}
	told := Handler{Offered: p.objections(h.Offered), Wanted: p.objections(h.Wanted), Refetch: h.Refetch}
	told.Arrived = func(from schemes.NodeID, parcel *Parcel) bool {
		schemes.Tell(p.node, Arrival{from, *parcel})
		taken := h.Arrived(from, parcel)
		schemes.Tell(p.node, handled{taken})
		return taken
	}
	return told
}

func (p *probe) objections(ask func(schemes.NodeID, *Parcel) bool) func(schemes.NodeID, *Parcel) bool {
	if ask == nil {
		return nil
	}
	return func(from schemes.NodeID, parcel *Parcel) bool {
		ok := ask(from, parcel)
		if !ok {
			schemes.Tell(p.node, handled{})
		}
		return ok
	}
}
