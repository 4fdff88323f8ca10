package check

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// exchangeRules say when an exchange begins and ends, and what moves in it (5.4).
type exchangeRules struct {
	begins, plans, gives    *errand
	seeks, ends             schemes.Duty
	exchanges               schemes.Check
	crossed, duringExchange func()
}

type exchangeRecord struct {
	exchange *exchange
	// inventory is the one that the node must have just made.
	inventory *model.Inventory
	// planning is the peer's inventory that it is about to answer with a plan.
	planning  *side
	solutions []Solved
	// moves holds the copies that the node is to offer, or has offered without an outcome yet.
	moves    []*move
	inTheWay InTheWay
}

type exchange struct {
	partner schemes.NodeID
	ordered bool
	taking  []model.Entry
	// limit is the true time at which it ends at the latest, and over whether it must end now.
	limit schemes.Time
	over  bool
	// orders is what the node is to do next, once they have come.
	orders *model.Orders
}

type move struct {
	locationCopy
	holding   *Holding
	exchange  *exchange
	wasPushed bool
	ticket    schemes.Ticket
}

func newExchangeRules(a schemes.Audit) exchangeRules {
	const name = "ncl/exchange"
	return exchangeRules{
		begins:         newErrand(a, name, "send its inventory"),
		plans:          newErrand(a, name, "answer an inventory"),
		gives:          newErrand(a, name, "offer a copy in an exchange"),
		seeks:          a.Duty(name, "look for a partner for an exchange"),
		ends:           a.Duty(name, "end an exchange"),
		exchanges:      a.Check(name),
		crossed:        a.Rarity("ncl/crossed-moves"),
		duringExchange: a.Rarity("ncl/takeover-during-exchange"),
	}
}

func (c *conduct) exchangesWith(id schemes.NodeID) bool {
	return c.exchange != nil && c.exchange.partner == id
}

func (c *conduct) begin(x *exchange, within time.Duration) {
	x.limit = c.audit.Now().Add(within)
	c.exchange = x
	c.ends.Owe(witness.Own(c.id), within)
}

// seek makes an inventory due to the longest-standing peer that is nearer and has not had one.
func (c *conduct) seek() {
	c.seeks.Met(witness.Own(c.id))
	if c.exchange != nil || c.resting() || c.params.ReplaceOn == model.OnArrival {
		return
	}
	for p := range c.peers.InContact() {
		if !p.Notes.pooled && p.Notes.attempts < model.MaxAttempts && c.isNearer(p) {
			p.Notes.pooled = true
			p.Notes.attempts++
			c.begin(&exchange{partner: p.ID}, model.Patience+2*c.audit.Setup().Latency)
			c.owe(c.begins, witness.ToPeer(c.id, p.ID))
			return
		}
	}
}

// isNearer compares the two nodes' best weights to the locations that they share. Of equals, the lower id is the nearer.
func (c *conduct) isNearer(p *peer) bool {
	var own, theirs []float64
	for i, l := range p.Notes.presence.Locations {
		if slices.Contains(c.locations, l) {
			own = append(own, wire.Round(c.nearness(l)))
			theirs = append(theirs, p.Notes.presence.Nearness[i])
		}
	}
	return len(own) > 0 && cmp.Or(cmp.Compare(slices.Max(theirs), slices.Max(own)), cmp.Compare(c.id, p.ID)) > 0
}

// pool works out the inventory: every item that is not on its way to another peer than the partner.
func (c *conduct) pool(f Pooling) {
	partner := schemes.Nobody
	if c.planning != nil {
		partner = c.planning.id
	} else if c.exchange != nil {
		partner = c.exchange.partner
	}
	locations := c.roster.Locations()
	m := &model.Inventory{Room: f.Capacity, Locations: locations, Nearness: c.nearnessOnWire(locations)}
	for _, h := range c.holdings {
		pushedOn := slices.ContainsFunc(f.Relays, func(r Relay) bool {
			isBetter := r.Peer == r.Target || r.Theirs > r.Own
			return r.Item == h.Item && r.Peer != partner && isBetter
		})
		if !pushedOn && len(h.Leaving) == 0 {
			m.Items = append(m.Items, model.Entry{Data: h.Data, Locations: h.Locations, Demand: c.demands.Of(h.Item), Credit: h.Credit})
		} else if !h.Parked {
			m.Room -= h.Size
		}
	}
	c.inventory = m
}

