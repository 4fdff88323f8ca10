package messaging

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
)

// prophet copies a message to a peer whose predictability for the addressee is strictly higher.
type prophet struct {
	*router
	metric *route.Prophet
}

func newProphet(node schemes.Node, params route.ProphetParams) schemes.Scheme {
	p := prophet{newRouter(node, model.ProphetBuffer(params)), route.NewProphet(node, params)}
	auditProphet(node, params)
	p.relay = p.copyIfBetter
	return p
}

func (p prophet) copyIfBetter(n *neighbour, m *message) {
	if p.metric.PeerWeight(n.id, m.to) > p.metric.Weight(m.to) {
		p.advertise(n, m)
	}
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
	rated := p.metric.Receive(from, m)
	if rated {
		p.review(from) // the summary may have overtaken the predictabilities
	} else {
		p.router.Receive(from, m, data)
	}
}
