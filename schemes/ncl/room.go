package ncl

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
)

// inTheWay returns what must leave the cache for an item of some size: first
// what is doomed, then what the partner is taking and the transit area can hold meanwhile.
func (n *node) inTheWay(size schemes.Size) (holdings []*holding, fits bool) {
	missing := size - n.store.Free(schemes.Cache)
	for _, h := range n.holdings {
		if missing > 0 && h.doomed && !h.parked && !cache.Pinned(n.store, h.Key) {
			holdings = append(holdings, h)
			missing -= h.Size
		}
	}
	transit := n.store.Free(schemes.Transit)
	if schemes.OneBudget(n.store) {
		transit = 0 // parking would make no room, so two full caches decline each other's items and keep their own
	}
	for _, h := range n.holdings {
		mayPark := !h.doomed && !h.parked && len(h.leaving) >= len(h.locations)
		if missing > 0 && mayPark && h.Size <= transit {
			holdings = append(holdings, h)
			missing -= h.Size
			transit -= h.Size
		}
	}
	fits = missing <= 0
	n.tellInTheWay(size, holdings, fits)
	return holdings, fits
}

func (n *node) makeRoom(size schemes.Size) (fits bool) {
	holdings, fits := n.inTheWay(size)
	if !fits {
		return false
	}
	for _, h := range holdings {
		if h.doomed {
			n.drop(h)
			continue
		}
		n.store.Carry(h.Data)
		n.store.Evict(h.Key)
		h.parked = true
	}
	return true
}

// unpark takes back into the cache what a partner did not confirm. What does not fit waits for the next exchange.
func (n *node) unpark() {
	var waiting []*holding
	for _, h := range n.holdings {
		if h.parked && len(h.leaving) == 0 {
			waiting = append(waiting, h)
		}
	}
	for _, h := range waiting {
		fits := n.makeRoom(h.Size)
		if fits {
			n.store.Cache(h.Data)
			n.store.Release(h.Key)
			h.parked = false
			n.answerWaiting(h.Item)
		}
	}
}
