package check

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// holdingRules say which copies a node holds, and what makes room for them.
type holdingRules struct {
	conserved, admits, evicts schemes.Check
	// heirs holds the peer to which each node has passed a copy.
	heirs map[heldCopy]schemes.NodeID
}

type holdingRecord struct {
	// incidental is what the cache held at selection.
	incidental []Stored
	// holdings is what the node must hold, and told what it does hold at rest.
	holdings  []*Holding
	told      Holdings
	inflation float64
	// arriving is the parcel that the node is deciding on, if it has come whole.
	arriving *arrival
	// victims holds the items that the node is to drop at once, and toRelease the one whose last copy a peer has taken.
	victims   []schemes.ItemID
	toRelease Released
}

type arrival struct {
	transfer.Arrival
	// ordered is its entry in the orders, if it has one.
	ordered *model.Entry
}

// locationCopy is one location's copy of an item.
type locationCopy struct {
	item     schemes.ItemID
	location model.Location
}

type heldCopy struct {
	node schemes.NodeID
	locationCopy
}

// nearestOne stands for the nearest location, until the node has told its weights.
const nearestOne model.Location = schemes.Nobody

func newHoldingRules(a schemes.Audit) holdingRules {
	return holdingRules{
		conserved: a.Check("ncl/copy-conserved"),
		admits:    a.Check("ncl/push-stays"),
		evicts:    a.Check("ncl/evicts"),
		heirs:     map[heldCopy]schemes.NodeID{},
	}
}

func copyOf(p *transfer.Parcel) locationCopy { return locationCopy{p.Data.Item, locationOf(p)} }

func isCopy(p *transfer.Parcel) bool {
	return p.Purpose == transfer.Push || p.Purpose == transfer.Replace
}

func (c *conduct) holding(item schemes.ItemID) *Holding {
	for _, h := range c.holdings {
		if h.Item == item {
			return h
		}
	}
	return nil
}

func (c *conduct) hold(d schemes.Data, locations ...model.Location) {
	c.holdings = append(c.holdings, &Holding{Stored: Stored{Data: d}, Locations: locations, Credit: c.fullCredit(d)})
}

func (c *conduct) fullCredit(d schemes.Data) float64 {
	if c.params.ReplaceOn == model.OnExchange || c.params.Replacement == model.GreedyDualSize {
		return c.inflation + 1/float64(max(1, d.Size))
	}
	return c.clock().Seconds()
}

func (c *conduct) used(item schemes.ItemID) {
	counts := c.params.ReplaceOn == model.OnExchange || c.params.Replacement != model.FIFO
	if h := c.holding(item); h != nil && counts {
		h.Credit = c.fullCredit(h.Data)
	}
}

func (c *conduct) stored(d schemes.Data, before, after schemes.Area) {
	if after&^before&schemes.Own != 0 {
		c.own = append(c.own, d)
	} else if before&^after&schemes.Own != 0 {
		c.own = slices.DeleteFunc(c.own, func(own schemes.Data) bool { return own.Key == d.Key })
	}
	if !c.selected() {
		return
	}
	h := c.holding(d.Item)
	gained := after&^before&schemes.Cache != 0
	switch {
	case h == nil && gained:
		c.hold(d) // the verdict names its location
	case h != nil && after == 0:
		c.holdings = lists.Without(c.holdings, h) // the monitor checks that it has expired
	case h != nil:
		h.Parked = after&schemes.Cache == 0
	}
	if gained {
		c.serve(d.Item)
	}
}

// unsettleHoldings marks the copies that have no location under a new roster.
func (c *conduct) unsettleHoldings(previous model.Roster) {
	if previous == nil {
		for _, item := range c.incidental {
			c.hold(item.Data, nearestOne)
		}
	}
	for _, l := range previous.Locations() {
		if !c.roster.Lists(l) {
			c.relabel(l, nearestOne)
		}
	}
}

func (c *conduct) relabel(from, to model.Location) {
	for _, h := range c.holdings {
		var locations []model.Location
		for _, l := range h.Locations {
			if l == from {
				l = to
			}
			locations = lists.With(locations, l)
		}
		h.Locations = locations
	}
}

// screened checks that a push is taken exactly if there is room for it, and notes what it evicts.
func (c *conduct) screened(f Screened) {
	var victims []schemes.ItemID
	var want bool
	switch h := c.holding(f.Push.Item); {
	case !c.selected() || c.resting():
	case h != nil:
		want = !slices.Contains(h.Leaving, f.Location) && !f.OnOffer
	case c.params.ReplaceOn == model.OnArrival:
		victims, want = f.Cache.victims(f.Push, c.credit)
	default:
		room := f.Cache.Free
		for i := range f.Incoming {
			if other := &f.Incoming[i]; isCopy(other) && other.Data.Key != f.Push.Key {
				room -= other.Data.Size
			}
		}
		want = f.Push.Size <= room || f.Push.Item.Source() == c.id
	}
	if !c.admits.Holds(f.Admits == want) {
		c.admits.Fail(c.id, "takes the push of %s though it may not, or declines it though it has room", c.name(f.Push.Item))
	}
	if c.arriving != nil {
		c.victims = victims
	}
}

func (c *conduct) credit(d schemes.Data) float64 {
	if h := c.holding(d.Item); h != nil {
		return h.Credit
	}
	return math.Inf(1)
}

// arrives makes due what the node must do if it takes a copy. Its verdict comes when it has.
func (c *conduct) arrives(f transfer.Arrival) {
	p := &f.Parcel
	if !isCopy(p) {
		return
	}
	c.arriving = &arrival{Arrival: f}
	if p.Purpose == transfer.Replace {
		c.moveArrives(c.arriving)
	} else if c.onwardTarget(p) != c.id && c.live(p.Data.Expires) {
		c.owe(c.pushes, about(c.id, p.Data.Item, locationOf(p)))
	}
}

