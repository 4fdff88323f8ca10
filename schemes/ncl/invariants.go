package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// watchState has the node's state checked whenever it rests, and tells the witness what no frame shows.
func (n *node) watchState() {
	var (
		told, held copiesHeld
		running    *exchange
		low        bool
	)
	schemes.Always(n.host, "ncl/state", func() string {
		held = held[:0]
		for _, h := range n.holdings {
			for _, l := range h.locations {
				held = append(held, locationCopy{h.Item, l})
			}
		}
		if !slices.Equal(held, told) {
			told = slices.Clone(held)
			schemes.Tell(n.host, told)
		}
		if running != n.exchange {
			running = n.exchange
			schemes.Tell(n.host, n.describeExchange())
		}
		if !low && n.batteryIsLow() {
			low = true
			schemes.Tell(n.host, lowBattery{})
		}
		n.tellCache()
		if wrong := n.wrongHoldings(); wrong != "" {
			return wrong
		}
		return n.wrongTies()
	})
}

func (n *node) tellCache() {
	if n.exchange != nil && n.exchange.giving > 0 {
		schemes.Tell(n.host, stillGiving{})
	}
	if n.params.ReplaceOn == onArrival && len(n.holdings) > 0 {
		credits := make(credited, len(n.holdings))
		for i, h := range n.holdings {
			credits[i] = credit{h.Data, h.credit}
		}
		schemes.Tell(n.host, credits)
	}
}

func (n *node) describeExchange() exchangeRuns {
	if n.exchange == nil {
		return exchangeRuns{partner: schemes.Nobody}
	}
	f := exchangeRuns{partner: n.exchange.partner, ordered: n.exchange.ordered}
	for _, e := range n.exchange.taking {
		f.bytes += e.Data.Size
	}
	for _, h := range n.holdings {
		f.bytes += h.Size
	}
	f.bytes *= 2 // for what has come or gone within the instant
	return f
}

func (n *node) wrongHoldings() string {
	cached := 0
	for _, h := range n.holdings {
		areas := n.store.Areas(h.Key)
		switch {
		case len(h.locations) == 0:
			return "holds an item for no location"
		case h.parked == (areas&schemes.Cache != 0) || areas == 0:
			return "has lost track of where an item is stored"
		case h.doomed && n.exchange == nil:
			return "would let an item give way, outside an exchange"
		case h.parked && len(h.leaving) == 0 && h.Size <= n.store.Free(schemes.Cache):
			return "leaves an item in its transit area, though its cache has room again"
		case slices.ContainsFunc(h.locations, func(l location) bool { return !slices.Contains(n.locations, l) }):
			return "does not count itself in a location that it caches for"
		case len(h.leaving) > 0 && len(n.peers) == 0:
			return "is giving an item to nobody"
		}
		if !h.parked {
			cached++
		}
	}
	for range n.store.All(schemes.Cache) {
		cached--
	}
	switch {
	case n.selected && cached != 0:
		return "caches an item that is no location's copy"
	case slices.Contains(n.roles, roleCaching) != (len(n.holdings) > 0):
		return "has the role of a caching node without items, or items without the role"
	}
	return ""
}

func (n *node) wrongTies() string {
	switch x := n.exchange; {
	case len(n.peers) != len(n.host.Peers()):
		return "has lost track of its contacts"
	case x != nil && n.peer(x.partner) == nil:
		return "is in an exchange with a node that has left"
	case x != nil && x.ordered && x.giving+len(x.taking) == 0:
		return "is in an exchange with nothing left to move"
	case slices.Contains(n.roles, roleBackup) != (len(n.watches) > 0):
		return "has the role of a backup without a central node to watch, or the reverse"
	case slices.ContainsFunc(n.watches, func(w *watch) bool { return !n.roster.has(w.seat) }):
		return "watches a central node that has been replaced"
	case n.resting != slices.Contains(n.roles, roleResting) || (n.resting && (!n.params.Rest || !n.batteryIsLow())):
		return "rests without the role or without cause, or has the role and does not rest"
	case n.backup != schemes.Nobody && !n.roster.isCentral(n.id):
		return "keeps a backup, though it is no central node"
	case n.selected && n.roster.isCentral(n.id) && len(n.locations) == 0:
		return "does not count itself in its own location"
	}
	for i := range n.peers {
		if n.owesInventory(&n.peers[i]) {
			return "begins no exchange with the central node of its location"
		}
		for _, s := range n.spreads {
			if p := &n.peers[i]; len(s.queries) > 0 && s.told[p.id] != s.count && slices.Contains(p.presence.Locations, s.location) {
				return "has queries to spread to a peer, and does not"
			}
		}
	}
	return ""
}

// owesInventory leaves out the peers whose nearness a changing path weight could have passed.
func (n *node) owesInventory(p *peer) bool {
	if n.exchange != nil || n.resting || n.params.ReplaceOn == onArrival || p.exchanged || p.attempts > 0 {
		return false
	}
	isNear := func(l location) bool {
		central := n.roster.central(l)
		return central == n.id || n.paths.LastWeight(central) > 0.9
	}
	return !slices.ContainsFunc(n.locations, isNear) &&
		slices.ContainsFunc(n.locations, func(l location) bool {
			i := slices.Index(p.presence.Locations, l)
			return i >= 0 && p.presence.Nearness[i] == 1
		})
}
