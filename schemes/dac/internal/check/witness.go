// Package check has the monitors and the witness of package dac.
//
// The witness keeps its own account of each node: the requests that it has heard, the packets that it holds and why,
// its tables and its predictabilities. From those it works out what the node must do next, and demands just that.
package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Rules returns the protocol checks of one of the five schemes.
func Rules(f model.Features, p model.Params) schemes.Rules {
	return schemes.Rules{
		Name:  "dac",
		Watch: append(route.ProphetMessages(), &model.Requests{}, &model.Table{}, &model.Holds{}, &model.Resume{}),
		New:   func(a schemes.Audit) schemes.Witness { return newWitness(newRulebook(a, f, p)) },
	}
}

// rulebook is what the accounts of all nodes share.
type rulebook struct {
	model.Features
	params model.Params
	audit  schemes.Audit

	floods, repeated, supplies, relays, intake, resumes, state schemes.Check
	repeats, retells                                           schemes.Duty
	relearnt, gaveWay                                          func()
	// natives is only for the schemes without coding.
	natives schemes.Check
	// The rest is only for those with a cache.
	estimates, stamps, tells, genuine, merges, converged, passive, cases schemes.Check
	owesTable, corrects, reallocates                                     schemes.Duty
	movedPacket                                                          func()
	// versions holds every record that a node has sent of itself, with its place in the true order of them all.
	versions map[version]int
}

func newRulebook(a schemes.Audit, f model.Features, p model.Params) *rulebook {
	b := &rulebook{
		Features: f, params: p, audit: a, versions: map[version]int{},
		floods:   a.Check("dac/requests-flooded"),
		supplies: a.Check("dac/supplies"),
		repeated: a.Check("dac/requests-repeated"),
		repeats:  a.Duty("dac/requests-repeated", "repeat an open request at the start of a contact"),
		retells:  a.Duty("dac/requests-repeated", "repeat its own request in the contacts that last"),
		relays:   a.Check("dac/relays"),
		intake:   a.Check("dac/intake"),
		resumes:  a.Check("dac/resumes"),
		state:    a.Check(StateCheck),
		relearnt: a.Rarity("dac/download-taken-up-after-restart"),
		gaveWay:  a.Rarity("dac/download-gave-way"),
	}
	if !f.Coded {
		b.natives = a.Check("dac/natives")
	}
	if f.Caches {
		b.genuine = a.Check("dac/true-record")
		b.merges = a.Check("dac/newer-record")
		b.converged = a.Check("dac/tables-converge")
		b.estimates = a.Check("dac/estimates")
		b.stamps = a.Check("dac/stamps")
		b.tells = a.Check("dac/tables-sent")
		b.owesTable = a.Duty("dac/tables-sent", "send a member the records that have changed")
		b.corrects = a.Duty("dac/tables-sent", "tell a member of a newer stamp than its own")
		b.passive = a.Check("dac/passive")
		b.cases = a.Check("dac/reallocation")
		b.reallocates = a.Duty("dac/reallocation", "reallocate with a member")
		b.movedPacket = a.Rarity("dac/packet-reallocated")
	}
	return b
}

// dispatcher is the witness. It takes each event to the account of its node.
type dispatcher struct {
	schemes.BaseWitness
	nodes []*conduct
}

func newWitness(b *rulebook) schemes.Witness {
	w := &dispatcher{}
	for id := range schemes.NodeID(b.audit.Setup().Nodes) {
		w.nodes = append(w.nodes, newConduct(b, id))
	}
	return w
}

func (w *dispatcher) Crashed(node schemes.NodeID) {
	w.nodes[node] = newConduct(w.nodes[node].rulebook, node)
}

func (w *dispatcher) Connected(node, id schemes.NodeID) {
	c := w.nodes[node]
	p := c.peers.Connect(id, c.clock())
	p.Notes.meeting = meeting{}
	c.prophet.ContactStart(id)
	c.openWithRequests(p)
	if c.inCommunity {
		c.contacts.Start(id, c.clock())
		p.Notes.acquainted = c.oweTables(id)
	}
}

func (w *dispatcher) Disconnected(node, id schemes.NodeID) {
	c := w.nodes[node]
	c.peers.Disconnect(id, c.clock())
	c.prophet.ContactEnd(id)
	if c.inCommunity {
		c.parted(id)
	}
}

