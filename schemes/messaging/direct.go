package messaging

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// direct keeps each message until it meets the addressee.
type direct struct {
	schemes.Base
	node    schemes.Node
	courier *transfer.Courier
}

func newDirect(node schemes.Node, _ struct{}) schemes.Scheme {
	d := &direct{node: node, courier: transfer.NewCourier(node)}
	auditDirect(node)
	yes := func(schemes.NodeID, *transfer.Parcel) bool { return true }
	d.courier.Handle(transfer.Message, transfer.Handler{Wanted: yes, Arrived: yes})
	return d
}

func (d *direct) Handle(e schemes.Event) {
	if o, ok := e.(schemes.Originated); ok {
		for _, peer := range d.node.Peers() {
			d.deliver(peer, o.Data)
		}
	}
}

func (d *direct) ContactStart(peer schemes.NodeID) {
	for message := range d.node.Store().All(schemes.Own) {
		d.deliver(peer, message)
	}
}

func (d *direct) deliver(peer schemes.NodeID, message schemes.Data) {
	if schemes.Addressee(message) != peer {
		return
	}
	d.courier.Give(peer, parcelOf(message), func(outcome transfer.Outcome) {
		if outcome == transfer.Taken {
			d.node.Store().Disown(message.Key)
		}
	})
}

func (d *direct) ContactEnd(peer schemes.NodeID, _ schemes.Cut) { d.courier.ContactEnd(peer) }

func (d *direct) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	d.courier.Receive(from, m, data)
}
