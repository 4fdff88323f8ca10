// Package check has the checks and metrics of ncl and its baselines.
//
// From the frames that reach a node and the evidence that it gives, the witness works out what the node must know,
// hold and send, and demands just that. It states each rule anew, since a slip in shared code would fool both.
// witness.go hands each event to its rules. state.go has the invariants, and monitor.go what every run measures and checks.
package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Rules are the protocol checks of ncl.
func Rules(p model.Params) schemes.Rules {
	return schemes.Rules{Name: "ncl", Watch: model.Messages(), New: func(a schemes.Audit) schemes.Witness {
		n := &network{
			audit: a, params: &p, nodes: make([]*conduct, a.Setup().Nodes),
			selectionRules: newSelectionRules(a), newsRules: newNewsRules(a),
			travelRules: newTravelRules(a), spreadRules: newSpreadRules(a), responseRules: newResponseRules(a),
			holdingRules: newHoldingRules(a), exchangeRules: newExchangeRules(a),
			officeRules: newOfficeRules(a), suspicionRules: newSuspicionRules(a), restRules: newRestRules(a),
		}
		for id := range n.nodes {
			n.reset(schemes.NodeID(id))
		}
		return auditor{network: n}
	}}
}

// network is what the witness keeps for the whole run.
type network struct {
	audit  schemes.Audit
	params *model.Params
	nodes  []*conduct

	selectionRules
	newsRules
	travelRules
	spreadRules
	responseRules
	holdingRules
	exchangeRules
	officeRules
	suspicionRules
	restRules
}

// conduct is the witness's record of one instance of the scheme. Its times are by the node's own clock, unless they say otherwise.
type conduct struct {
	*network
	id      schemes.NodeID
	started schemes.Time
	roles   []schemes.Role
	peers   witness.Peers[notes]
	errands []dueErrand
	// These are the latest that the node has told.
	weights Weights
	battery Battery
	// draws holds those that no rule has accounted for yet.
	draws []Drew

	selectionRecord
	newsRecord
	travelRecord
	spreadRecord
	responseRecord
	holdingRecord
	exchangeRecord
	officeRecord
	watches []*watch
}

type peer = witness.Peer[notes]

// notes is what has passed between a node and a peer. Only agrees outlasts a contact.
type notes struct {
	// agrees is whether the peer is known to have the node's roster, and notified whether it has been sent it.
	agrees, notified bool
	presence         model.Presence
	// attempts counts the inventories sent to it; pooled is whether no more is due; deferred, whether its own was turned away.
	attempts         int
	pooled, deferred bool
}

func (n *network) reset(id schemes.NodeID) {
	n.nodes[id] = &conduct{network: n, id: id}
	n.nodes[id].backup = schemes.Nobody
}

func (c *conduct) clock() schemes.Time              { return c.audit.Clock(c.id) }
func (c *conduct) live(until schemes.Time) bool     { return c.audit.Live(c.id, until) }
func (c *conduct) plays(role schemes.Role) bool     { return slices.Contains(c.roles, role) }
func (c *conduct) inContact(id schemes.NodeID) bool { return c.peers.Present(id) != nil }
func (n *network) name(item schemes.ItemID) string  { return n.audit.KeyName(item.Key()) }

// auditor hands each event to the rules that it concerns.
type auditor struct {
	schemes.BaseWitness
	*network
}

func (w auditor) Connected(node, id schemes.NodeID) {
	c := w.nodes[node]
	p := c.peers.Connect(id, c.clock())
	p.Notes = notes{agrees: p.Notes.agrees}
	c.noteContact(id)
	c.oweRest()
	c.oweNews(p)
	if c.selected() {
		c.owePresence(id)
		c.oweStatus(id)
		c.oweProbes(id)
	}
}

func (w auditor) Disconnected(node, id schemes.NodeID) {
	c := w.nodes[node]
	c.peers.Disconnect(id, c.clock())
	if c.exchangesWith(id) {
		c.exchange.over = true
	}
}

func (w auditor) Crashed(node schemes.NodeID) { w.reset(node) }

func (w auditor) Issued(node schemes.NodeID, e schemes.Event) {
	switch e := e.(type) {
	case schemes.Published:
		w.nodes[node].published(e.Data)
	case schemes.Query:
		w.nodes[node].asked(e)
	}
}

func (w auditor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if node != schemes.Administrator {
		w.nodes[node].stored(d, before, after)
	}
}

func (w auditor) Fact(node schemes.NodeID, fact schemes.Fact) {
	if node != schemes.Administrator {
		c := w.nodes[node]
		c.hearNode(fact)
		c.hearQueries(fact)
		c.hearCache(fact)
		c.hearParcels(fact)
	}
}

