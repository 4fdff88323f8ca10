package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// patience is how long a node waits for an answer that may have been lost.
const patience = 30 * time.Second

// node is one node's instance of the scheme. Each embedded state has a file of its own.
type node struct {
	*access.Agent
	host   schemes.Node
	id     schemes.NodeID
	store  schemes.Store
	params params
	paths  *route.Paths
	// peers holds the open contacts, oldest first.
	peers []peer
	roles []schemes.Role
	// resting is whether the node has stopped working for others.
	resting bool

	selectionState
	queryState
	placementState
	exchangeState
	centralState
	backupState

	tidying *instant.Call
}

// peer is what a node keeps for the length of one contact.
type peer struct {
	id schemes.NodeID
	// notified is whether it has been sent the present roster.
	notified bool
	// presence is the last that it has sent.
	presence presence
	// attempts counts the inventories sent to it.
	attempts int
	// exchanged is whether no further inventory is due; deferred, whether its own came while this node was busy.
	exchanged, deferred bool
}

func newNode(host schemes.Node, p params) schemes.Scheme {
	n := &node{host: host, id: host.ID(), store: host.Store(), params: p, paths: route.NewPaths(host, p.PathParams)}
	n.Agent = access.NewOver(host, n.paths, p.Forwarding, access.Hooks{
		Published: n.publish, Ask: n.multicast, Heard: n.heard, Respond: n.responds, Hit: n.hit, Missed: n.missed, Passing: n.passing,
		Carry: n.carries,
	})
	n.pushes = n.Forwarder().Route(transfer.Push, route.Rule{
		Cached: true, Allow: mayRelayPush, Admit: n.admitsPush, Received: n.pushReceived, Handed: n.pushHanded, Refused: n.pushRefused,
	})
	n.Forwarder().Courier().Handle(transfer.Replace, transfer.Handler{Wanted: n.wantsMove, Arrived: n.moveArrived})
	n.incidental = cache.NewClassic(host, cache.LRU)
	n.backup, n.tidying = schemes.Nobody, instant.NewCall(host, n.tidy)
	n.audit()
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
	case *announcement:
		n.announced(m)
	case *notice:
		n.noticed(n.peer(from), m)
	case *presence:
		n.presenceReceived(n.peer(from), m)
	case *broadcast:
		n.broadcastReceived(from, m)
	case *inventory:
		n.inventoryReceived(n.peer(from), m)
	case *orders:
		n.ordersReceived(from, m)
	case *status:
		n.statusReceived(from, m)
	case *appointment:
		n.appointed(m)
	case *dismissal:
		n.dismissed(from)
	case *probe:
		n.probed(from, m)
	case *sighting:
		n.sighted(m)
	default:
		n.Agent.Receive(from, m, data)
	}
	n.reviewRest() // afterwards, so as not to refuse a payload that has been paid for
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
func (n *node) setRoleFor(role schemes.Role, locations []location) {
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

// tidy draws the consequences of an instant's changes, at its end.
func (n *node) tidy() {
	n.unpark()
	n.updateLocations()
	for i := range n.peers {
		n.spreadTo(&n.peers[i])
	}
	n.beginExchange()
}
