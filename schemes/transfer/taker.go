package transfer

import (
	"iter"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// window is the airtime that a taker asks of one peer at a time. The other offers
// wait, so that an urgent one can pass them and another peer can serve them.
const window = 100 * time.Millisecond

// Handler takes the parcels of one purpose. None of its functions may keep the pointer.
type Handler struct {
	// Offered, if set, sees each offer once, and may turn it down.
	Offered func(from schemes.NodeID, p *Parcel) bool
	// Wanted reports whether the parcel is worth fetching and would fit. It is asked
	// again when the parcel's turn comes, and changes nothing. See [Courier.Incoming].
	Wanted func(from schemes.NodeID, p *Parcel) bool
	// Arrived stores the data and reports whether it takes the parcel after all. Room may have gone meanwhile.
	Arrived func(from schemes.NodeID, p *Parcel) bool
	// Refetch has data sent even if the store holds it already.
	Refetch bool
}

type fetch struct {
	offered
	// since is when it was last wanted.
	since schemes.Time
}

type verdict struct {
	ticket schemes.Ticket
	taken  bool
}

// Handle sets the handler of a purpose. Parcels without one are declined.
func (c *Courier) Handle(purpose Purpose, h Handler) {
	for int(purpose) >= len(c.handlers) {
		c.handlers = append(c.handlers, Handler{})
	}
	c.handlers[purpose] = c.probe.handler(h)
}

// Incoming lists the parcels that are being fetched, for which a handler should leave room.
func (c *Courier) Incoming() iter.Seq[*Parcel] {
	return func(yield func(*Parcel) bool) {
		for _, s := range c.sessions {
			for i := range s.fetching {
				if !yield(&s.fetching[i].Parcel) {
					return
				}
			}
		}
	}
}

func (c *Courier) consider(from schemes.NodeID, o *offered) {
	if tracked(o.Ticket) {
		c.probe.offerHeard(from, o.Ticket)
		repeated := c.answerRepeat(c.session(from), o.Ticket)
		if repeated {
			return
		}
	}
	if !c.welcomes(from, &o.Parcel) {
		c.answer(from, o, false)
		return
	}
	answered := c.answerWithoutPayload(from, o)
	if !answered {
		s := c.session(from)
		s.enqueue(o)
		c.probe.enqueued(s, o)
	}
}

// welcomes reports whether the parcel has a handler that does not turn it down at first sight.
func (c *Courier) welcomes(from schemes.NodeID, p *Parcel) bool {
	if int(p.Purpose) >= len(c.handlers) || c.handlers[p.Purpose].Arrived == nil {
		schemes.Tell(c.node, objected{})
		return false
	}
	h := &c.handlers[p.Purpose]
	return h.Offered == nil || h.Offered(from, p)
}

// enqueue has an offer wait behind those of its own and of lower purposes.
func (s *session) enqueue(o *offered) {
	i := len(s.waiting)
	for i > 0 && s.waiting[i-1].Purpose > o.Purpose {
		i--
	}
	s.waiting = slices.Insert(s.waiting, i, *o)
}

// answerRepeat deals with an offer that has come before, and reports whether this is one.
func (c *Courier) answerRepeat(s *session, ticket schemes.Ticket) bool {
	if ticket > s.newest {
		s.newest = ticket
		return false
	}
	for _, v := range slices.Backward(s.verdicts) {
		if v.ticket == ticket {
			s.reply(v)
			return true
		}
	}
	if i := s.fetch(ticket); i >= 0 {
		// The giver would not repeat its offer while it sends, so the want may have been lost.
		// What the node refuses by now is left for the next round of repeats to decline.
		if f := &s.fetching[i]; !c.refuses(&f.Parcel) {
			c.ask(s, f)
		}
		return true
	}
	return slices.ContainsFunc(s.waiting, func(o offered) bool { return o.Ticket == ticket })
}

// answerWithoutPayload answers an offer that is unwanted or whose data need not come, and reports whether it did.
func (c *Courier) answerWithoutPayload(from schemes.NodeID, o *offered) bool {
	switch h := &c.handlers[o.Purpose]; {
	case o.Expired(c.node.Now()) || c.refuses(&o.Parcel) || !h.Wanted(from, &o.Parcel):
		c.answer(from, o, false)
	case o.Data.Size == 0 || (!h.Refetch && c.store.Areas(o.Data.Key) != 0):
		c.answer(from, o, h.Arrived(from, &o.Parcel))
	default:
		return false
	}
	return true
}

// refuses reports whether the node is selfish, and the parcel's data is for others.
func (c *Courier) refuses(p *Parcel) bool {
	if p.Data.Size == 0 || c.host == nil || !c.host.IsSelfish() {
		return false
	}
	user := p.Target
	if p.Request != 0 {
		user = p.Request.Node()
	}
	return c.host.Refuses(p.Data) || (user != schemes.Nobody && user != c.node.ID())
}

func (c *Courier) answer(to schemes.NodeID, o *offered, taken bool) {
	c.probe.verdict(to, o, taken)
	if tracked(o.Ticket) {
		s := c.session(to)
		v := verdict{o.Ticket, taken}
		s.verdicts = append(s.verdicts, v)
		s.reply(v)
	}
}

func (s *session) reply(v verdict) {
	if v.taken {
		s.confirm.Tickets = append(s.confirm.Tickets, v.ticket)
	} else {
		s.decline.Tickets = append(s.decline.Tickets, v.ticket)
	}
}

// fetchNext asks for waiting parcels until the window is full. Data is fetched from one peer at a time.
func (c *Courier) fetchNext(s *session) {
	room := c.node.Setup().Rate.Carries(window)
	for i := range s.fetching {
		room -= s.fetching[i].Data.Size
	}
	kept, i := 0, 0
	for ; i < len(s.waiting) && (room > 0 || len(s.fetching) == 0); i++ {
		o := &s.waiting[i]
		if c.isFetching(o.Data.Key) {
			s.waiting[kept] = *o
			kept++
			continue
		}
		answered := c.answerWithoutPayload(s.peer, o)
		if !answered {
			c.probe.fetchBegan(c, s, o)
			s.fetching = append(s.fetching, fetch{offered: *o})
			c.ask(s, &s.fetching[len(s.fetching)-1])
			room -= o.Data.Size
		}
	}
	s.waiting = slices.Delete(s.waiting, kept, i)
	c.probe.leftWaiting(c, s)
}

func (c *Courier) isFetching(k schemes.Key) bool {
	for p := range c.Incoming() {
		if p.Data.Key == k {
			return true
		}
	}
	return false
}

func (c *Courier) ask(s *session, f *fetch) {
	f.since = c.node.Now()
	c.probe.asked(s.peer, f.Ticket, true)
	s.want.Parts = append(s.want.Parts, wanted{f.Ticket, f.Data.Key, c.store.Received(f.Data.Key)})
}

func (s *session) fetch(ticket schemes.Ticket) int {
	for i := range s.fetching {
		if s.fetching[i].Ticket == ticket {
			return i
		}
	}
	return -1
}

func (c *Courier) unpack(s *session, ticket schemes.Ticket, d schemes.Data) {
	i := s.fetch(ticket)
	if i < 0 {
		return // a repeat
	}
	o := &c.unpacking
	*o = s.fetching[i].offered
	o.Data = d
	s.fetching = slices.Delete(s.fetching, i, i+1)
	c.probe.fetchEnded(s.peer, ticket)
	c.answer(s.peer, o, c.handlers[o.Purpose].Arrived(s.peer, &o.Parcel))
}

func (c *Courier) abandon(s *session, tickets []schemes.Ticket) {
	s.waiting = slices.DeleteFunc(s.waiting, func(o offered) bool { return slices.Contains(tickets, o.Ticket) })
	s.fetching = slices.DeleteFunc(s.fetching, func(f fetch) bool { return slices.Contains(tickets, f.Ticket) })
}

func (c *Courier) repeatWants(s *session) {
	c.probe.reviewWants(s, c.store)
	now := c.node.Now()
	for i := 0; i < len(s.fetching); i++ {
		switch f := &s.fetching[i]; {
		case f.Expired(now) || c.refuses(&f.Parcel):
			c.probe.fetchEnded(s.peer, f.Ticket)
			c.answer(s.peer, &f.offered, false)
			s.fetching = slices.Delete(s.fetching, i, i+1)
			i--
		case c.overdue(f.since, f.Data.Size-c.store.Received(f.Data.Key)):
			c.ask(s, f)
		}
	}
}