func (w *dispatcher) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	w.nodes[node].stored(d, before, after)
}

func (w *dispatcher) Queued(from, _ schemes.NodeID, t schemes.Transfer) { w.nodes[from].queued(t.Data) }

func (w *dispatcher) Issued(node schemes.NodeID, e schemes.Event) {
	if f, ok := e.(schemes.Fetch); ok {
		c := w.nodes[node]
		d := model.Description{Item: f.Item, Packets: f.Packets, PacketSize: f.PacketSize, Patience: f.Patience}
		c.hear(schemes.Nobody, model.Request{ID: f.ID, Description: d, Deadline: c.clock().Add(f.Patience)})
	}
}

func (w *dispatcher) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := w.nodes[from]
	switch p := c.peers.Find(to); m := message.(type) {
	case *model.Requests:
		c.requestsSent(p, m)
	case *model.Table:
		c.recordsSent(m)
		c.tableSent(to, m)
	case *model.Holds:
		c.holdsSent(p, m)
	case *model.Resume:
		c.resumeSent(p, m)
	default:
		c.predictabilitiesSent(p)
	}
}

func (w *dispatcher) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c := w.nodes[to]
	switch p := c.peers.Find(from); m := message.(type) {
	case *model.Requests:
		c.requestsCame(from, m)
	case *model.Table:
		if c.inCommunity {
			c.tableCame(from, m)
		}
	case *model.Holds:
		p.Notes.holdsCame(m)
	case *model.Resume:
		p.Notes.resumeCame(m)
	default:
		c.prophet.Receive(from, m)
		c.predictabilitiesCame(p)
	}
}

func (w *dispatcher) Fact(node schemes.NodeID, fact schemes.Fact) {
	c := w.nodes[node]
	c.checkPlan()
	switch f := fact.(type) {
	case Booted:
		c.booted(f)
	case State:
		c.checkState(f)
	case Opened:
		c.opened(f.ID)
	case Closed:
		c.closed(f.ID)
	case Expired:
		c.expired(f.ID)
	case Retelling:
		c.retelling(f.ID)
	case Spreading:
		c.spreading()
	case Combined:
		c.combined = f.Packets
	case transfer.Offering:
		c.offering(c.peers.Find(f.Peer), &f.Parcel)
	case transfer.Settlement:
		c.settled(c.peers.Find(f.Peer), f.Outcome)
	case Screened:
		c.screened(c.peers.Find(f.Peer), &f.Parcel, f.Heeded)
	case Judged:
		c.judged(f.Peer, &f.Parcel, f.Wanted)
	case transfer.Arrival:
		c.arrived(c.peers.Find(f.Peer), &f.Parcel)
	case transfer.Verdict:
		c.decided(f.Taken)
	case Drawn:
		c.drawn(f.Value)
	case Collecting:
		c.collecting(f.Packet)
	case Carrying:
		c.carrying(f.Request, f.Packet)
	case Releasing:
		c.releasing(f)
	case Evicting:
		c.evicting(f.Key)
	case GivingWay:
		c.givingWay(c.ledger(f.Item))
	case Uncaching:
		c.uncaching(f.Key)
	case community.Admitted:
		c.admitted(f)
	case community.Disbanded:
		c.inCommunity = false
	case Merged:
		c.merged(f)
	case Reviewed:
		c.reviewed(c.ledger(f.Item), f.Row)
	case Reallocates:
		c.reallocatesWith(c.peers.Find(f.Peer))
	case Reallocating:
		c.reallocating(f)
	}
}

func (w *dispatcher) Rested(node schemes.NodeID) {
	c := w.nodes[node]
	c.checkPlan()
	c.checkCollected()
	c.checkRequests()
	for p := range c.peers.InContact() {
		c.checkTold(p)
		c.checkAnswered(p)
		c.checkSupplied(p)
	}
	if c.Caches {
		c.checkTables()
		c.checkReallocated()
	}
}

func (w *dispatcher) Settled() {
	for _, c := range w.nodes {
		for _, member := range c.oldMembers {
			c.checkConverged(w.nodes[member])
		}
	}
}