// hearNode takes the facts about the node itself, its roster and its office.
func (c *conduct) hearNode(fact schemes.Fact) {
	switch f := fact.(type) {
	case Booted:
		c.booted()
	case Weights:
		c.weights = f
	case Battery:
		c.battery = f
	case Drew:
		c.drew(f)
	case schemes.RoleChange:
		c.roleChanged(f)
	case Nominated:
		c.nominated(f)
	case Chosen:
		c.chose(f.Seats)
	case Relocating:
		c.relocate()
	case Weighing:
		c.weigh(f.Peer)
	case PeriodEnded:
		c.periodEnded()
	case Watching:
		c.checkLimit(f)
	case Succeeded:
		c.succeeded(f)
	}
}

func (c *conduct) hearQueries(fact schemes.Fact) {
	switch f := fact.(type) {
	case access.Sent:
		c.querySent(f)
	case access.Considered:
		c.considered(f.Query)
	case access.Withheld:
		c.withheld(f.Query)
	case Heard:
		c.heard(f.Query)
	case Reach:
		c.reach = f
	case Missed:
		c.missed(f)
	case Overheard:
		c.overheard(f)
	}
}

func (c *conduct) hearCache(fact schemes.Fact) {
	switch f := fact.(type) {
	case Cache:
		c.incidental = f.Items
	case Holdings:
		c.told = f
	case Answered:
		c.used(f.Item)
	case Released:
		c.released(f)
	case Screened:
		c.screened(f)
	case InTheWay:
		c.checkInTheWay(f)
	case Tidying:
		c.tidied()
	case Seeking:
		c.seek()
	case Pooling:
		c.pool(f)
	case Solved:
		c.solutions = append(c.solutions, f)
	case ExchangeEnded:
		c.exchangeEnded()
	}
}

// hearParcels takes what the forwarder and the courier tell.
func (c *conduct) hearParcels(fact schemes.Fact) {
	switch f := fact.(type) {
	case route.Began:
		c.began(f)
	case route.NoRoom:
		c.replied(&f.Parcel, false)
	case route.Ended:
		c.ended(&f.Parcel)
	case transfer.Offering:
		c.offered(f)
	case transfer.Settlement:
		c.settled(f)
	case transfer.Arrival:
		c.arrives(f)
	case transfer.Verdict:
		c.judged(f)
	}
}

func (w auditor) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if from == schemes.Administrator {
		w.announcementSent(to, message.(*model.Announcement))
		return
	}
	c := w.nodes[from]
	switch m := message.(type) {
	case *model.Census:
		c.censusSent(m)
	case *model.Notice:
		c.noticeSent(to, m)
	case *model.Presence:
		c.presenceSent(to, m)
	case *model.Broadcast:
		c.broadcastSent(to, m)
	case *model.Inventory:
		c.inventorySent(to, m)
	case *model.Orders:
		c.ordersSent(to, m)
	case *model.Status:
		c.statusSent(to, m)
	case *model.Appointment:
		c.appointmentSent(to, m)
	case *model.Dismissal:
		c.did(c.dismisses, witness.ToPeer(from, to))
	case *model.Probe:
		c.did(c.probes, c.aboutNode(to, m.Central))
	case *model.Sighting:
		c.sightingSent(to, m)
	}
}

func (w auditor) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if to == schemes.Administrator {
		w.censusCame(from, message.(*model.Census))
		return
	}
	c := w.nodes[to]
	c.oweRest()
	switch m := message.(type) {
	case *model.Announcement:
		c.announcementCame(m)
	case *model.Notice:
		c.noticeCame(c.peers.Find(from), m)
	case *model.Presence:
		c.presenceCame(c.peers.Find(from), m)
	case *model.Broadcast:
		c.broadcastCame(m)
	case *model.Inventory:
		c.inventoryCame(c.peers.Find(from), m)
	case *model.Orders:
		c.ordersCame(from, m)
	case *model.Status:
		c.statusCame(from, m)
	case *model.Appointment:
		c.appointmentCame(m)
	case *model.Dismissal:
		c.dismissalCame(from)
	case *model.Probe:
		c.owe(c.sights, c.aboutNode(from, m.Central))
	case *model.Sighting:
		c.sightingCame(m)
	}
}

func (w auditor) Rested(node schemes.NodeID) {
	if node == schemes.Administrator {
		return
	}
	c := w.nodes[node]
	c.checkRoster()
	c.checkHoldings()
	c.checkLocations()
	c.checkSpread()
	c.checkExchange()
	c.mayStop = c.mayStop[:0]
	c.reseated = false
}
