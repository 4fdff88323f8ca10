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
}

func newSpray(node schemes.Node, params sprayParams) schemes.Scheme {
	s := spray{newRouter(node, params.bufferParams), int32(params.Copies)}
	s.relay = s.split
	return s
}

func (s spray) Handle(e schemes.Event) { s.originate(e, s.copies) }

// split sets half of the copies aside for a peer, and takes them back unless the peer confirms.
func (s spray) split(n *neighbour, m *message) {
	if m.copies < 2 {
		return
	}
	p := parcelOf(m.data)
	p.Count = m.copies / 2
	m.copies -= p.Count
	n.offer(m)
	s.courier.Give(n.id, p, func(outcome transfer.Outcome) {
		if outcome != transfer.Taken && s.node.Store().Areas(m.data.Key) != 0 {
			m.copies += p.Count
			s.spread(m)
		}
	})
}
