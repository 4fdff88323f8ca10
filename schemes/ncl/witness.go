package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// audit has an audited run check the node.
func (n *node) audit() {
	if !schemes.Audited(n.host) {
		return
	}
	p := n.params
	schemes.Follow(n.host, schemes.Rules{
		Name: "ncl", New: func(a schemes.Audit) schemes.Witness { return newWitness(a, p) },
		Watch: []schemes.Message{
			&census{}, &announcement{}, &notice{}, &presence{}, &broadcast{}, &inventory{}, &orders{}, &status{}, &appointment{}, &dismissal{}, &probe{}, &sighting{},
		},
	})
	schemes.Tell(n.host, booted{})
	n.watchState()
}

// booted is a new instance of the scheme.
type booted struct{}

// witness holds each node against the roster that it has reported and the frames that have reached it.
type witness struct {
	schemes.BaseWitness
	audit  schemes.Audit
	params params
	nodes  []conduct

	rosterRules
	dataRules
	copyRules
	officeRules
	successionRules
	evicts, rested schemes.Check
	rests          schemes.Duty
}

// conduct is the witness's record of one instance of the scheme.
type conduct struct {
	// roster is nil before selection.
	roster roster
	roles  []schemes.Role
	peers  []*acquaintance
	// present is whether the node was caching or central when it last rested.
	present bool

	rosterRecord
	dataRecord
	copyRecord
	officeRecord
	successionRecord
	cacheRecord
}

// acquaintance is what has passed between a node and a peer.
type acquaintance struct {
	id       schemes.NodeID
	open     bool
	contacts int
	// parted is when their last contact ended, and agreed the roster that the peer last sent.
	parted schemes.Time
	agreed roster
	// These are of the present contact: the locations that each has told the other, whether
	// an inventory has crossed, whether the node is to send no further one, and whether the peer is known to agree.
	locations, toldLocations  []location
	exchanged, pooled, agrees bool
}

func newWitness(a schemes.Audit, p params) schemes.Witness {
	return &witness{
		audit: a, params: p, nodes: make([]conduct, a.Setup().Nodes),
		rosterRules: newRosterRules(a), dataRules: newDataRules(a), copyRules: newCopyRules(a), officeRules: newOfficeRules(a),
		successionRules: newSuccessionRules(a), evicts: a.Check("ncl/evicts"),
		rested: a.Check("ncl/rests"), rests: a.Duty("ncl/rests", "begin to rest, though its battery is low"),
	}
}

// peer returns the record of a peer, or nil if they have never met.
func (c *conduct) peer(id schemes.NodeID) *acquaintance {
	for _, p := range c.peers {
		if p.id == id {
			return p
		}
	}
	return nil
}

func (c *conduct) inContact(id schemes.NodeID) bool { return c.peer(id) != nil && c.peer(id).open }

func (c *conduct) resting() bool { return slices.Contains(c.roles, roleResting) }

func toPeer(node, peer schemes.NodeID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer}
}

// about names an obligation that concerns an item or a request, and a location.
func about[ID ~uint64](node schemes.NodeID, id ID, l location) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: schemes.Nobody, About: uint64(id)<<24 | uint64(l+1)}
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	p := c.peer(peer)
	if p == nil {
		p = &acquaintance{id: peer}
		c.peers = append(c.peers, p)
	}
	p.open, p.locations, p.exchanged = true, nil, false
	p.toldLocations, p.pooled, p.agrees = nil, false, c.roster != nil && slices.Equal(p.agreed, c.roster)
	p.contacts++
	c.noteContact(peer)
	w.oweRest(node, c)
	if c.roster != nil {
		w.greetWithRoster(node, c, p)
		w.greetOffice(node, c, peer)
		if c.present {
			w.presents.Owe(toPeer(node, peer), 0)
		}
	}
}

// oweRest is called when a contact begins or a frame comes, which is when a node looks at its battery.
func (w *witness) oweRest(node schemes.NodeID, c *conduct) {
	if w.params.Rest && c.low && !c.resting() {
		w.rests.Owe(toPeer(node, schemes.Nobody), 0)
	}
}

func (w *witness) checkAwake(node schemes.NodeID, c *conduct) {
	if !w.rested.Holds(!c.resting()) {
		w.rested.Fail(node, "takes part in an exchange while it rests")
	}
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	p := w.nodes[node].peer(peer)
	p.open, p.parted = false, w.audit.Now()
}

