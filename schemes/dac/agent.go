package dac

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// agent is one node's instance of any of the five schemes.
type agent struct {
	model.Features
	params  model.Params
	node    schemes.Node
	store   schemes.Store
	courier *transfer.Courier
	prophet *route.Prophet
	// community is nil where nothing is cached: in the schemes without a cache, and at an access point.
	community *community.Community

	items     []*item
	requests  []*openRequest
	briefings map[schemes.NodeID]briefing
	links     []*link
	// changes numbers the changes to pools and records, to tell what is new to a peer.
	changes uint64
}

// item is all that a node knows and holds of one item.
type item struct {
	model.Description
	// natives is empty except at the item's access point.
	natives, cache pool
	// download collects packets while downloading is set.
	download    pool
	downloading bool
	// stalled is set while the download has no room for its next packet.
	stalled bool
	// lostAt is the last change that took packets out of a pool.
	lostAt uint64
	// given is [fragments.given] for reallocation.
	given []int

	information
}

// isHosted reports whether the node is the item's access point.
func (it *item) isHosted() bool { return it.natives.rank() > 0 }

func newAgent(node schemes.Node, params model.Params, f model.Features) *agent {
	return &agent{Features: f, params: params, node: node, store: node.Store(), briefings: map[schemes.NodeID]briefing{}}
}

func (a *agent) Start() {
	a.startChecks()
	a.prophet = route.NewProphet(a.node, a.params.ProphetParams)
	a.courier = transfer.NewCourier(a.node)
	a.courier.Derives = a.derive
	// A coded packet is always sent, even to a node that could make it, so a native one is too.
	handler := transfer.Handler{Offered: a.offered, Wanted: a.wanted, Arrived: a.arrived, Refetch: true}
	for _, purpose := range []transfer.Purpose{transfer.Reply, transfer.Push, transfer.Replace} {
		a.courier.Handle(purpose, handler)
	}
	if a.Caches {
		a.community = community.New(a.node, a.params.Params, time.Duration(a.node.Setup().Warmup))
	}
	a.host(slices.Collect(a.store.All(schemes.Own)))
	for d := range a.store.All(schemes.Cache) {
		it := a.itemOf(d)
		it.cache.add(d, a.change())
		it.kept++
	}
}

func (a *agent) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Hosted:
		a.host(e.Packets)
		a.supplyAll()
	case schemes.Fetch:
		d := model.Description{Item: e.Item, Packets: e.Packets, PacketSize: e.PacketSize, Patience: e.Patience}
		a.learn(schemes.Nobody, []model.Request{{ID: e.ID, Description: d, Deadline: a.node.Now().Add(e.Patience)}})
	}
}

// host makes the node an access point. That is infrastructure, and takes no part in communities.
func (a *agent) host(packets []schemes.Data) {
	for _, d := range packets {
		a.itemOf(d).natives.add(d, a.change())
		a.community = nil
		schemes.Tell(a.node, community.Disbanded{})
	}
}

func (a *agent) ContactStart(peer schemes.NodeID) {
	l := &link{peer: peer, since: a.node.Now()}
	a.links = append(a.links, l)
	a.tellRequests(peer, true)
	if a.community != nil {
		a.community.ContactStart(peer)
		acquainted := a.tellTables(peer)
		a.scheduleReallocation(l, acquainted)
	}
	a.prophet.ContactStart(peer)
	a.supply(l)
}

func (a *agent) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	l := a.link(peer)
	if l.reallocation != nil {
		l.reallocation.Stop()
	}
	a.links = lists.Without(a.links, l)
	a.prophet.ContactEnd(peer)
	a.courier.ContactEnd(peer)
	if a.community == nil {
		return
	}
	length := a.community.ContactEnd(peer)
	if length < a.opening() {
		for _, it := range a.items {
			delete(it.toldAt, peer) // the table may not have arrived
		}
	}
}

func (a *agent) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Requests:
		a.learn(from, m.List)
	case *model.Holds:
		a.skip(a.link(from), m)
	case *model.Resume:
		a.supplyAnew(a.link(from), m)
	case *community.Enquiry, *community.Acquaintance, *model.Table:
		if a.community != nil {
			a.receiveAsMember(from, m)
		}
	default:
		forProphet := a.prophet.Receive(from, m)
		if forProphet {
			a.rated(a.link(from))
		} else {
			a.courier.Receive(from, m, data)
		}
	}
}

func (a *agent) receiveAsMember(from schemes.NodeID, m schemes.Message) {
	switch m := m.(type) {
	case *community.Enquiry:
		a.community.Answer(from, m)
	case *community.Acquaintance:
		admitted := a.community.Consider(from, m)
		if admitted {
			a.tellTables(from)
		}
	case *model.Table:
		a.merge(from, m)
	}
}

func (a *agent) change() uint64 {
	a.changes++
	return a.changes
}

func (a *agent) findItem(id schemes.ItemID) *item {
	for _, it := range a.items {
		if it.Item == id {
			return it
		}
	}
	return nil
}

// item finds or adds an item. The first time constraint that a node hears of stays.
func (a *agent) item(d model.Description) *item {
	it := a.findItem(d.Item)
	if it == nil {
		it = &item{}
		a.items = append(a.items, it)
	}
	if it.Patience == 0 {
		it.Description = d
	}
	return it
}

func (a *agent) itemOf(packet schemes.Data) *item {
	return a.item(model.Description{Item: packet.Item, Packets: schemes.PacketCount(packet), PacketSize: packet.Size})
}