func sameEntries(a, b []model.Entry) bool {
	return slices.EqualFunc(a, b, func(a, b model.Entry) bool {
		sameCopies := a.Data.Key == b.Data.Key && slices.Equal(a.Locations, b.Locations)
		return sameCopies && a.Demand == b.Demand && a.Credit == b.Credit
	})
}

func (c *conduct) inventorySent(to schemes.NodeID, m *model.Inventory) {
	c.checkAwake()
	due := c.did(c.begins, witness.ToPeer(c.id, to))
	if !due {
		return
	}
	want := c.inventory
	if !c.exchanges.Holds(m.Room == want.Room && slices.Equal(m.Locations, want.Locations) && slices.Equal(m.Nearness, want.Nearness)) {
		c.exchanges.Fail(c.id, "sends an inventory with other room, locations or weights than it has")
	}
	if !c.exchanges.Holds(sameEntries(m.Items, want.Items)) {
		c.exchanges.Fail(c.id, "sends an inventory with other items, demands or credits than it has")
	}
}

func (c *conduct) inventoryCame(from *peer, m *model.Inventory) {
	crossing := c.exchangesWith(from.ID)
	switch {
	case c.resting():
	case crossing && (c.exchange.ordered || from.ID < c.id):
		return
	case !crossing && (c.exchange != nil || !c.selected()):
		from.Notes.deferred = true
	default:
		if crossing {
			c.exchange.over = true
		}
		from.Notes.pooled = true
		c.planning = &side{from.ID, m}
		c.learnDemands(m.Items)
	}
	c.owe(c.plans, witness.ToPeer(c.id, from.ID))
}

func (c *conduct) learnDemands(entries []model.Entry) {
	for _, e := range entries {
		c.demands.Learn(e.Data.Item, e.Demand)
	}
}

func isEmpty(m *model.Orders) bool { return len(m.Give)+len(m.Take)+len(m.Drop) == 0 }

func (c *conduct) ordersSent(to schemes.NodeID, m *model.Orders) {
	if !isEmpty(m) {
		c.checkAwake()
	}
	c.did(c.plans, witness.ToPeer(c.id, to))
	var own, want model.Orders // a node that is busy or rests orders nothing
	if c.planning != nil {
		if !c.exchanges.Holds(c.inventory != nil) {
			c.exchanges.Fail(c.id, "turns away the inventory of %s, though it is free", c.audit.Name(to))
			return
		}
		own, want = c.plan(side{c.id, c.inventory}, *c.planning)
		want.Inflation = max(want.Inflation, c.inflation)
	}
	sameMoves := sameEntries(m.Give, want.Give) && sameEntries(m.Take, want.Take)
	if !c.exchanges.Holds(sameMoves && slices.Equal(m.Drop, want.Drop) && m.Inflation == want.Inflation) {
		c.exchanges.Fail(c.id, "gives %s other orders than its policy makes of their inventories", c.audit.Name(to))
	}
	c.planning = nil
	c.obey(to, &own)
}

func (c *conduct) ordersCame(from schemes.NodeID, m *model.Orders) {
	if c.exchangesWith(from) && !c.exchange.ordered {
		c.exchange.over = true
		c.exchange.orders = m
	}
}

