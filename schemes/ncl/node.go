package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// node is one node's instance of the scheme. Each embedded state is that of one file.
type node struct {
	*access.Agent
	host   schemes.Node
	id     schemes.NodeID
	store  schemes.Store
	params model.Params
	paths  *route.Paths
	pushes *route.Route
	// peers holds the open contacts, oldest first.
	peers   []peer
	roles   []schemes.Role
	started schemes.Time
	// resting is whether the node has stopped working for others.
	resting bool

	selectionState
	holdingState
	queryState
	centralState
	// exchange is nil while there is none. A node takes part in one at a time.
	exchange *exchange
	watches  []*watch

	tidying *instant.Call
}

// peer is what a node keeps for the length of one contact.
type peer struct {
	id schemes.NodeID
	// notified is whether it has been sent the present roster.
	notified bool
	// presence is the last that it has sent.
	presence model.Presence
	// attempts counts the inventories sent to it.
	attempts int
	// exchanged is whether no further inventory is due; deferred, whether its own came while this node was busy.
	exchanged, deferred bool
}

func newNode(host schemes.Node, p model.Params) schemes.Scheme {
	n := &node{host: host, id: host.ID(), store: host.Store(), params: p, paths: route.NewPaths(host, p.PathParams)}
	hooks := access.Hooks{
		Published: n.publish, Ask: n.multicast, Heard: n.heard, Missed: n.missed,
		Respond: n.responds, Hit: n.hit, Passing: n.passing, Carry: n.carries,
	}
	n.Agent = access.NewOver(host, n.paths, p.Forwarding, probeHooks(host, n.paths, check.Incidental, hooks))
	n.pushes = n.Forwarder().Route(transfer.Push, route.Rule{
		Cached: true, Allow: mayRelayPush, Admit: n.admitsPush, Received: n.pushReceived, Handed: n.pushHanded, Refused: n.pushRefused,
	})
	n.Forwarder().Courier().Handle(transfer.Replace, transfer.Handler{Wanted: n.wantsMove, Arrived: n.moveArrived})
	n.incidental = cache.NewClassic(host, cache.LRU)
	n.backup = schemes.Nobody
	n.tidying = instant.NewCall(host, n.tidy)
	n.startChecks()
	return n
}

// Start implements [schemes.Scheme].
func (n *node) Start() {
	n.started = n.host.Now()
	n.store.OnExpiry(n.expired)
	n.scheduleSelection()
}

// ContactStart implements [schemes.Scheme].
func (n *node) ContactStart(id schemes.NodeID) {
	n.peers = append(n.peers, peer{id: id})
	n.noteContact(id)
	n.reviewRest()
	n.beginSelectionIfDue()
	// The roster goes first, so that the peer reads the rest by it.
	n.notify(n.peer(id))
	n.Agent.ContactStart(id)
	if !n.selected {
		return
	}
	if len(n.locations) > 0 {
		n.sendPresence(id, false)
	}
	n.reportTo(id)
	n.askAboutCentrals(id)
}

// ContactEnd implements [schemes.Scheme].
func (n *node) ContactEnd(id schemes.NodeID, cut schemes.Cut) {
	n.peers = slices.DeleteFunc(n.peers, func(p peer) bool { return p.id == id })
	n.Agent.ContactEnd(id, cut)
	if n.exchangesWith(id) {
		n.endExchange()
	}
}

// Receive implements [schemes.Scheme].
func (n *node) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Announcement:
		n.announced(m)
	case *model.Notice:
		n.noticed(n.peer(from), m)
	case *model.Presence:
		n.presenceReceived(n.peer(from), m)
	case *model.Broadcast:
		n.broadcastReceived(from, m)
	case *model.Inventory:
		n.inventoryReceived(n.peer(from), m)
	case *model.Orders:
		n.ordersReceived(from, m)
	case *model.Status:
		n.statusReceived(from, m)
	case *model.Appointment:
		n.appointed(m)
	case *model.Dismissal:
		n.dismissed(from)
	case *model.Probe:
		n.probed(from, m)
	case *model.Sighting:
		n.sighted(m)
	default:
		n.Agent.Receive(from, m, data)
	}
	n.reviewRest() // afterwards, so as not to refuse a payload that has been paid for
}

// tidy draws the consequences of an instant's changes, at its end.
func (n *node) tidy() {
	n.unpark()
	n.updateLocations()
	for i := range n.peers {
		n.spreadTo(&n.peers[i])
	}
	n.beginExchange()
}

// peer returns an open contact, or nil.
func (n *node) peer(id schemes.NodeID) *peer {
	for i := range n.peers {
		if n.peers[i].id == id {
			return &n.peers[i]
		}
	}
	return nil
}

// setRoleFor holds a role for some locations, and leaves it with none.
func (n *node) setRoleFor(role schemes.Role, locations []model.Location) {
	if len(locations) > 0 {
		n.host.Report(schemes.RoleGroups{Role: role, Groups: locations})
	}
	n.setRole(role, len(locations) > 0)
}

func (n *node) setRole(role schemes.Role, held bool) {
	if slices.Contains(n.roles, role) == held {
		return
	}
	n.roles = lists.Without(n.roles, role)
	if held {
		n.roles = append(n.roles, role)
	}
	n.host.Report(schemes.RoleChange{Role: role, Held: held})
}

// draw decides something by chance.
func draw(host schemes.Node, chance float64) bool {
	won := host.Rand().Float64() < chance
	schemes.Tell(host, check.Drew{Chance: chance, Won: won})
	return won
}
