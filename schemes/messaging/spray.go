package messaging

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

type sprayParams struct {
	Copies int `key:"copies" min:"1" max:"1000000" doc:"copies of each message, the sender's included"`
	bufferParams
}

// spray is binary Spray and Wait (Spyropoulos, Psounis and Raghavendra, 2005).
type spray struct {
	*router
	copies int32
	// cut is the transfer that the end of a contact has interrupted, while that is being handled.
	cut schemes.Progress
}

func newSpray(node schemes.Node, params sprayParams) schemes.Scheme {
	s := &spray{router: newRouter(node, params.bufferParams), copies: int32(params.Copies)}
	follow(node, byHalves, params.Drop, s.copies)
	s.relay = s.split
	return s
}

func (s *spray) Handle(e schemes.Event) { s.originate(e, s.copies) }

func (s *spray) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	s.cut = cut.Outgoing
	s.router.ContactEnd(peer, cut)
	s.cut = schemes.Progress{}
}

// cannotHave reports whether a peer that has not answered is sure to lack a message: it was never sent, or once and in part.
func (s *spray) cannotHave(d schemes.Data) bool {
	served := s.courier.Served()
	return served == 0 || (served == 1 && s.cut.Key == d.Key && s.cut.Bytes < d.Size)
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
		if unused && s.node.Store().Areas(m.data.Key) != 0 {
			m.copies += p.Count
			s.spread(m)
		}
	})
}