// obey makes due what some orders say.
func (c *conduct) obey(partner schemes.NodeID, m *model.Orders) {
	c.inflation = max(c.inflation, m.Inflation)
	if isEmpty(m) {
		return
	}
	x := &exchange{partner: partner, ordered: true, taking: slices.Clone(m.Take)}
	c.learnDemands(m.Take)
	var bytes schemes.Size
	for _, e := range m.Take {
		bytes += e.Data.Size
	}
	for _, h := range c.holdings {
		h.Doomed = slices.Contains(m.Drop, h.Item)
		if h.Doomed && h.Parked {
			c.victims = append(c.victims, h.Item)
		}
	}
	for _, e := range m.Give {
		if h := c.holding(e.Data.Item); h != nil {
			bytes += h.Size
			for _, l := range e.Locations {
				c.oweMove(x, h, l)
			}
		}
	}
	c.begin(x, model.Patience+2*c.audit.Airtime(c.id, bytes))
}

func (c *conduct) oweMove(x *exchange, h *Holding, l model.Location) {
	if !slices.Contains(h.Locations, l) || slices.Contains(h.Leaving, l) {
		return
	}
	m := &move{locationCopy: locationCopy{h.Item, l}, holding: h, exchange: x}
	for _, p := range c.pushesOf(m.locationCopy) {
		m.wasPushed = true
		c.oweStop(c.stays, p)
	}
	h.Leaving = append(h.Leaving, l)
	c.moves = append(c.moves, m)
	c.owe(c.gives, about(c.id, h.Item, l))
}

func (c *conduct) moveOffered(f transfer.Offering) {
	p := &f.Parcel
	due := c.did(c.gives, about(c.id, p.Data.Item, locationOf(p)))
	if !due {
		return
	}
	for _, m := range c.moves {
		if m.locationCopy != copyOf(p) || m.exchange != c.exchange {
			continue
		}
		m.ticket = f.Ticket
		marked := m.wasPushed == (p.Count == model.StillPushed) || !c.isLive(p)
		if !c.exchanges.Holds(f.Peer == m.exchange.partner && marked) {
			c.exchanges.Fail(c.id, "offers %s to another than its partner, or mistakes whether its push had ended", c.name(m.item))
		}
	}
	if len(c.nodes[f.Peer].moves) > 0 {
		c.crossed()
	}
}

// moveSettled ends a copy that was taken. One that was not goes on with its push.
func (c *conduct) moveSettled(f transfer.Settlement) {
	i := slices.IndexFunc(c.moves, func(m *move) bool { return m.exchange.partner == f.Peer && m.ticket == f.Ticket })
	if i < 0 {
		return
	}
	m := c.moves[i]
	c.moves = slices.Delete(c.moves, i, i+1)
	m.holding.Leaving = lists.Without(m.holding.Leaving, m.location)
	switch {
	case c.holding(m.item) != m.holding:
	case f.Outcome == transfer.Taken:
		c.passOn(m.holding, f)
	case m.wasPushed:
		c.owePush(m.holding.Data, m.location)
	}
	c.seeks.Owe(witness.Own(c.id), 0)
}

// moveArrives has a copy go on with the push that either node had under way.
func (c *conduct) moveArrives(in *arrival) {
	p := &in.Parcel
	c.mayStop = append(c.mayStop, copyOf(p))
	if p.Count == model.StillPushed || len(c.pushesOf(copyOf(p))) > 0 {
		c.owePush(p.Data, locationOf(p))
	}
	if !c.exchangesWith(in.Peer) {
		return
	}
	for _, e := range c.exchange.taking {
		if e.Data.Item == p.Data.Item {
			in.ordered = &e
		}
	}
}

// taken strikes an item off the orders, unless the exchange has ended with it.
func (c *conduct) taken(item schemes.ItemID) {
	if x := c.exchange; x != nil {
		x.taking = slices.DeleteFunc(x.taking, func(e model.Entry) bool { return e.Data.Item == item })
	}
}

