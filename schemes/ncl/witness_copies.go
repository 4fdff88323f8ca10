package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// locationCopy is one location's copy of an item.
type locationCopy struct {
	item     schemes.ItemID
	location location
}

type (
	// copiesHeld lists a node's copies, when they have changed.
	copiesHeld []locationCopy
	// exchangeRuns is a node's new exchange, in which so many bytes are to move, or with no partner its end.
	exchangeRuns struct {
		partner schemes.NodeID
		ordered bool
		bytes   schemes.Size
	}
)

// copyRules conserve each location's copy through pushes and exchanges.
type copyRules struct {
	conserved, lists   schemes.Check
	plans, ends, moves schemes.Duty
	// heirs holds the peer to which each node has passed a copy.
	heirs                   map[heldCopy]schemes.NodeID
	crossed, duringExchange func()
}

type heldCopy struct {
	node schemes.NodeID
	locationCopy
}

type copyRecord struct {
	copies     []locationCopy
	exchanging bool
	// awaited is the peer whose orders the node waited for when it last rested, and stirred whether orders or an inventory have come since.
	awaited schemes.NodeID
	stirred bool
	// moving holds the copies on offer in an exchange.
	moving []locationCopy
	// These are of the present instant: the copies taken and passed on, the items deleted, and whether the roster has changed.
	taken, passed []locationCopy
	dropped       []schemes.ItemID
	reseated      bool
}

func newCopyRules(a schemes.Audit) copyRules {
	return copyRules{
		conserved: a.Check("ncl/copy-conserved"), heirs: map[heldCopy]schemes.NodeID{},
		plans: a.Duty("ncl/exchange", "answer an inventory"), ends: a.Duty("ncl/exchange", "end an exchange"),
		moves: a.Duty("ncl/exchange", "offer a copy that is to move"), lists: a.Check("ncl/exchange"),
		crossed: a.Rarity("ncl/crossed-moves"), duringExchange: a.Rarity("ncl/takeover-during-exchange"),
	}
}

func copyOf(p *transfer.Parcel) (_ locationCopy, isCopy bool) {
	return locationCopy{p.Data.Item, location(p.Group)}, p.Purpose == transfer.Push || p.Purpose == transfer.Replace
}

func (w *witness) offered(node schemes.NodeID, c *conduct, f transfer.Offering) {
	if k, _ := copyOf(&f.Parcel); f.Parcel.Purpose == transfer.Replace {
		w.moves.Met(about(node, k.item, k.location))
		c.moving = append(c.moving, k)
		if len(w.nodes[f.Peer].moving) > 0 {
			w.crossed()
		}
	}
}

func (w *witness) took(node schemes.NodeID, c *conduct, f transfer.Verdict) {
	if k, isCopy := copyOf(&f.Parcel); isCopy && f.Taken {
		delete(w.heirs, heldCopy{node, k})
		if k.item.Source() != node {
			c.taken = append(c.taken, k)
		}
	}
}

func (w *witness) gave(node schemes.NodeID, c *conduct, f transfer.Settlement) {
	p := &f.Parcel
	k, isCopy := copyOf(p)
	if i := slices.Index(c.moving, k); i >= 0 && p.Purpose == transfer.Replace {
		c.moving = slices.Delete(c.moving, i, i+1)
	}
	replicated := p.Purpose == transfer.Push && w.params.Forwarding == route.Replicate && f.Peer != p.Target
	if !isCopy || f.Outcome != transfer.Taken || replicated || k.item.Source() == node {
		return
	}
	c.passed = append(c.passed, k)
	for heir, steps := f.Peer, len(w.nodes); steps > 0; steps-- {
		next, passedOn := w.heirs[heldCopy{heir, k}]
		if !passedOn {
			break
		}
		heir = next
		if !w.conserved.Holds(heir != node || w.isHeldElsewhere(node, k)) {
			w.conserved.Fail(node, "gives up %s on a confirmation of %s, which has since handed it back: the location's copy is lost",
				w.audit.KeyName(k.item.Key()), w.audit.Name(f.Peer))
			break
		}
	}
	w.heirs[heldCopy{node, k}] = f.Peer
}

func (w *witness) isHeldElsewhere(node schemes.NodeID, k locationCopy) bool {
	for other := range w.nodes {
		if schemes.NodeID(other) != node && slices.Contains(w.nodes[other].copies, k) {
			return true
		}
	}
	return false
}

