package dac

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// audit has an audited run check the node, which it returns.
func (a *agent) audit() *agent {
	if !schemes.Audited(a.node) {
		return a
	}
	f, p := a.features, a.params
	a.audited = true
	schemes.Follow(a.node, schemes.Rules{
		Name: "dac", Watch: append(route.ProphetMessages(), &requests{}, &table{}, &holds{}, &resume{}),
		New: func(audit schemes.Audit) schemes.Witness { return newWitness(audit, f, p) },
	})
	schemes.Tell(a.node, booted{})
	schemes.Always(a.node, "dac/state", a.wrongState)
	schemes.Always(a.node, "dac/supplies", a.wrongSupply)
	return a
}

// witness follows the flood of requests, the packets offered for them, and the communities' records.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	features
	params cachingParams
	nodes  []conduct

	floods, offers, relays, natives schemes.Check
	repeats, retells                schemes.Duty
	relearnt, movedPacket           func()
	recordRules
	tableRules
	reallocationRules
}

// conduct is the witness's record of one instance of the scheme.
type conduct struct {
	peers    []schemes.NodeID
	requests []*heardRequest
	// isSource is whether the node is an access point.
	isSource bool
	// speaker is the peer whose table the node is reading.
	speaker  schemes.NodeID
	meetings map[schemes.NodeID]*meeting
	given    map[handout]int
	recordRecord
	tableRecord
}

type heardRequest struct {
	request
	// forgotten is the true time at which the node's timer ends it.
	forgotten schemes.Time
	// told holds what each peer has been sent, or has sent itself.
	told []telling
}

type telling struct {
	peer schemes.NodeID
	done bool
	at   schemes.Time
}

func newWitness(a schemes.Audit, f features, p cachingParams) schemes.Witness {
	w := &witness{
		audit: a, features: f, params: p, nodes: make([]conduct, a.Setup().Nodes), floods: a.Check("dac/requests-flooded"), offers: a.Check("dac/supplies"),
		repeats:  a.Duty("dac/requests-repeated", "repeat an open request at the start of a contact"),
		retells:  a.Duty("dac/requests-repeated", "repeat its own request in a contact that lasts"),
		relearnt: a.Rarity("dac/download-taken-up-after-restart"), relays: a.Check("dac/relays"),
	}
	if !f.coded {
		w.natives = a.Check("dac/natives")
	}
	if f.caches {
		w.recordRules, w.movedPacket = newRecordRules(a), a.Rarity("dac/packet-reallocated")
		w.tableRules, w.reallocationRules = newTableRules(a), newReallocationRules(a)
	}
	return w
}

func (c *conduct) request(id schemes.RequestID) *heardRequest {
	for _, r := range c.requests {
		if r.ID == id {
			return r
		}
	}
	return nil
}

func (r *heardRequest) telling(peer schemes.NodeID) *telling {
	for i := range r.told {
		if r.told[i].peer == peer {
			return &r.told[i]
		}
	}
	return nil
}

func (r *heardRequest) tell(peer schemes.NodeID, done bool, now schemes.Time) {
	if t := r.telling(peer); t != nil {
		t.done, t.at = t.done || done, now
	} else {
		r.told = append(r.told, telling{peer, done, now})
	}
}

func owed(node, peer schemes.NodeID, r *heardRequest) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(r.ID)}
}

// oweRetelling allows two periods: the first may begin before the contact does.
func (w *witness) oweRetelling(node, peer schemes.NodeID, r *heardRequest) {
	if limit := 2 * max(r.Patience/retellings, time.Second); r.ID.Node() == node && !r.Done && w.audit.Steady(node) {
		w.retells.Owe(owed(node, peer, r), limit)
	}
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	c.peers = append(c.peers, peer)
	c.meetings[peer] = (&meeting{shares: map[schemes.ItemID]*share{}, natives: map[native]prospect{}})
	if c.inCommunity {
		w.metMember(node, c, peer)
	}
	for _, r := range c.requests {
		t := r.telling(peer)
		stale := t != nil && w.audit.Steady(node) && w.audit.Now().Sub(t.at) >= r.Patience/retellings
		if !r.Done && (stale || r.ID.Node() == node) {
			w.repeats.Owe(owed(node, peer, r), 0)
		}
		w.oweRetelling(node, peer, r)
	}
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	c.peers = slices.DeleteFunc(c.peers, func(p schemes.NodeID) bool { return p == peer })
	if c.inCommunity {
		w.parted(node, c, peer)
	}
}

func (w *witness) Crashed(node schemes.NodeID) { w.nodes[node] = conduct{} }

func (w *witness) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if after&schemes.Own != 0 {
		w.nodes[node].isSource = true
	}
	if (before^after)&schemes.Cache != 0 && w.caches {
		w.cacheChanged(node, &w.nodes[node], d.Key, after&schemes.Cache != 0)
	}
}

func (w *witness) Issued(node schemes.NodeID, e schemes.Event) {
	if f, ok := e.(schemes.Fetch); ok {
		w.hear(node, request{ID: f.ID, description: description{f.Item, f.Packets, f.PacketSize, f.Patience}, Deadline: w.audit.Clock(node).Add(f.Patience)})
	}
}

