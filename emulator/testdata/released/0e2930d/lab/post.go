package main

import (
	"slices"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type postParams struct {
	route.ProphetParams
	Drop bool `key:"drop" doc:"whether a relay drops what it has delivered"`
}

// payload tells a peer what the node carries. The courier has a message of this name too.
type payload struct {
	Meetings int
	Items    wire.Ints[schemes.ItemID]
}

// receipt thanks the last carrier.
type receipt struct{ Item schemes.ItemID }

func (r *receipt) code(c *wire.Coder) {
	c.Record(1)
	wire.Int(c, &r.Item)
}

func (r *receipt) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, r.code) }
func (r *receipt) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, r.code) }

var post = schemes.Define(schemes.Spec[postParams]{
	Name: "post", Summary: "copies go to the addressee, and to peers that are more likely to meet it", Workload: schemes.Messages,
	Defaults: postParams{route.DefaultProphet(time.Minute), true},
	Messages: append(route.Messages(), &payload{}, &receipt{}), New: newPostman,
	Watch:   []schemes.Message{&payload{}, &receipt{}},
	Monitor: func(schemes.World, postParams) schemes.Monitor { return &postMonitor{} },
})

type postman struct {
	schemes.Base
	node     schemes.Node
	drop     bool
	courier  *transfer.Courier
	prophet  *route.Prophet
	contacts history.Contacts
	read     history.Recent[schemes.ItemID, bool]
}

func newPostman(node schemes.Node, params postParams) schemes.Scheme {
	p := &postman{node: node, drop: params.Drop, courier: transfer.NewCourier(node), prophet: route.NewProphet(node, params.ProphetParams)}
	p.courier.Handle(transfer.Message, transfer.Handler{Wanted: p.wanted, Arrived: p.arrived})
	return p
}

func (p *postman) wanted(_ schemes.NodeID, parcel *transfer.Parcel) bool {
	if parcel.Target == p.node.ID() {
		_, read := p.read.Get(parcel.Data.Item, p.node.Now())
		return !read
	}
	return parcel.Data.Size <= p.node.Store().Free(schemes.Cache)
}

func (p *postman) arrived(from schemes.NodeID, parcel *transfer.Parcel) bool {
	switch d := parcel.Data; {
	case parcel.Target == p.node.ID():
		p.read.Put(d.Item, true, p.node.Now(), d.Expires)
		p.node.Send(from, &receipt{d.Item})
	case p.wanted(from, parcel):
		p.node.Store().Cache(d)
	default:
		return false
	}
	return true
}

func (p *postman) held() []schemes.Data {
	return slices.AppendSeq(slices.Collect(p.node.Store().All(schemes.Own)), p.node.Store().All(schemes.Cache))
}

func (p *postman) ContactStart(peer schemes.NodeID) {
	p.prophet.ContactStart(peer)
	m := &payload{Meetings: p.contacts.Start(peer, p.node.Now()).Count}
	for _, d := range p.held() {
		m.Items = append(m.Items, d.Item)
	}
	p.node.Send(peer, m)
}

func (p *postman) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	p.contacts.End(peer, p.node.Now())
	p.prophet.ContactEnd(peer)
	p.courier.ContactEnd(peer)
}

func (p *postman) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if p.prophet.Receive(from, m) || p.courier.Receive(from, m, data) {
		return
	}
	switch m := m.(type) {
	case *payload:
		for _, d := range p.held() {
			to := schemes.Addressee(d)
			if !slices.Contains(m.Items, d.Item) && (to == from || p.prophet.PeerWeight(from, to) > p.prophet.Weight(to)) {
				p.courier.Advertise(from, transfer.Parcel{Purpose: transfer.Message, Data: d, Target: to})
			}
		}
	case *receipt:
		if p.drop && p.node.Store().Areas(m.Item.Key())&schemes.Cache != 0 {
			p.node.Store().Evict(m.Item.Key())
		}
	}
}

type postMonitor struct {
	schemes.BaseMonitor
	lists, receipts float64
}

func (m *postMonitor) Delivered(_, _ schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if _, isList := message.(*payload); isList {
		m.lists++
	} else {
		m.receipts++
	}
}

func (m *postMonitor) Metrics() []schemes.Metric {
	return []schemes.Metric{schemes.Measured("lists", m.lists), schemes.Measured("receipts", m.receipts)}
}
