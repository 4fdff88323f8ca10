package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// giving is what a node's offers to all peers have in common.
type giving struct {
	// combined is the number of packets in the latest combination.
	combined int
	given    map[handout]int
	// moved holds the packets that peers have taken from the cache, and that have yet to leave it.
	moved []schemes.Key
}

// cause is why packets go to a peer.
type cause struct {
	purpose transfer.Purpose
	item    schemes.ItemID
	request schemes.RequestID
}

// flow is the packets that go to a peer for one cause, in one contact.
type flow struct {
	cause
	// refusedAt is the change up to which the peer has declined what the node has.
	refusedAt uint64
	// secondTry is set when a requester has declined once, and corrected when a peer has said what to offer instead.
	secondTry, corrected bool
	// tries counts the offers of each native packet: see [spent].
	tries map[schemes.Part]int
	// left is the number of packets that a reallocation still sends, and moves whether it deletes them.
	left  int
	moves bool
}

// gift is the packet on offer.
type gift struct {
	flow       *flow
	packet     schemes.Data
	madeAt     uint64
	lastResort bool
}

// outlet is a flow that is open, with the pools that feed it.
type outlet struct {
	*flow
	pools []*pool
	// For a relay, these are its predictability and the node's own.
	theirs, ours float64
}

func (m *meeting) flow(why cause) *flow {
	for _, f := range m.flows {
		if f.cause == why {
			return f
		}
	}
	f := &flow{cause: why, tries: map[schemes.Part]int{}}
	m.flows = append(m.flows, f)
	return f
}

// outlets lists the open flows to a peer in the order in which they are served.
func (c *conduct) outlets(p *peer) []outlet {
	var replies, relays, shares []outlet
	for _, r := range c.requests {
		l, to, source := r.ledger, r.ID.Node(), &r.relayed
		if l.isHosted() {
			source = &l.natives
		}
		switch {
		case !r.active:
		case to == p.ID:
			replies = append(replies, outlet{flow: p.Notes.flow(cause{transfer.Reply, l.Item, r.ID}), pools: c.pools(l, to)})
		case source.rank() > 0:
			if theirs, ours := c.prophet.PeerWeight(p.ID, to), c.prophet.Weight(to); theirs > ours {
				relays = append(relays, outlet{p.Notes.flow(cause{transfer.Push, l.Item, r.ID}), []*pool{source}, theirs, ours})
			}
		}
	}
	slices.SortStableFunc(relays, func(a, b outlet) int { return cmp.Compare(b.theirs, a.theirs) })
	for _, f := range p.Notes.flows {
		if f.left > 0 {
			shares = append(shares, outlet{flow: f, pools: []*pool{&c.ledger(f.item).cache}})
		}
	}
	return slices.Concat(replies, relays, shares)
}

// isOwed reports whether an outlet has gained packets that the peer has not declined.
func (c *conduct) isOwed(o outlet) bool {
	gained := slices.ContainsFunc(o.pools, func(p *pool) bool { return p.rank() > 0 && p.gainedAt > o.refusedAt })
	return gained && (c.Coded || o.hasNative())
}

// isAllowed also lets a node try again with a cache that has only been remade.
func (o outlet) isAllowed() bool {
	return slices.ContainsFunc(o.pools, func(p *pool) bool { return p.rank() > 0 && p.changedAt > o.refusedAt })
}

func (c *conduct) checkOf(purpose transfer.Purpose) schemes.Check {
	switch {
	case purpose == transfer.Push:
		return c.relays
	case purpose == transfer.Replace && c.Caches:
		return c.cases
	}
	return c.supplies
}

