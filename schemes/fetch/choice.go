package fetch

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/check"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// choice is the best bid of a search so far. Its class is Unwanted until there is one.
type choice struct {
	Bid
	peer  schemes.NodeID
	entry holdings.Entry
}

func (b Bid) beats(other Bid) bool {
	if b.Class == other.Class {
		return b.Value > other.Value
	}
	return other.Class == Unwanted || b.Class < other.Class
}

// review starts pulls, the highest bid first. Each changes the other bids, so it searches anew.
func (f *Fetcher) review() {
	for {
		top := f.best()
		f.probeChoice(&top)
		if top.Class == Unwanted {
			return
		}
		f.start(pulling{peer: top.peer, entry: top.entry, class: top.Class})
	}
}

// best finds the highest bid that a peer can serve now. Of equal bids the first wins, and idle
// peers are searched first, so that nothing is interrupted needlessly.
func (f *Fetcher) best() (top choice) {
	for _, s := range f.board.Summaries() {
		if f.from(s.Peer) < 0 {
			f.search(s, Unwanted, &top)
		}
	}
	for _, s := range f.board.Summaries() {
		if i := f.from(s.Peer); i >= 0 && f.mayInterrupt(&f.pulls[i]) {
			f.search(s, f.pulls[i].class, &top)
		}
	}
	f.rated.clear()
	return top
}

// mayInterrupt spares a pull that the user waits for, also if it was started for another reason.
func (f *Fetcher) mayInterrupt(p *pulling) bool { return p.class != Asked && f.wait(p.entry.Key) < 0 }

// search improves on top with the bids for a peer's summary. Busy is the class of the pull from that peer, or Unwanted if it is idle.
func (f *Fetcher) search(s holdings.Summary, busy Class, top *choice) {
	idle := busy == Unwanted
	for i := range s.Entries {
		e := &s.Entries[i]
		if f.rated.has(e) {
			continue
		}
		if idle {
			f.rated.add(e)
		}
		if !f.lacks(e.Data) {
			continue
		}
		bid := f.hooks.Bid(*e)
		schemes.Tell(f.node, check.Rated{Peer: s.Peer, Key: e.Key, Tag: e.Tag, Class: model.Class(bid.Class), Value: bid.Value})
		servable := idle || bid.Class < busy
		if bid.Class != Unwanted && servable && bid.beats(top.Bid) {
			*top = choice{bid, s.Peer, *e}
		}
	}
}

func (f *Fetcher) lacks(d schemes.Data) bool {
	return f.node.Store().Areas(d.Key) == 0 && f.of(d.Key) < 0 && !f.useless(d)
}
