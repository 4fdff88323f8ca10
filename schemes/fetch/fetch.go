// Package fetch moves data on the receiver's initiative. A node looks through its peers'
// summaries, and pulls what it bids most for:
//
//	taker  pull     →    from the bytes that it lacks; repeated until it is answered
//	       ← delivery    or unavailable
//	       stop     →    if it no longer wants the rest
//
// A node pulls one thing at a time from each peer, and each thing from one peer at a time.
// What a contact's end cuts short is resumed from any node. Package transfer is for data that the giver directs.
package fetch

import (
	"iter"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
)

// patience is the time after which a pull is repeated, in case it was lost. Later repeats also allow for the
// data's airtime. The giver's radio ignores one whose data is still queued.
const patience = 10 * time.Second

// ticketBit keeps these tickets apart from a courier's on the same node.
const ticketBit schemes.Ticket = 1 << 31

type (
	pull struct {
		Ticket schemes.Ticket
		Key    schemes.Key
		Offset schemes.Size
		Class  Class
		// Tag is that of the entry. The giver refuses if it has set another since, other than 0.
		Tag uint32
	}
	delivery    struct{ Ticket schemes.Ticket }
	unavailable struct{ Ticket schemes.Ticket }
	stop        struct{ Ticket schemes.Ticket }
)

// Messages lists the message types of a fetcher and its board, for [schemes.Spec.Messages].
func Messages() []schemes.Message {
	return append(holdings.Messages(), &pull{}, &delivery{}, &unavailable{}, &stop{})
}

// Class is how urgent a pull is. A lower class interrupts a higher one, and goes first on the giver's shared radio.
type Class uint8

// The classes.
const (
	// Unwanted data is not pulled.
	Unwanted Class = iota
	// Asked is for data that the node's own user waits for.
	Asked
	// Errand is for data that another node waits for.
	Errand
	// Ahead is for data that nobody waits for yet.
	Ahead
)

// Bid is what a node makes of some data. Within a class, the highest value is pulled first.
type Bid struct {
	Class Class
	Value float64
}

func (b Bid) beats(other Bid) bool {
	return other.Class == Unwanted || b.Class < other.Class || (b.Class == other.Class && b.Value > other.Value)
}

// Hooks are the scheme's part. Bid and Arrived are required.
type Hooks struct {
	holdings.Hooks
	// Bid rates data that a peer has and the node lacks. It should leave room for [Fetcher.Incoming].
	Bid func(e holdings.Entry) Bid
	// Arrived is given whole data, which is lost unless it is stored. Room may have gone meanwhile.
	// The tag is that of the entry that was bid for. Afterwards Bid must not want what was not stored.
	Arrived func(d schemes.Data, tag uint32)
}

// Fetcher is a whole scheme but for Handle. It serves what its summary shows.
type Fetcher struct {
	schemes.Base
	node  schemes.Node
	hooks Hooks
	board *holdings.Board
	// owner is nil on a test's stand-in for a node.
	host      schemes.Host
	pulls     []pulling
	awaited   []awaited
	tickets   schemes.Ticket
	reviewing *instant.Call
	// bids is nil unless the run is audited.
	bids map[tagged]Bid
	// rated holds the entries that have been bid for in one search.
	rated []*holdings.Entry
}

type pulling struct {
	peer   schemes.NodeID
	ticket schemes.Ticket
	entry  holdings.Entry
	class  Class
	retry  schemes.Timer
	// repeated is the time of the last repeat, or 0.
	repeated schemes.Time
}

// New returns a node's fetcher.
func New(node schemes.Node, hooks Hooks) *Fetcher {
	f := &Fetcher{node: node, hooks: hooks}
	if setup := node.Setup(); setup != nil {
		f.host = setup.Host
	}
	f.audit()
	f.reviewing = instant.NewCall(node, f.review)
	f.board = holdings.New(node, holdings.Hooks{Shows: hooks.Shows, Urgent: hooks.Urgent, Heard: func(peer schemes.NodeID, held []holdings.Entry) {
		schemes.Tell(node, summarised{len(held)})
		if hooks.Heard != nil {
			hooks.Heard(peer, held)
		}
		if len(held) > 0 {
			f.Review()
		}
	}})
	return f
}

// Board returns the peers' summaries.
func (f *Fetcher) Board() *holdings.Board { return f.board }

// Review asks for new bids at the end of this instant. Call it when a bid may have risen.
func (f *Fetcher) Review() {
	f.witnessReview()
	if len(f.board.Summaries()) > 0 {
		f.reviewing.Schedule()
	}
}

// Incoming lists the data that is being pulled.
func (f *Fetcher) Incoming() iter.Seq2[schemes.Data, Class] {
	return func(yield func(schemes.Data, Class) bool) {
		for i := range f.pulls {
			if !yield(f.pulls[i].entry.Data, f.pulls[i].class) {
				return
			}
		}
	}
}

// ContactStart implements [schemes.Scheme].
func (f *Fetcher) ContactStart(peer schemes.NodeID) { f.board.ContactStart(peer) }

// ContactEnd implements [schemes.Scheme].
func (f *Fetcher) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	f.board.ContactEnd(peer)
	if i := f.from(peer); i >= 0 {
		f.finish(i)
	}
}