func (c *conduct) judged(f transfer.Verdict) {
	p := &f.Parcel
	in := c.arriving
	c.arriving = nil
	c.checkRelaying(f)
	if !isCopy(p) {
		return
	}
	if p.Purpose == transfer.Replace {
		c.checkMove(f)
	}
	if !f.Taken {
		c.waive(c.pushes, about(c.id, p.Data.Item, locationOf(p)))
		return
	}
	delete(c.heirs, heldCopy{c.id, copyOf(p)})
	if p.Data.Item.Source() == c.id {
		return
	}
	h := c.holding(p.Data.Item)
	if !c.conserved.Holds(h != nil) {
		c.conserved.Fail(c.id, "confirmed a copy of %s for %s, and does not hold it", c.name(p.Data.Item), c.audit.Name(locationOf(p)))
		return
	}
	h.Locations = lists.With(h.Locations, locationOf(p))
	h.Doomed = false
	if in != nil && in.ordered != nil {
		h.Credit = in.ordered.Credit
		c.taken(p.Data.Item)
	}
}

func (c *conduct) offered(f transfer.Offering) {
	switch f.Parcel.Purpose {
	case transfer.Push:
		c.pushOffered(f)
	case transfer.Replace:
		c.moveOffered(f)
	}
}

func (c *conduct) settled(f transfer.Settlement) {
	switch f.Parcel.Purpose {
	case transfer.Push:
		c.pushSettled(f)
	case transfer.Replace:
		c.moveSettled(f)
	}
}

// passOn ends a copy that a peer has confirmed. The source has no holding.
func (c *conduct) passOn(h *Holding, f transfer.Settlement) {
	if h == nil {
		return
	}
	p := &f.Parcel
	c.checkHeir(copyOf(p), f.Peer)
	h.Locations = lists.Without(h.Locations, locationOf(p))
	if len(h.Locations) == 0 {
		c.toRelease = Released{Item: h.Item, To: f.Peer, Replaced: p.Purpose == transfer.Replace && p.Count != model.StillPushed}
	}
}

// checkHeir checks that a copy has not come round to a node that gives it up, which would leave the location without it.
func (c *conduct) checkHeir(k locationCopy, first schemes.NodeID) {
	heir := first
	for range c.nodes {
		next, passedOn := c.heirs[heldCopy{heir, k}]
		if !passedOn {
			break
		}
		heir = next
		if !c.conserved.Holds(heir != c.id || c.isHeldElsewhere(k)) {
			c.conserved.Fail(c.id, "gives up %s on a confirmation of %s, which has since handed it back: the location's copy is lost",
				c.name(k.item), c.audit.Name(first))
			break
		}
	}
	c.heirs[heldCopy{c.id, k}] = first
}

func (c *conduct) isHeldElsewhere(k locationCopy) bool {
	return slices.ContainsFunc(c.nodes, func(other *conduct) bool {
		h := other.holding(k.item)
		return other != c && h != nil && slices.Contains(h.Locations, k.location)
	})
}

func (c *conduct) released(f Released) {
	h := c.holding(f.Item)
	if f.To == schemes.Nobody {
		c.dropped(h, f)
	} else if !c.conserved.Holds(f == c.toRelease) {
		c.conserved.Fail(c.id, "deletes %s, though %s has not just taken its last copy, or miscounts that", c.name(f.Item), c.audit.Name(f.To))
	}
	c.toRelease = Released{}
	c.holdings = lists.Without(c.holdings, h)
}

// dropRule is the check that says what a node drops.
func (c *conduct) dropRule() schemes.Check {
	if c.params.ReplaceOn == model.OnArrival {
		return c.evicts
	}
	return c.exchanges
}

func (c *conduct) dropped(h *Holding, f Released) {
	// Without an arrival, only an item that comes back from the transit area needs room.
	givesWay := h != nil && h.Doomed && c.arriving == nil && slices.Contains(c.inTheWay.Items, f.Item)
	if !c.dropRule().Holds(f.Replaced && (givesWay || slices.Contains(c.victims, f.Item))) {
		c.dropRule().Fail(c.id, "drops %s, which is not the one to make room", c.name(f.Item))
		return
	}
	c.victims = lists.Without(c.victims, f.Item)
	if c.params.ReplaceOn == model.OnArrival {
		c.inflation = max(c.inflation, h.Credit)
	}
}

// checkHoldings checks that the node holds what it has taken and not passed on, and ranks it by its policy.
func (c *conduct) checkHoldings() {
	if !c.dropRule().Holds(len(c.victims) == 0) {
		c.dropRule().Fail(c.id, "keeps %s, which was to make room", c.name(c.victims[0]))
	}
	if !c.conserved.Holds(len(c.told) == len(c.holdings)) {
		c.conserved.Fail(c.id, "holds %d items, where those that it has taken and not passed on are %d", len(c.told), len(c.holdings))
		return
	}
	for i, want := range c.holdings {
		h := &c.told[i]
		if !c.conserved.Holds(h.hasCopiesOf(want)) {
			c.conserved.Fail(c.id, "holds %s for other locations than those whose copy it has taken and not passed on", c.name(want.Item))
		}
		if !c.exchanges.Holds(h.movesLike(want)) {
			c.exchanges.Fail(c.id, "is mistaken about whether %s is on offer or is to give way", c.name(want.Item))
		}
		if !c.evicts.Holds(h.Credit == want.Credit) {
			c.evicts.Fail(c.id, "ranks %s otherwise than its arrival and answers do", c.name(want.Item))
		}
	}
}
