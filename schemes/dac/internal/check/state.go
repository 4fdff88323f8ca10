package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// StateCheck is the check that judges a [State].
const StateCheck = "dac/state"

// State is what a node believes when it has done all that it does at an instant.
type State struct {
	Links       int
	InCommunity bool
	Items       []ItemState
	Requests    []RequestState
}

// ItemState counts the packets that a node holds of an item.
type ItemState struct {
	Item                 schemes.ItemID
	Cached, Downloaded   int
	Downloading, Stalled bool
}

// RequestState counts the packets that a node relays for a request.
type RequestState struct {
	ID      schemes.RequestID
	Done    bool
	Relayed int
}

func (c *conduct) checkState(s State) {
	c.reviewRoom()
	wrong := cmp.Or(c.wrongItems(s.Items), c.wrongRequests(s.Requests), c.wrongLinks(s))
	c.require(c.state, wrong == "", wrong)
}

func (c *conduct) wrongItems(items []ItemState) string {
	for _, it := range items {
		l := c.ledger(it.Item)
		switch wanted := len(l.awaited) > 0; {
		case it.Downloading != wanted || (!wanted && it.Downloaded > 0):
			return "keeps a download that has ended, or neglects one that is open"
		case it.Stalled != l.stalled:
			return "has not noticed that a download has run out of room, or has room again"
		case it.Cached != l.cache.rank() || it.Downloaded != l.download.rank():
			return "has lost track of the packets in its store"
		}
	}
	if len(items) != len(c.ledgers) {
		return "has lost track of its items"
	}
	return ""
}

func (c *conduct) wrongRequests(requests []RequestState) string {
	same := slices.EqualFunc(requests, c.requests, func(s RequestState, r *heardRequest) bool {
		return s == RequestState{r.ID, r.Done, r.relayed.rank()}
	})
	switch {
	case !same:
		return "has lost track of the requests, or of the packets that it relays for them"
	case slices.ContainsFunc(requests, func(s RequestState) bool { return s.Done && s.Relayed > 0 }):
		return "still relays packets for a download that has ended"
	}
	return ""
}

func (c *conduct) wrongLinks(s State) string {
	links := 0
	var onOffer []schemes.Key
	for p := range c.peers.InContact() {
		links++
		if g := p.Notes.gift; g != nil && c.carried[g.packet.Key] && c.pooled[g.packet.Key] == 0 {
			onOffer = lists.With(onOffer, g.packet.Key)
		}
	}
	for k := range c.pooled {
		if !c.carried[k] {
			return "counts on a packet that is not in its transit area"
		}
	}
	switch {
	case len(c.carried) != len(c.pooled)+len(onOffer):
		return "carries a packet that it neither downloads, relays nor offers"
	case s.Links != links:
		return "has lost track of its contacts"
	case s.InCommunity != (c.Caches && !c.isSource):
		return "has a community as an access point or without a cache, or else lacks one"
	}
	return ""
}
