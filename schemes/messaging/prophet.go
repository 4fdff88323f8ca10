package messaging

import (
	"cmp"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
)

// prophet copies a message to a peer whose predictability for the addressee is strictly higher.
type prophet struct {
	*router
	metric *route.Prophet
}

func newProphet(node schemes.Node, params route.ProphetParams) schemes.Scheme {
	buffer := bufferParams{Drop: cmp.Or(dropPolicy(params.Drop), firstIn)}
	p := prophet{newRouter(node, buffer), route.NewProphet(node, params)}
	follow(node, ifBetter, buffer.Drop, 0)
	p.relay = func(n *neighbour, m *message) {
		if schemes.Audited(node) {
			schemes.Tell(node, compared{offeredBy{n.id, m.data.Item}, p.metric.PeerWeight(n.id, m.to) > p.metric.Weight(m.to)})
		}
		if p.metric.PeerWeight(n.id, m.to) > p.metric.Weight(m.to) {
			p.advertise(n, m)
		}
	}
	return p
}

func (p prophet) ContactStart(peer schemes.NodeID) {
	p.metric.ContactStart(peer)
	p.router.ContactStart(peer)
}

func (p prophet) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	p.metric.ContactEnd(peer)
	p.router.ContactEnd(peer, cut)
}

func (p prophet) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if !p.metric.Receive(from, m) {
		p.router.Receive(from, m, data)
	} else if n := p.neighbour(from); n != nil {
		p.review(n) // the summary has overtaken the predictabilities
	}
}