// hear returns the node's record of a request that has reached it, or nil if that has come too late.
func (w *witness) hear(node schemes.NodeID, heard request) *heardRequest {
	c := &w.nodes[node]
	r := c.request(heard.ID)
	if left := heard.Deadline.Sub(w.audit.Clock(node)); r == nil && left > 0 {
		r = &heardRequest{request: heard, forgotten: w.audit.Now().Add(left)}
		c.requests = append(c.requests, r)
		c.describe(heard.description)
		for _, peer := range c.peers {
			w.oweRetelling(node, peer, r)
		}
	}
	if r != nil && heard.Done {
		w.finish(node, c, r)
	}
	return r
}

func (w *witness) finish(node schemes.NodeID, c *conduct, r *heardRequest) {
	r.Done = true
	for _, peer := range c.peers {
		w.retells.Met(owed(node, peer, r))
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch m := message.(type) {
	case *requests:
		w.requestsSent(from, to, m)
	case *table:
		w.recordSent(from, m)
		w.tableSent(from, to, m)
	}
}

func (w *witness) requestsSent(from, to schemes.NodeID, m *requests) {
	c := &w.nodes[from]
	for _, sent := range m.List {
		r := c.request(sent.ID)
		if !w.floods.Holds(r != nil && (r.Done == sent.Done || (sent.Done && r.ID.Node() == from))) {
			w.floods.Fail(from, "tells of a download that it has forgotten, or is mistaken about whether it is complete")
			return
		}
		r.tell(to, sent.Done, w.audit.Now())
		if sent.Done {
			w.finish(from, c, r)
		}
		w.repeats.Met(owed(from, to, r))
		w.oweRetelling(from, to, r)
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch c := &w.nodes[to]; m := message.(type) {
	case *requests:
		w.requestsCame(to, from, m)
	case *table:
		w.recordCame(to, m)
		if c.inCommunity {
			c.speaker = from
			w.tableCame(to, from, c, m)
		}
	case *holds:
		c.meetings[from].holdsCame(m)
	case *resume:
		c.meetings[from].resumeCame(m)
	default:
		w.predictabilitiesCame(to, from, c.meetings[from])
	}
}

func (w *witness) requestsCame(to, from schemes.NodeID, m *requests) {
	for _, heard := range m.List {
		if heard.ID.Node() == to && !heard.Done && w.nodes[to].request(heard.ID) == nil {
			w.relearnt()
		}
		if r := w.hear(to, heard); r != nil {
			r.tell(from, heard.Done, w.audit.Now())
		}
	}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch c := &w.nodes[node]; f := fact.(type) {
	case booted:
		c.inCommunity, c.started = w.caches, w.audit.Clock(node)
		c.meetings, c.given = map[schemes.NodeID]*meeting{}, map[handout]int{}
	case transfer.Offering:
		w.offering(node, c, &f)
	case transfer.Settlement:
		w.settled(node, c, &f)
	case unusedRelay:
		if !w.relays.Holds(!w.audit.Steady(node)) {
			w.relays.Fail(node, "offers nothing to %s, which is a better relay", w.audit.Name(f.peer))
		}
	case community.Admitted:
		c.members = append(c.members, f.Member)
		if f.Rule != "introduced" {
			c.oweTables(f.Member)
		}
	case community.Disbanded:
		for i := 0; c.inCommunity && i < len(c.ledgers); i++ {
			w.excuse(node, c, c.ledgers[i].Item)
		}
		c.inCommunity = false
	case merged:
		w.merged(node, c, f)
		w.tookRows(node, c, f)
	case reviewed:
		w.reviewed(node, c, f)
	case reallocating:
		w.reallocating(node, c, f)
	}
}

func (w *witness) offering(node schemes.NodeID, c *conduct, f *transfer.Offering) {
	p, m := &f.Parcel, c.meetings[f.Peer]
	r := c.request(p.Request)
	ok := r != nil && !r.Done && (r.ID.Node() == f.Peer) == (p.Purpose == transfer.Reply)
	if p.Purpose == transfer.Replace {
		ok = slices.Contains(c.members, f.Peer)
	}
	if !w.offers.Holds(ok) {
		w.offers.Fail(node, "offers %s a packet for a download that is not open, or for the cache of a stranger", w.audit.Name(f.Peer))
		return
	}
	m.busy = true
	if p.Purpose == transfer.Replace {
		w.shareOffered(node, m, f)
	}
	if !w.coded {
		w.nativeOffered(node, c, m, f)
	}
}

func (w *witness) settled(node schemes.NodeID, c *conduct, f *transfer.Settlement) {
	m := c.meetings[f.Peer]
	m.busy = false
	if !w.coded {
		c.nativeSettled(m, f)
	}
	if f.Parcel.Purpose == transfer.Replace && f.Outcome == transfer.Taken {
		w.movedPacket()
		w.shareTaken(node, c, m, f.Parcel.Data.Key)
	}
}

// Rested checks that each peer knows of each request what the node does.
func (w *witness) Rested(node schemes.NodeID) {
	c := &w.nodes[node]
	c.requests = slices.DeleteFunc(c.requests, func(r *heardRequest) bool {
		if r.forgotten > w.audit.Now() {
			return false
		}
		w.finish(node, c, r)
		return true
	})
	for _, r := range c.requests {
		for _, peer := range c.peers {
			if t := r.telling(peer); !w.floods.Holds(t != nil && t.done == r.Done) {
				w.floods.Fail(node, "has not told %s of a download by %s, or that it is complete", w.audit.Name(peer), w.audit.Name(r.ID.Node()))
			}
		}
	}
	w.checkMerged(node, c)
	if w.caches {
		w.checkTables(node, c)
		w.checkShares(node, c)
	}
}