// checkMove checks that a moved copy is taken exactly if the node may have it and can make room.
func (c *conduct) checkMove(f transfer.Verdict) {
	p := &f.Parcel
	h := c.holding(p.Data.Item)
	onOffer := h != nil && slices.Contains(h.Leaving, locationOf(p))
	barred := !c.selected() || c.resting() || p.Data.Item.Source() == c.id || onOffer
	full := h == nil && c.inTheWay.Size == p.Data.Size && !c.inTheWay.Fits
	mayDecline := barred || full || !c.live(p.Data.Expires) || c.audit.Selfish(c.id)
	if f.Taken && !c.exchanges.Holds(!barred) {
		c.exchanges.Fail(c.id, "takes %s in an exchange, though it may not", c.name(p.Data.Item))
	}
	if !f.Taken && !c.exchanges.Holds(mayDecline) {
		c.exchanges.Fail(c.id, "declines %s in an exchange, though it has room or can make it", c.name(p.Data.Item))
	}
}

// checkInTheWay checks that no more gives way than is needed: first what neither node chose,
// then what is on offer for all its locations and fits the transit area.
func (c *conduct) checkInTheWay(f InTheWay) {
	c.inTheWay = f
	var dropped, parked []schemes.ItemID
	room := f.Cache.Free
	for _, h := range c.holdings {
		frees := func(item Stored) bool { return item.Item == h.Item && !f.Cache.pins(item) }
		if room < f.Size && h.Doomed && slices.ContainsFunc(f.Cache.Items, frees) {
			dropped = append(dropped, h.Item)
			room += h.Size
		}
	}
	transit := f.Cache.Transit
	for _, h := range c.holdings {
		leaves := !h.Doomed && !h.Parked && len(h.Leaving) >= len(h.Locations)
		if room < f.Size && leaves && h.Size <= transit && !f.Cache.OneBudget {
			parked = append(parked, h.Item)
			room += h.Size
			transit -= h.Size
		}
	}
	if !c.exchanges.Holds(f.Fits == (room >= f.Size) && slices.Equal(f.Items, slices.Concat(dropped, parked))) {
		c.exchanges.Fail(c.id, "is mistaken about what can give way to an item of %v", f.Size)
	}
	if in := c.arriving; in != nil && f.Fits && c.mayTakeNew(&in.Parcel) {
		c.victims = dropped
	}
}

func (c *conduct) mayTakeNew(p *transfer.Parcel) bool {
	return c.holding(p.Data.Item) == nil && p.Data.Item.Source() != c.id
}

// isDone reports whether all has moved, with the copy that is just arriving.
func (c *conduct) isDone(x *exchange) bool {
	awaited := len(x.taking)
	if c.arriving != nil && c.arriving.ordered != nil {
		awaited--
	}
	giving := slices.ContainsFunc(c.moves, func(m *move) bool { return m.exchange == x })
	return x.ordered && awaited == 0 && !giving
}

func (c *conduct) exchangeEnded() {
	x := c.exchange
	if !c.exchanges.Holds(x != nil && (x.over || c.isDone(x) || c.isPast(x.limit))) {
		c.exchanges.Fail(c.id, "ends an exchange before all has moved or its time is up")
		return
	}
	c.exchange = nil
	c.ends.Met(witness.Own(c.id))
	c.seeks.Owe(witness.Own(c.id), 0)
	for _, h := range c.holdings {
		h.Doomed = false
	}
	for p := range c.peers.InContact() {
		if p.Notes.deferred {
			p.Notes.deferred = false
			c.owe(c.frees, witness.ToPeer(c.id, p.ID))
		}
	}
	if x.orders != nil {
		c.obey(x.partner, x.orders)
	}
}

func (c *conduct) checkExchange() {
	c.inventory = nil
	x := c.exchange
	if x == nil {
		return
	}
	if !c.exchanges.Holds(!x.over && !c.isDone(x)) {
		c.exchanges.Fail(c.id, "keeps an exchange open in which all has moved, or does not follow its orders")
	}
	if c.reseated {
		c.duringExchange()
	}
}
