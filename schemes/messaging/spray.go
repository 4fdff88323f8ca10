package messaging

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/check"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// spray is binary Spray and Wait (Spyropoulos, Psounis and Raghavendra, 2005).
type spray struct {
	*router
	copies int32
	// cut is the transfer that the end of a contact has interrupted, while that is being handled.
	cut schemes.Progress
}

func newSpray(node schemes.Node, params model.SprayParams) schemes.Scheme {
	s := &spray{router: newRouter(node, params.BufferParams), copies: int32(params.Copies)}
	auditSpray(node, params)
	s.relay = s.split
	return s
}

func (s *spray) Handle(e schemes.Event) { s.originate(e, s.copies) }

func (s *spray) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	schemes.Tell(s.node, check.Interrupted{Peer: peer, Outgoing: cut.Outgoing})
	s.cut = cut.Outgoing
	s.router.ContactEnd(peer, cut)
	s.cut = schemes.Progress{}
}

// cannotHave reports whether a peer that has not answered is sure to lack a message: it was never sent, or once and in part.
func (s *spray) cannotHave(d schemes.Data) bool {
	served := s.courier.Served()
	cutShort := s.cut.Key == d.Key && s.cut.Bytes < d.Size
	return served == 0 || (served == 1 && cutShort)
}

// split sets half of the copies aside for a peer, and takes them back only if the peer cannot have them.
// Copies in doubt are given up, since there must never be too many.
func (s *spray) split(n *neighbour, m *message) {
	if m.copies < 2 {
		return
	}
	p := parcelOf(m.data)
	p.Count = m.copies / 2
	m.copies -= p.Count
	n.offer(m)
	s.courier.Give(n.id, p, func(outcome transfer.Outcome) {
		unused := outcome == transfer.Declined || (outcome == transfer.Unconfirmed && s.cannotHave(m.data))
		if unused && s.stores(m.data) {
			m.copies += p.Count
			s.spread(m)
		}
	})
}
