package clock

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// contact is an open contact of the trace. Faults can leave it without a link, for a time or for good.
type contact struct {
	traces.Contact
	link *link
	// until is when its link must end: the contact's end, unless a fault cuts it short.
	until units.Time
	// readyAt is when the link that is being set up opens, or 0.
	readyAt units.Time
	// first is the link that nearly every contact keeps throughout.
	first link
}

// link is a stretch of a contact in which the two radios hear each other.
type link struct {
	end    units.Time
	rate   units.Rate
	closed bool
	// lastDue is the time of the latest flight that has been queued on it.
	lastDue units.Time
	lanes   [2]lane
}

// ending is the end of a contact, or with early set only of its link.
type ending struct {
	contact *contact
	early   bool
}

func (k *contact) nodes() (a, b units.NodeID) { return units.NodeID(k.A), units.NodeID(k.B) }

func (c *Clock) nextStart() units.Time {
	if c.nextContact == len(c.Trace.Contacts) {
		return units.Never
	}
	return units.Time(c.Trace.Contacts[c.nextContact].Start)
}

func (c *Clock) start() {
	i := c.nextContact
	c.nextContact++
	if c.chart != nil {
		c.nextContact = c.chart.following[i-c.chart.base]
	}
	if c.isAhead(units.NodeID(c.Trace.Contacts[i].A)) {
		c.observer.Met(c.Trace.Contacts[i])
		return
	}
	k := c.newContact()
	k.Contact = c.Trace.Contacts[i]
	k.first.rate = c.Rate
	if c.Links != nil {
		k.first.rate = c.Links.ContactRate(i)
	}
	a, b := k.nodes()
	k.until = units.Time(k.End)
	c.ends.Push(k.until, ending{contact: k})
	if c.channel != nil {
		if cut := c.channel.End(a, b, k.until); cut > c.now && cut < k.until {
			k.until = cut
			c.ends.Push(cut, ending{contact: k, early: true})
		}
	}
	c.ports[a].contacts = append(c.ports[a].contacts, k)
	c.ports[b].contacts = append(c.ports[b].contacts, k)
	c.observer.Met(k.Contact)
	c.relink(k)
}

func (c *Clock) end(e ending) {
	k := e.contact
	c.relink(k)
	if e.early {
		return
	}
	for _, node := range [...]traces.NodeID{k.A, k.B} {
		p := &c.ports[node]
		i := slices.Index(p.contacts, k)
		p.contacts = slices.Delete(p.contacts, i, i+1)
	}
	c.observer.Parted(k.Contact)
	// Shared radios and queued flights may still refer to the link.
	if c.sharing == nil && k.first.lastDue < c.now && len(c.ended) < maxEnded {
		c.ended = append(c.ended, k)
	}
}

// maxEnded bounds the contacts that are kept for reuse, since one may end on another clock than it began on.
const maxEnded = 1 << 12

// newContact takes the memory of one that has ended, if it can.
func (c *Clock) newContact() *contact {
	last := len(c.ended) - 1
	if last < 0 {
		return &contact{}
	}
	k := c.ended[last]
	*k, c.ended = contact{}, c.ended[:last]
	return k
}

// SetDown turns a node's radio off or on. Its peers see only that contacts end or start.
func (c *Clock) SetDown(node units.NodeID, down bool) {
	c.port(node).down = down
	c.Relink(node)
}

// Relink ends or starts a node's links, after a change in what the channel blocks.
func (c *Clock) Relink(node units.NodeID) {
	if !c.needs(node) {
		return
	}
	for _, k := range c.port(node).contacts {
		c.relink(k)
	}
}

func (c *Clock) relink(k *contact) {
	a, b := k.nodes()
	possible := c.now < k.until && !c.ports[a].down && !c.ports[b].down &&
		(c.channel == nil || !c.channel.Blocked(a, b))
	switch {
	case !possible:
		k.readyAt = 0
		if k.link != nil {
			c.disconnect(k)
		}
	case k.link != nil:
	case k.readyAt == 0 && c.Links != nil && c.Links.SetupTime > 0:
		k.readyAt = c.now.Add(c.Links.SetupTime)
		if k.readyAt < k.until {
			c.setups.Push(k.readyAt, k)
		}
	case k.readyAt <= c.now:
		c.connect(k)
	}
}

func (c *Clock) connect(k *contact) {
	l := &k.first
	if l.closed {
		l = &link{rate: l.rate} // frames of the earlier link may still be in the queue
	}
	a, b := k.nodes()
	k.link, l.end = l, k.until
	l.lanes[0].link, l.lanes[0].from, l.lanes[0].to = l, a, b
	l.lanes[1].link, l.lanes[1].from, l.lanes[1].to = l, b, a
	budget := l.rate.Carries(l.end.Sub(c.now) - c.Latency)
	c.post(a, Event{Kind: ContactStarted, Peer: b, Budget: budget})
	c.post(b, Event{Kind: ContactStarted, Peer: a, Budget: budget})
}

func (c *Clock) disconnect(k *contact) {
	l := k.link
	for i := range l.lanes {
		c.interrupt(&l.lanes[i])
	}
	k.link, l.closed = nil, true
	for i := range l.lanes {
		lane := &l.lanes[i]
		c.post(lane.from, Event{Kind: ContactEnded, Peer: lane.to, Budget: lane.used})
	}
}

// laneTo returns the open lane from a node to a peer, or nil.
func (p *port) laneTo(peer units.NodeID) *lane {
	for _, k := range p.contacts {
		switch a, b := k.nodes(); {
		case k.link == nil:
		case b == peer && a == p.step.Node:
			return &k.link.lanes[0]
		case a == peer && b == p.step.Node:
			return &k.link.lanes[1]
		}
	}
	return nil
}
