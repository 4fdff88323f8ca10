package automata

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// news is what a node has heard of the caching node set, beyond its own neighbours. Section 4.1
// wants a copy of each item at every caching node, but does not say how they find each other.
//
// It is no gossip.Table, whose records keep one place in an order that all nodes share, and never expire. Here a
// node's entry moves up with each new word of it, by this node's own clock, and all entries are told at each contact.
type news struct {
	node schemes.Node
	// size bounds the entries, and life their age.
	size int
	life time.Duration
	// entries has the most recent first.
	entries []heard
}

// heard says that a node was in the set, or had left it, at a time on this node's clock.
type heard struct {
	node    schemes.NodeID
	caching bool
	at      schemes.Time
}

func newNews(node schemes.Node, p model.Common) news {
	return news{node: node, size: p.NewsSize, life: p.NewsLife()}
}

// current forgets what is too old, and returns the rest.
func (n *news) current() []heard {
	now := n.node.Now()
	n.entries = slices.DeleteFunc(n.entries, func(e heard) bool { return now.Sub(e.at) > n.life })
	return n.entries
}

// tell returns the news for a peer. Ages are rounded up and include the latency, so that passing news on never renews it.
func (n *news) tell(peer schemes.NodeID) []model.Rumour {
	entries := n.current()
	arrival := n.node.Now().Add(n.node.Setup().Latency)
	list := make([]model.Rumour, 0, len(entries))
	for _, e := range entries {
		if e.node != peer {
			age := max(0, arrival.Sub(e.at)).Truncate(time.Second) + time.Second
			list = append(list, model.Rumour{Node: e.node, Left: !e.caching, Age: age})
		}
	}
	return list
}

// hear takes in what a peer says of itself and of others. That it is outside the set is news only if it was thought to be in it.
func (n *news) hear(peer schemes.NodeID, caching bool, list []model.Rumour) {
	now := n.node.Now()
	i := n.index(peer)
	wasCaching := i >= 0 && n.entries[i].caching
	if caching || wasCaching {
		n.note(heard{peer, caching, now})
	}
	for _, r := range list {
		n.note(heard{r.Node, !r.Left, now.Add(-r.Age)})
	}
}

func (n *news) index(node schemes.NodeID) int {
	return slices.IndexFunc(n.entries, func(e heard) bool { return e.node == node })
}

// note keeps the later word of a node. Of entries of one age, the one heard last comes first.
func (n *news) note(h heard) {
	if i := n.index(h.node); i >= 0 {
		if n.entries[i].at >= h.at {
			return
		}
		n.entries = slices.Delete(n.entries, i, i+1)
	}
	place, _ := slices.BinarySearchFunc(n.entries, h.at, func(e heard, at schemes.Time) int { return cmp.Compare(at, e.at) })
	n.entries = slices.Insert(n.entries, place, h)
	n.entries = n.entries[:min(len(n.entries), n.size)]
}

// amend brings a list of caching nodes up to date: it adds those heard of, and takes out those that have left.
func (n *news) amend(ids []schemes.NodeID) []schemes.NodeID {
	for _, e := range n.current() {
		switch i := slices.Index(ids, e.node); {
		case e.caching && i < 0:
			ids = append(ids, e.node)
		case !e.caching && i >= 0:
			ids = slices.Delete(ids, i, i+1)
		}
	}
	return ids
}