func (c *conduct) offering(p *peer, parcel *transfer.Parcel) {
	why, outlets := cause{parcel.Purpose, parcel.Data.Item, parcel.Request}, c.outlets(p)
	c.requireAbout(c.supplies, p.Notes.gift == nil, p.ID, "offers %s two packets at once")
	p.Notes.gift = &gift{p.Notes.flow(why), parcel.Data, c.changes, parcel.Count == model.LastResort}

	i := slices.IndexFunc(outlets, func(o outlet) bool { return o.cause == why })
	isDue := i >= 0 && outlets[i].isAllowed()
	c.requireAbout(c.checkOf(why.purpose), isDue, p.ID, "offers %s a packet that it has declined, or is not due as a requester, a better relay or a cache")
	if !isDue {
		return
	}
	for _, earlier := range outlets[:i] {
		c.requireAbout(c.checkOf(earlier.purpose), !c.isOwed(earlier), p.ID, "offers %s a packet before one that comes first")
	}
	if c.Coded {
		c.requireAbout(c.supplies, c.combined == outlets[i].ingredients(parcel.Data), p.ID, "does not combine just the packets that it has for %s")
	} else {
		c.nativeOffered(p, outlets[i])
	}
}

// ingredients is the number of packets that go into a combination. Beside a whole item, the others add nothing.
func (o outlet) ingredients(d schemes.Data) (n int) {
	for _, p := range o.pools {
		if p.rank() == schemes.PacketCount(d) {
			return p.rank()
		}
		n += p.rank()
	}
	return n
}

func (c *conduct) queued(d schemes.Data) {
	isKept := c.audit.Holds(c.id, d.Key) != 0 || c.ledger(d.Item).isHosted()
	c.require(c.supplies, isKept || !c.canCarry(d), "does not keep a packet while it is sent, though it has room")
}

func (c *conduct) settled(p *peer, outcome transfer.Outcome) {
	g := p.Notes.gift
	c.requireAbout(c.supplies, g != nil, p.ID, "has gone on offering %s a packet for a download that has ended")
	if g == nil {
		return
	}
	p.Notes.gift = nil
	if !c.Coded {
		c.nativeSettled(g, outcome)
	}
	f := g.flow
	switch outcome {
	case transfer.Taken:
		f.secondTry = false
		if f.purpose == transfer.Replace {
			c.shareTaken(g)
		}
	case transfer.Declined:
		c.declined(g)
	case transfer.Unconfirmed:
		f.secondTry = false
		if p.Open {
			c.requireAbout(c.supplies, !c.canMake(g.packet), p.ID, "takes back from %s a packet that it can still make")
		}
	}
}

func (c *conduct) declined(g *gift) {
	switch f := g.flow; {
	case f.corrected || g.lastResort:
		f.corrected = false
	case c.Coded && f.purpose == transfer.Reply && !f.secondTry:
		f.secondTry = true
	default:
		f.refusedAt = g.madeAt
		f.secondTry = false
	}
}

func (c *conduct) canMake(d schemes.Data) bool {
	held := packetsOf(c.pools(c.ledger(d.Item), schemes.Nobody))
	return spanOf(schemes.PacketCount(d), held...).Contains(d.Body)
}

// checkSupplied checks that a link is idle only if nothing is owed on it.
func (c *conduct) checkSupplied(p *peer) {
	if p.Notes.gift != nil {
		return
	}
	for _, o := range c.outlets(p) {
		if o.purpose != transfer.Push || c.hasBeenBetter(o) {
			c.requireAbout(c.checkOf(o.purpose), !c.isOwed(o), p.ID, "has packets that %s is due and has not declined, and offers none")
		}
	}
}

// hasBeenBetter reports whether a relay was surely the better one when the node last looked. It can become so unseen:
// by rounding, by a jump of the clock, or when the node's own entry ages out or leaves a full table.
func (c *conduct) hasBeenBetter(o outlet) bool {
	const margin, least = 1.001, 0.001
	holdsAll := c.params.TableSize >= c.audit.Setup().Nodes
	return holdsAll && c.audit.Steady(c.id) && o.theirs > max(least, margin*o.ours)
}
