package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// wrongState holds the node's pools against its store and its requests.
func (a *agent) wrongState() string {
	cached, carried := schemes.Size(0), schemes.Size(0)
	for _, it := range a.items {
		cached += schemes.Size(it.cache.rank())
		carried += schemes.Size(it.download.rank())
		wanted := slices.ContainsFunc(a.requests, func(r *openRequest) bool { return r.item == it && a.isOwn(r) && !r.Done })
		switch {
		case it.downloading != wanted || (!wanted && it.download.rank() > 0):
			return "keeps a download that has ended, or neglects one that is open"
		case it.download.rank() >= it.Packets:
			return "has all of a download, and has not ended it"
		case it.stalled != (wanted && !a.hasRoom(it)):
			return "has not noticed that a download has run out of room, or has room again"
		case it.cache.rank() > 0 && !a.caches:
			return "caches packets in a scheme without a cache"
		}
	}
	for _, r := range a.requests {
		carried += schemes.Size(r.relayed.rank())
		if r.Done && r.relayed.rank() > 0 {
			return "still relays packets for a download that has ended"
		}
	}
	for _, l := range a.links {
		if l.gift != nil && l.gift.carried {
			carried++
		}
	}
	for range a.store.All(schemes.Cache) {
		cached--
	}
	for range a.store.All(schemes.Transit) {
		carried--
	}
	switch c := a.community; {
	case cached != 0 || carried < 0:
		return "has lost track of the packets in its store"
	case len(a.links) != len(a.node.Peers()):
		return "has lost track of its contacts"
	case (c != nil) != (a.caches && !slices.ContainsFunc(a.items, func(it *item) bool { return it.natives.rank() > 0 })):
		return "has a community as an access point or without a cache, or else lacks one"
	}
	return ""
}

// wrongSupply checks that no link is idle while the peer may need a packet for its own download, or busy for one that has ended.
func (a *agent) wrongSupply() string {
	for _, l := range a.links {
		if g := l.gift; g != nil {
			if r := a.findRequest(g.stream.request); g.stream.purpose != transfer.Replace && (r == nil || r.Done) {
				return "still gives a packet for a download that has ended"
			}
			continue
		}
		if a.bestToRelay(l) > 0 {
			schemes.Tell(a.node, unusedRelay{l.peer})
		}
		for _, r := range a.requests {
			if r.Done || r.ID.Node() != l.peer {
				continue
			}
			var exhaustedAt uint64
			if i := slices.IndexFunc(l.streams, func(s *stream) bool { return s.purpose == transfer.Reply && s.request == r.ID }); i >= 0 {
				exhaustedAt = l.streams[i].exhaustedAt
			}
			// A cache that has been mixed anew has gained nothing.
			if it := r.item; max(it.natives.gainedAt, r.relayed.gainedAt) > exhaustedAt || (it.cache.rank() > 0 && exhaustedAt == 0) {
				return "has packets that a requester in contact has not declined, and offers none"
			}
		}
	}
	return ""
}
