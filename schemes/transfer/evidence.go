package transfer

import "github.com/dtnemu/dtnemu/schemes"

// The facts that a courier tells the witnesses of an audited run.
type (
	// Offering is a parcel that the node gives, or else advertises.
	Offering struct {
		Peer   schemes.NodeID
		Ticket schemes.Ticket
		Parcel Parcel
		Given  bool
	}
	// Settlement is the outcome of a given parcel, just before the scheme hears it.
	Settlement struct {
		Offering
		Outcome Outcome
		// Served is whether its payload was ever queued.
		Served bool
	}
	// Arrival is a parcel that the scheme is about to be handed. Its [Verdict] follows.
	Arrival struct {
		Peer   schemes.NodeID
		Parcel Parcel
	}
	// Verdict is the node's decision about a parcel that it was offered.
	Verdict struct {
		Peer   schemes.NodeID
		Ticket schemes.Ticket
		Parcel Parcel
		Taken  bool
	}
)

type (
	// handled is what a handler has said: of an arrival, or else that it turns an offer down.
	handled struct{ taken bool }
	// settlementEnded comes when the scheme has done what it does about a [Settlement].
	settlementEnded struct{}
	// objected is an offer whose purpose has no handler.
	objected struct{}
	// recalled is a parcel that the scheme withdraws, and fetchEnded one that is no longer awaited.
	recalled   ticketOf
	fetchEnded ticketOf
	ticketOf   struct {
		peer   schemes.NodeID
		ticket schemes.Ticket
	}
)

func (c *Courier) witnessGift(peer schemes.NodeID, o offered, done func(Outcome)) func(Outcome) {
	offering := Offering{peer, o.Ticket, o.Parcel, true}
	schemes.Tell(c.node, offering)
	return func(outcome Outcome) {
		schemes.Tell(c.node, Settlement{offering, outcome, c.served > 0})
		done(outcome)
		schemes.Tell(c.node, settlementEnded{})
	}
}

func (c *Courier) witnessFetchEnd(peer schemes.NodeID, ticket schemes.Ticket) {
	if c.audited {
		schemes.Tell(c.node, fetchEnded{peer, ticket})
	}
}

func (c *Courier) witnessHandler(h Handler) Handler {
	if h.Arrived == nil {
		return h
	}
	objection := func(ask func(schemes.NodeID, *Parcel) bool) func(schemes.NodeID, *Parcel) bool {
		if ask == nil {
			return nil
		}
		return func(from schemes.NodeID, p *Parcel) bool {
			ok := ask(from, p)
			if !ok {
				schemes.Tell(c.node, handled{})
			}
			return ok
		}
	}
	return Handler{Offered: objection(h.Offered), Wanted: objection(h.Wanted), Refetch: h.Refetch, Arrived: func(from schemes.NodeID, p *Parcel) bool {
		schemes.Tell(c.node, Arrival{from, *p})
		taken := h.Arrived(from, p)
		schemes.Tell(c.node, handled{taken})
		return taken
	}}
}
