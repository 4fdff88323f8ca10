// Package fetch moves data on the receiver's initiative. A node looks through its peers'
// summaries, and pulls what it bids most for:
//
//	taker  pull     →    from the bytes that it lacks; repeated until it is answered
//	       ← delivery    or unavailable
//	       stop     →    if it no longer wants the rest
//
// A node pulls one thing at a time from each peer, and each thing from one peer at a time.
// What a contact's end cuts short is resumed from any node.
//
// The package is for users: begin at [Fetcher] and [Hooks]. Only [Reviewing] serves the protocol checks alone.
//
// Choose it where the taker decides, and the giver keeps its copy whatever happens. A giver here has no state and
// is owed no answer. Choose package transfer where the giver decides, or must know that the data was taken before it lets
// go: its want answers one offer, and is followed by a verdict.
package fetch

import (
	"iter"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/check"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
)

// Messages lists the message types of a fetcher and its board, for [schemes.Spec.Messages].
func Messages() []schemes.Message {
	return append(holdings.Messages(), model.Messages()...)
}

// Class is how urgent a pull is. A lower class interrupts a higher one, and goes first on the giver's shared radio.
type Class uint8

// The classes.
const (
	// Unwanted data is not pulled.
	Unwanted = Class(model.Unwanted)
	// Asked is for data that the node's own user waits for.
	Asked = Class(model.Asked)
	// Errand is for data that another node waits for.
	Errand = Class(model.Errand)
	// Ahead is for data that nobody waits for yet.
	Ahead = Class(model.Ahead)
)

// Bid is what a node makes of some data. Within a class, the highest value is pulled first.
type Bid struct {
	Class Class
	Value float64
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
	// host is nil on a test's stand-in for a node.
	host      schemes.Host
	pulls     []pulling
	awaited   []awaited
	tickets   schemes.Ticket
	reviewing *instant.Call
	rated     ratedSet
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
	f.startChecks()
	f.reviewing = instant.NewCall(node, f.review)
	f.board = holdings.New(node, holdings.Hooks{Shows: hooks.Shows, Urgent: hooks.Urgent, Heard: f.heard})
	return f
}

func (f *Fetcher) heard(peer schemes.NodeID, held []holdings.Entry) {
	schemes.Tell(f.node, check.Summarised{Entries: len(held)})
	if f.hooks.Heard != nil {
		f.hooks.Heard(peer, held)
	}
	if len(held) > 0 {
		f.Review()
	}
}

// Board returns the peers' summaries.
func (f *Fetcher) Board() *holdings.Board { return f.board }

// Review asks for new bids at the end of this instant. Call it when a bid may have risen.
func (f *Fetcher) Review() {
	due := len(f.board.Summaries()) > 0
	f.probeReview(due)
	if due {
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
	case *model.Pull:
		f.serve(from, m)
	case *model.Stop:
		f.node.Cancel(from, m.Ticket)
	case *model.Unavailable:
		if i := f.from(from); i >= 0 && f.pulls[i].ticket == m.Ticket {
			f.board.Strike(from, f.pulls[i].entry.Key)
			f.finish(i)
		}
	case *model.Delivery:
		f.unpack(from, m.Ticket, *data)
	default:
		f.board.Receive(from, m)
	}
}

func (f *Fetcher) serve(to schemes.NodeID, m *model.Pull) {
	d, held := f.node.Store().Get(m.Key)
	if !held || !f.gives(d, m.Tag) {
		f.node.Cancel(to, m.Ticket) // this may be a repeat
		f.node.Send(to, &model.Unavailable{Ticket: m.Ticket})
		return
	}
	f.node.Transfer(to, schemes.Transfer{
		Ticket: m.Ticket, Header: &model.Delivery{Ticket: m.Ticket},
		Data: d, Offset: min(m.Offset, d.Size), Turn: uint8(m.Class),
	})
}

// gives reports whether stored data is still on offer under the tag that the taker saw.
func (f *Fetcher) gives(d schemes.Data, seen uint32) bool {
	tag, shown := f.board.Shows(d)
	schemes.Tell(f.node, check.Shown{Tag: tag, Hidden: !shown})
	return shown && (tag == 0 || tag == seen)
}

func (f *Fetcher) unpack(from schemes.NodeID, ticket schemes.Ticket, d schemes.Data) {
	schemes.Tell(f.node, check.Unpacked{Key: d.Key})
	i := f.of(d.Key)
	if i < 0 {
		return // a repeat, or it crossed a stop
	}
	p := f.pulls[i]
	cameOtherwise := p.peer != from || p.ticket != ticket
	// A recent repeat may have crossed the delivery, and would bring the data again.
	justRepeated := p.repeated != 0 && f.node.Now().Sub(p.repeated) < model.Patience
	if cameOtherwise || justRepeated {
		f.node.Send(p.peer, &model.Stop{Ticket: p.ticket})
	}
	f.finish(i)
	if store := f.node.Store(); store.Areas(d.Key) == 0 {
		schemes.Tell(f.node, check.Handed{Key: d.Key, Tag: p.entry.Tag})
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

// start takes the place of any other pull from that peer.
func (f *Fetcher) start(p pulling) {
	if i := f.from(p.peer); i >= 0 {
		f.node.Send(p.peer, &model.Stop{Ticket: f.pulls[i].ticket})
		f.drop(i)
	}
	f.tickets++
	p.ticket = f.tickets | model.TicketBit
	f.ask(&p, model.Patience)
	f.pulls = append(f.pulls, p)
}

func (f *Fetcher) ask(p *pulling, wait time.Duration) {
	received := f.node.Store().Received(p.entry.Key)
	f.node.Send(p.peer, &model.Pull{Ticket: p.ticket, Key: p.entry.Key, Offset: received, Class: model.Class(p.class), Tag: p.entry.Tag})
	peer := p.peer
	p.retry = f.node.After(wait, func() { f.repeat(f.from(peer)) })
}

func (f *Fetcher) repeat(i int) {
	p := &f.pulls[i]
	if f.useless(p.entry.Data) {
		f.node.Send(p.peer, &model.Stop{Ticket: p.ticket})
		f.finish(i)
		return
	}
	p.repeated = f.node.Now()
	missing := p.entry.Size - f.node.Store().Received(p.entry.Key)
	f.ask(p, model.RepeatAfter(f.node.Setup().Rate.Airtime(missing)))
}
