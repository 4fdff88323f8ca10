package automata

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// news is what a node has heard of the caching node set, beyond its own neighbours. Section 4.1
// wants a copy of each item at every caching node, but does not say how they find each other.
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

// rumour is an entry on the air. It gives an age, which a skewed clock does not spoil.
type rumour struct {
	Node schemes.NodeID
	Left bool
	// Age is in whole seconds.
	Age time.Duration
}

const rumourBytes = 9

func (r *rumour) put(b []byte) {
	binary.LittleEndian.PutUint32(b, uint32(r.Node))
	binary.LittleEndian.PutUint32(b[4:], uint32(min(r.Age/time.Second, math.MaxUint32)))
	b[8] = 0
	if r.Left {
		b[8] = 1
	}
}

func (r *rumour) get(b []byte) {
	r.Node, r.Left = schemes.NodeID(binary.LittleEndian.Uint32(b)), b[8] != 0
	r.Age = time.Duration(binary.LittleEndian.Uint32(b[4:])) * time.Second
}

func codeRumours(c *wire.Coder, list *[]rumour) {
	wire.Rows(c, list, rumourBytes, (*rumour).put, (*rumour).get)
}

func newNews(node schemes.Node, p common) news {
	life := min(p.Interval, math.MaxInt64/time.Duration(p.Memory)) * time.Duration(p.Memory)
	return news{node: node, size: p.NewsSize, life: life}
}

// current forgets what is too old, and returns the rest.
func (n *news) current() []heard {
	for now := n.node.Now(); len(n.entries) > 0 && now.Sub(n.entries[len(n.entries)-1].at) > n.life; {
		n.entries = n.entries[:len(n.entries)-1]
	}
	return n.entries
}

// tell returns the news for a peer. Ages are rounded up and include the latency, so that passing news on never renews it.
func (n *news) tell(peer schemes.NodeID) []rumour {
	entries, arrival := n.current(), n.node.Now().Add(n.node.Setup().Latency)
	list := make([]rumour, 0, len(entries))
	for _, e := range entries {
		if e.node != peer {
			list = append(list, rumour{e.node, !e.caching, max(0, arrival.Sub(e.at)).Truncate(time.Second) + time.Second})
		}
	}
	return list
}

// hear takes in what a peer says of itself and of others. That it is outside the set is news only if it was thought to be in it.
func (n *news) hear(peer schemes.NodeID, caching bool, list []rumour) {
	now := n.node.Now()
	if i := n.index(peer); caching || (i >= 0 && n.entries[i].caching) {
		n.note(heard{peer, caching, now})
	}
	for _, r := range list {
		n.note(heard{r.Node, !r.Left, now.Add(-r.Age)})
	}
}

func (n *news) index(node schemes.NodeID) int {
	return slices.IndexFunc(n.entries, func(e heard) bool { return e.node == node })
}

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