// compareCopies checks that each copy that has come or gone at this instant has a reason.
func (w *witness) compareCopies(node schemes.NodeID, c *conduct, now copiesHeld) {
	for _, k := range now {
		if !w.conserved.Holds(c.reseated || slices.Contains(c.copies, k) || slices.Contains(c.taken, k)) {
			w.conserved.Fail(node, "has a copy of %s for %s that nobody gave it", w.audit.KeyName(k.item.Key()), w.audit.Name(k.location))
		}
	}
	for _, k := range c.copies {
		if !slices.Contains(now, k) && !w.conserved.Holds(w.mayLose(node, c, k)) {
			w.conserved.Fail(node, "has lost its copy of %s for %s, which nobody has confirmed", w.audit.KeyName(k.item.Key()), w.audit.Name(k.location))
		}
	}
	c.copies = now
}

// mayLose allows for expiry, which leaves the item in no area.
func (w *witness) mayLose(node schemes.NodeID, c *conduct, k locationCopy) bool {
	return c.reseated || slices.Contains(c.passed, k) || slices.Contains(c.dropped, k.item) || w.audit.Holds(node, k.item.Key())&schemes.Cache == 0
}

// checkCopies checks that the node holds the copies that it has confirmed, and no longer those that were confirmed to it.
func (w *witness) checkCopies(node schemes.NodeID, c *conduct) {
	for _, k := range c.taken {
		if !w.conserved.Holds(slices.Contains(c.copies, k) || c.reseated || slices.Contains(c.passed, k) || slices.Contains(c.dropped, k.item)) {
			w.conserved.Fail(node, "confirmed a copy of %s for %s, and does not hold it", w.audit.KeyName(k.item.Key()), w.audit.Name(k.location))
		}
	}
	for _, k := range c.passed {
		if !w.conserved.Holds(!slices.Contains(c.copies, k) || c.reseated || slices.Contains(c.taken, k)) {
			w.conserved.Fail(node, "keeps its copy of %s for %s, which a peer has taken", w.audit.KeyName(k.item.Key()), w.audit.Name(k.location))
		}
	}
	if c.reseated && c.exchanging {
		w.duringExchange()
	}
	c.taken, c.passed, c.dropped, c.reseated, c.stirred = c.taken[:0], c.passed[:0], c.dropped[:0], false, false
}

func (w *witness) exchangeRuns(node schemes.NodeID, c *conduct, f exchangeRuns) {
	o := toPeer(node, schemes.Nobody)
	c.awaited = f.partner
	if f.ordered {
		c.awaited = schemes.Nobody
	}
	c.exchanging = f.partner != schemes.Nobody
	if !c.exchanging {
		w.ends.Met(o)
		return
	}
	if p := c.peer(f.partner); p != nil {
		p.exchanged = true
	}
	w.ends.Owe(o, patience+2*(w.audit.Setup().Latency+w.audit.Airtime(node, f.bytes))+time.Second)
}

// isSettled reports whether a node is sure to have a copy that it is not giving away.
func (w *witness) isSettled(node schemes.NodeID, c *conduct, k locationCopy) bool {
	return slices.Contains(c.copies, k) && !slices.Contains(c.moving, k) && !w.mayLose(node, c, k)
}

func (w *witness) oweMoves(node schemes.NodeID, c *conduct, entries []entry) {
	for _, e := range entries {
		for _, l := range e.Locations {
			if w.isSettled(node, c, locationCopy{e.Data.Item, l}) {
				w.moves.Owe(about(node, e.Data.Item, l), 0)
			}
		}
	}
}

// checkInventory checks that a node pools every item that is not on its way elsewhere.
func (w *witness) checkInventory(node schemes.NodeID, c *conduct, m *inventory) {
	for _, k := range c.copies {
		busy := slices.ContainsFunc(c.moving, func(other locationCopy) bool { return other.item == k.item }) ||
			slices.ContainsFunc(c.underway, func(p transfer.Parcel) bool { return p.Purpose == transfer.Push && p.Data.Item == k.item })
		listed := slices.ContainsFunc(m.Items, func(e entry) bool { return e.Data.Item == k.item && slices.Contains(e.Locations, k.location) })
		if !w.lists.Holds(listed || busy || !w.isSettled(node, c, k)) {
			w.lists.Fail(node, "leaves %s out of its inventory", w.audit.KeyName(k.item.Key()))
		}
	}
}
