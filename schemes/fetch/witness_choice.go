package fetch

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// Reviewing is the fact that a node has asked for new bids. Due is whether it has any summary to look through.
type Reviewing struct{ Due bool }

type (
	// searched is the end of one search for the best bid, and summarised a peer's new summary.
	searched   struct{}
	summarised struct{ entries int }
	// handed is data that the scheme is about to be given.
	handed struct{ key schemes.Key }
)

type tagged struct {
	key schemes.Key
	tag uint32
}

// audit has an audited run check the node. It notes the scheme's bids as they are made, since asking again could change the scheme.
func (f *Fetcher) audit() {
	if !schemes.Audited(f.node) {
		return
	}
	schemes.Follow(f.node, rules())
	schemes.Tell(f.node, schemes.Complaint{Check: "fetch/best-first"})
	schemes.Always(f.node, "fetch/one-at-a-time", func() string {
		schemes.Tell(f.node, atRest{len(f.pulls), len(f.awaited)})
		return ""
	})
	f.bids = map[tagged]Bid{}
	given := f.hooks
	f.hooks.Bid = func(e holdings.Entry) Bid {
		bid := given.Bid(e)
		f.bids[tagged{e.Key, e.Tag}] = bid
		return bid
	}
	f.hooks.Arrived = func(d schemes.Data, tag uint32) {
		schemes.Tell(f.node, handed{d.Key})
		given.Arrived(d, tag)
	}
}

func (f *Fetcher) witnessReview() {
	if f.bids != nil {
		schemes.Tell(f.node, Reviewing{len(f.board.Summaries()) > 0})
	}
}

// witnessChoice holds a search against every entry that could have been pulled.
func (f *Fetcher) witnessChoice(choice pulling, found bool) {
	if f.bids == nil {
		return
	}
	defer clear(f.bids)
	schemes.Tell(f.node, searched{})
	top, possible := f.bids[tagged{choice.entry.Key, choice.entry.Tag}], false
	for _, s := range f.board.Summaries() {
		below, open := f.admitted(s.Peer)
		for _, e := range s.Entries {
			if !open || !f.lacks(e.Data) {
				continue
			}
			bid, rated := f.bids[tagged{e.Key, e.Tag}]
			wanted := bid.Class != Unwanted && bid.Class < below
			if !rated || (wanted && (!found || bid.Class < top.Class || (bid.Class == top.Class && bid.Value > top.Value))) {
				schemes.Tell(f.node, schemes.Complaint{Check: "fetch/best-first", Text: "passes over data that it has not rated, or bids more for"})
			}
			possible = possible || (wanted && s.Peer == choice.peer && e.Key == choice.entry.Key && bid.Class == choice.class)
		}
	}
	if found && !possible {
		schemes.Tell(f.node, schemes.Complaint{Check: "fetch/best-first", Text: "pulls data that it does not want, or that may not interrupt a pull"})
	}
}

// admitted returns the class below which a new pull from a peer must be. One that the user waits for is not interrupted.
func (f *Fetcher) admitted(peer schemes.NodeID) (below Class, open bool) {
	for _, p := range f.pulls {
		if p.peer == peer {
			return p.class, p.class != Asked && f.wait(p.entry.Key) < 0
		}
	}
	return Ahead + 1, true
}

func (f *Fetcher) lacks(d schemes.Data) bool {
	return f.node.Store().Areas(d.Key) == 0 && f.of(d.Key) < 0 && d.Expires > f.node.Now() && !f.host.Refuses(d)
}
