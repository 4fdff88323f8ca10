package dac

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// agent is one node's instance of any of the five schemes.
type agent struct {
	features
	params  cachingParams
	node    schemes.Node
	store   schemes.Store
	courier *transfer.Courier
	prophet *route.Prophet
	// community is nil where nothing is cached: in the schemes without a cache, and at an access point.
	community *community.Community

	items    []*item
	requests []*openRequest
	// requestIDs has the id of each request, in the same order, and is quicker to search.
	requestIDs []schemes.RequestID
	briefings  map[schemes.NodeID]briefing
	links      []*link
	// changes numbers the changes to pools and records, to tell what is new to a peer.
	changes uint64
	audited bool

	// Reused from frame to frame.
	outRequests requests
	outTable    table
}

// item is all that a node knows and holds of one item.
type item struct {
	description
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

func newAgent(node schemes.Node, params cachingParams, f features) *agent {
	return &agent{features: f, params: params, node: node, briefings: map[schemes.NodeID]briefing{}}
}

func (a *agent) Start() {
	a.store, a.courier, a.prophet = a.node.Store(), transfer.NewCourier(a.node), route.NewProphet(a.node, a.params.ProphetParams)
	a.courier.Derives = a.derive
	// A coded packet is always sent, even to a node that could make it, so a native one is too.
	handler := transfer.Handler{Offered: a.offered, Wanted: a.wanted, Arrived: a.arrived, Refetch: true}
	if a.audited {
		handler = a.witnessIntake(handler)
	}
	for _, purpose := range []transfer.Purpose{transfer.Reply, transfer.Push, transfer.Replace} {
		a.courier.Handle(purpose, handler)
	}
	if a.caches {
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
		d := description{e.Item, e.Packets, e.PacketSize, e.Patience}
		a.learn(schemes.Nobody, []request{{ID: e.ID, description: d, Deadline: a.node.Now().Add(e.Patience)}})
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
		a.scheduleReallocation(l, a.tellTables(peer))
	}
	a.prophet.ContactStart(peer)
	a.supply(l)
}

func (a *agent) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	if l := a.link(peer); l.reallocation != nil {
		l.reallocation.Stop()
	}
	a.links = slices.DeleteFunc(a.links, func(l *link) bool { return l.peer == peer })
	a.prophet.ContactEnd(peer)
	a.courier.ContactEnd(peer)
	if a.community != nil && a.community.ContactEnd(peer) < a.opening() {
		for _, it := range a.items {
			delete(it.toldAt, peer) // the table may not have arrived
		}
	}
}

func (a *agent) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *requests:
		a.learn(from, m.List)
	case *holds:
		a.skip(a.link(from), m)
	case *resume:
		a.supplyAnew(a.link(from), m)
	case *community.Enquiry:
		if a.community != nil {
			a.community.Answer(from, m)
		}
	case *community.Acquaintance:
		if a.community != nil && a.community.Consider(from, m) {
			a.tellTables(from)
		}
	case *table:
		if a.community != nil {
			a.merge(from, m)
		}
	default:
		if !a.prophet.Receive(from, m) {
			a.courier.Receive(from, m, data)
			return
		}
		l := a.link(from)
		l.rated = true
		if l.awaitsPeer {
			a.reallocateAll(l)
		} else {
			a.supply(l)
		}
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
func (a *agent) item(d description) *item {
	it := a.findItem(d.Item)
	if it == nil {
		it = &item{}
		a.items = append(a.items, it)
	}
	if it.Patience == 0 {
		it.description = d
	}
	return it
}

func (a *agent) itemOf(packet schemes.Data) *item {
	return a.item(description{Item: packet.Item, Packets: schemes.PacketCount(packet), PacketSize: packet.Size})
}