// Receive implements [schemes.Scheme]. It ignores messages that are not its own.
func (f *Fetcher) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *pull:
		f.serve(from, m)
	case *stop:
		f.node.Cancel(from, m.Ticket)
	case *unavailable:
		if i := f.from(from); i >= 0 && f.pulls[i].ticket == m.Ticket {
			f.board.Strike(from, f.pulls[i].entry.Key)
			f.finish(i)
		}
	case *delivery:
		f.unpack(from, m.Ticket, *data)
	default:
		f.board.Receive(from, m)
	}
}

func (f *Fetcher) serve(to schemes.NodeID, m *pull) {
	if d, held := f.node.Store().Get(m.Key); held {
		if tag, shown := f.board.Shows(d); shown && (tag == 0 || tag == m.Tag) {
			f.node.Transfer(to, schemes.Transfer{Ticket: m.Ticket, Header: &delivery{m.Ticket}, Data: d, Offset: min(m.Offset, d.Size), Turn: uint8(m.Class)})
			return
		}
	}
	f.node.Cancel(to, m.Ticket) // this may be a repeat
	f.node.Send(to, &unavailable{m.Ticket})
}

func (f *Fetcher) unpack(from schemes.NodeID, ticket schemes.Ticket, d schemes.Data) {
	schemes.Tell(f.node, unpacked{d.Key})
	i := f.of(d.Key)
	if i < 0 {
		return // a repeat, or it crossed a stop
	}
	// A recent repeat may have crossed the delivery, and would bring the data again.
	p := f.pulls[i]
	if p.peer != from || p.ticket != ticket || (p.repeated != 0 && f.node.Now().Sub(p.repeated) < patience) {
		f.node.Send(p.peer, &stop{p.ticket})
	}
	f.finish(i)
	if store := f.node.Store(); store.Areas(d.Key) == 0 {
		f.hooks.Arrived(d, p.entry.Tag)
		if store.Areas(d.Key) != 0 {
			f.board.Changed()
		}
	}
	f.endWait(d.Key)
}

func (f *Fetcher) from(peer schemes.NodeID) int {
	return slices.IndexFunc(f.pulls, func(p pulling) bool { return p.peer == peer })
}

func (f *Fetcher) of(k schemes.Key) int {
	return slices.IndexFunc(f.pulls, func(p pulling) bool { return p.entry.Key == k })
}

func (f *Fetcher) finish(i int) {
	f.drop(i)
	f.Review()
}

func (f *Fetcher) drop(i int) {
	f.pulls[i].retry.Stop()
	f.pulls = slices.Delete(f.pulls, i, i+1)
}

// useless reports whether the radio would drop the data: it has expired, or a fault has made the node selfish.
func (f *Fetcher) useless(d schemes.Data) bool {
	return d.Expires <= f.node.Now() || (f.host != nil && f.host.Refuses(d))
}

func (f *Fetcher) review() {
	for {
		p, found := f.best()
		f.witnessChoice(p, found)
		if !found {
			return
		}
		if i := f.from(p.peer); i >= 0 {
			f.node.Send(p.peer, &stop{f.pulls[i].ticket})
			f.drop(i)
		}
		f.tickets++
		p.ticket = f.tickets | ticketBit
		f.ask(&p, patience)
		f.pulls = append(f.pulls, p)
	}
}

// best finds the highest bid that a peer can serve now. Idle peers are searched first, so that nothing is interrupted needlessly.
func (f *Fetcher) best() (choice pulling, found bool) {
	var top Bid
	store := f.node.Store()
	for _, idle := range [...]bool{true, false} {
		for _, s := range f.board.Summaries() {
			busy := f.from(s.Peer)
			if (busy < 0) != idle || (!idle && (f.pulls[busy].class == Asked || f.wait(f.pulls[busy].entry.Key) >= 0)) {
				continue
			}
			for i := range s.Entries {
				e := &s.Entries[i]
				if slices.ContainsFunc(f.rated, func(r *holdings.Entry) bool { return r.Key == e.Key && r.Tag == e.Tag }) {
					continue
				}
				if idle {
					f.rated = append(f.rated, e)
				}
				if store.Areas(e.Key) != 0 || f.of(e.Key) >= 0 || f.useless(e.Data) {
					continue
				}
				if bid := f.hooks.Bid(*e); bid.Class != Unwanted && bid.beats(top) && (idle || bid.Class < f.pulls[busy].class) {
					top, choice = bid, pulling{peer: s.Peer, entry: *e, class: bid.Class}
				}
			}
		}
	}
	clear(f.rated) // so that old summaries can be freed
	f.rated = f.rated[:0]
	return choice, top.Class != Unwanted
}

func (f *Fetcher) ask(p *pulling, wait time.Duration) {
	schemes.Tell(f.node, sized{p.entry.Size, p.entry.Expires})
	f.node.Send(p.peer, &pull{p.ticket, p.entry.Key, f.node.Store().Received(p.entry.Key), p.class, p.entry.Tag})
	peer := p.peer
	p.retry = f.node.After(wait, func() { f.repeat(f.from(peer)) })
}

func (f *Fetcher) repeat(i int) {
	p := &f.pulls[i]
	if f.useless(p.entry.Data) {
		f.node.Send(p.peer, &stop{p.ticket})
		f.finish(i)
		return
	}
	p.repeated = f.node.Now()
	f.ask(p, repeatAfter(f.node.Setup().Rate.Airtime(p.entry.Size-f.node.Store().Received(p.entry.Key))))
}

// repeatAfter is the time between the later repeats of a pull.
func repeatAfter(airtime time.Duration) time.Duration { return patience + min(airtime, time.Hour) }