func (w *witness) Crashed(node schemes.NodeID) {
	w.nodes[node] = conduct{}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	if node == schemes.Administrator {
		return
	}
	switch c := &w.nodes[node]; f := fact.(type) {
	case booted:
		c.awaited, c.backup, c.started = schemes.Nobody, schemes.Nobody, w.audit.Now()
		w.selects.Owe(toPeer(node, schemes.Nobody), w.selectionTime(node))
	case schemes.RoleChange:
		c.roles = lists.Without(c.roles, f.Role)
		if f.Held {
			c.roles = append(c.roles, f.Role)
		}
		if f.Role == roleResting {
			w.rests.Met(toPeer(node, schemes.Nobody))
		}
	case nominated:
		w.nominated(node, c)
	case chosen:
		previous := c.roster
		c.roster = f.Seats
		w.rosterChanged(node, c, previous)
		w.turn(node, c, previous)
		w.officeChanged(node, c, previous)
		c.reseated = true
		if previous == nil {
			w.oweDecision(node)
			for i := range c.cached { // what was cached before selection counts as arriving now
				w.renew(node, c, &c.cached[i])
			}
		}
	case weighing:
		w.weigh(node, c, f.peer)
	case periodEnded:
		w.oweDecision(node)
	case migrates:
		w.migrates(node, c)
	case answered:
		if k := c.credit(f.item); k != nil && w.params.Replacement != fifo {
			w.renew(node, c, k)
		}
	case credited:
		w.checkCredits(node, c, f)
	case *obeying:
		c.orders = f
	case exchangeEnded:
		c.orders = nil
	case planning:
		c.peer(f.peer).pooled = true
	case stillGiving:
		if !w.lists.Holds(len(c.moving) > 0) {
			w.lists.Fail(node, "keeps its exchange open for a copy that has been answered")
		}
	case succeeded:
		w.succeeded(node, c, f)
	case released:
		c.dropped = append(c.dropped, f.Item)
		if f.To == schemes.Nobody && w.params.ReplaceOn == onArrival {
			w.evicted(node, c, f.Item)
		} else if f.To == schemes.Nobody {
			w.checkDropped(node, c, f.Item)
		}
	case copiesHeld:
		w.compareCopies(node, c, f)
	case exchangeRuns:
		w.exchangeRuns(node, c, f)
	case lowBattery:
		c.low = true
	case access.Sent, access.Withheld, access.Considered, route.Began, route.Ended, missed:
		w.dataFact(node, c, fact)
	case transfer.Verdict:
		w.took(node, c, f)
		w.checkVerdict(node, c, f)
	case transfer.Offering:
		w.offered(node, c, f)
	case transfer.Settlement:
		w.gave(node, c, f)
		w.pushSettled(node, f)
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if from == schemes.Administrator {
		w.announcementSent(message.(*announcement))
		return
	}
	switch c := &w.nodes[from]; m := message.(type) {
	case *census:
		w.censusSent(from, c, m)
	case *notice:
		w.noticeSent(from, to, c, m)
	case *presence:
		w.presents.Met(toPeer(from, to))
		w.presenceSent(from, c, c.peer(to), m)
	case *broadcast:
		c.share(to, m)
	case *inventory:
		c.peer(to).exchanged = true
		w.checkInventory(from, c, m)
		w.inventorySent(from, c, c.peer(to), m)
		w.checkAwake(from, c)
	case *orders:
		w.plans.Met(toPeer(from, to))
		w.oweMoves(from, c, m.Take)
		if len(m.Give)+len(m.Take)+len(m.Drop) > 0 {
			w.checkAwake(from, c)
		}
	default:
		w.officeSent(from, to, c, message)
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if to == schemes.Administrator {
		w.censuses[from] = message.(*census)
		return
	}
	w.oweRest(to, &w.nodes[to])
	switch c := &w.nodes[to]; m := message.(type) {
	case *notice:
		w.noticeCame(to, c, c.peer(from), m)
	case *presence:
		p := c.peer(from)
		p.locations, p.pooled = m.Locations, p.pooled && !m.Free
	case *broadcast:
		w.broadcastCame(to, from, c, m)
	case *inventory:
		c.stirred = true
		if p := c.peer(from); !p.exchanged {
			p.exchanged = true
			w.plans.Owe(toPeer(to, from), 0)
		}
	case *orders:
		if c.awaited == from && !c.stirred {
			w.oweMoves(to, c, m.Give)
		}
		c.stirred = true
	default:
		w.officeCame(to, from, c, message)
	}
}

func (w *witness) Rested(node schemes.NodeID) {
	if node == schemes.Administrator {
		return
	}
	c := &w.nodes[node]
	w.checkRoster(node, c)
	w.checkSpread(node, c)
	w.checkCopies(node, c)
	w.checkExchange(node, c)
	c.present = c.roster != nil && (c.roster.isCentral(node) || slices.Contains(c.roles, roleCaching))
}

// selectionTime is how long a node that starts now may take to select.
func (w *witness) selectionTime(node schemes.NodeID) time.Duration {
	setup := w.audit.Setup()
	wait := max(0, w.params.selectAt(setup).Sub(min(w.audit.Now(), w.audit.Clock(node))))
	if w.params.Selection == distributed {
		return wait + w.params.broadcastPeriod(setup)
	}
	return wait + gathering(setup) + patience + 4*setup.Latency
}
