package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// adaptive is a node of Ali and Rout's scheme (2014), reconstructed from its abstract and from sections 5.2 and 6.
type adaptive struct {
	*member
	rate        float64
	minContacts int
	neighbours  table[relay]
	warmingUp   bool
	probability float64
	// ratio is the forwarding ratio of the last interval with traffic.
	ratio float64
	// taken and passed are the forwarder's counts at the last update.
	taken, passed int
}

// relay is what an adaptive node keeps for a neighbour.
type relay struct {
	ratio float64
	// links is the neighbour's list, and told is the length of the one that it was last sent.
	links []schemes.NodeID
	told  int
}

func newAdaptive(node schemes.Node, p adaptiveParams) schemes.Scheme {
	a := &adaptive{rate: p.LearningRate, minContacts: p.MinContacts, neighbours: table[relay]{size: p.TableSize}}
	lru := byRecency{cache.NewClassic(node, cache.LRU), node.Store()}
	a.member = newMember(node, p.common, lru, a.neighbours.cachingNodes, access.Hooks{Hit: lru.Hit, Ask: a.broadcast})
	a.audit("adaptive-cache", variant{rate: p.LearningRate, minContacts: p.MinContacts}, &a.neighbours.ids)
	return a
}

// Start listens until the warm-up ends, which lasts at least one interval. A node that starts later is outside the set.
func (a *adaptive) Start() {
	end := max(a.node.Setup().Warmup, schemes.Time(a.params.Interval))
	a.warmingUp = a.node.Now() < end
	if a.warmingUp {
		a.node.After(end.Sub(a.node.Now()), a.elect)
	} else {
		a.params.everyInterval(a.node, a.update)
	}
}

func (a *adaptive) ContactStart(peer schemes.NodeID) {
	a.member.ContactStart(peer)
	n := a.neighbours.meet(peer)
	a.node.Send(peer, &beacon{Caching: a.caching, Ratio: a.ratio, News: a.news.tell(peer)})
	if a.warmingUp && n.contacts >= a.minContacts {
		// Lists only grow until the table is full, so the length shows whether there is news.
		if links := a.links(); len(links) != n.state.told {
			n.state.told = len(links)
			a.node.Send(peer, &neighbourList{links})
		}
	}
	a.askPeer(peer)
}

func (a *adaptive) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *beacon:
		a.news.hear(from, m.Caching, m.News)
		if n := a.neighbours.find(from); n != nil {
			n.caching, n.state.ratio = m.Caching, m.Ratio
		}
		if m.Caching {
			a.supply(from)
		}
	case *neighbourList:
		if n := a.neighbours.find(from); n != nil && a.warmingUp {
			n.state.links = m.Nodes
		}
	default:
		a.member.Receive(from, m, data)
	}
}

// broadcast puts a query to the peers in contact. Those met later get it as they come.
func (a *adaptive) broadcast(q schemes.Query) {
	a.open(q)
	for _, peer := range a.node.Peers() {
		a.askPeer(peer)
	}
}

// links lists, in order, the neighbours that have been met often enough.
func (a *adaptive) links() []schemes.NodeID {
	var ids []schemes.NodeID
	for i := range a.neighbours.entries {
		if a.neighbours.entries[i].contacts >= a.minContacts {
			ids = append(ids, a.neighbours.ids[i])
		}
	}
	slices.Sort(ids)
	return ids
}

// elect ends the warm-up. The nodes of the dominating set start certain to cache, and the others certain not to.
func (a *adaptive) elect() {
	schemes.Tell(a.node, electing{})
	if dominates(a.node.ID(), a.links(), func(id schemes.NodeID) []schemes.NodeID { return a.neighbours.find(id).state.links }) {
		a.probability = 1
	}
	a.warmingUp = false
	for i := range a.neighbours.entries {
		a.neighbours.entries[i].state.links = nil
	}
	a.setCaching(a.probability >= a.params.Threshold)
	a.params.everyInterval(a.node, a.update)
}

// update is a linear reward-penalty step. A node is rewarded if it forwards at least as well
// as the caching nodes around it do on average. With nothing to forward it learns nothing.
func (a *adaptive) update() {
	a.neighbours.advance(a.params.Memory, a.node.Peers())
	taken, passed := a.Forwarder().Relayed()
	rewarded := false
	if taken > a.taken {
		// The extra parcel keeps one lucky hop from outranking a busy relay.
		a.ratio = wire.Round(float64(min(passed-a.passed, taken-a.taken)) / float64(taken-a.taken+1))
		var rivals mean
		for i := range a.neighbours.entries {
			if n := &a.neighbours.entries[i]; n.caching {
				rivals.add(n.state.ratio)
			}
		}
		rewarded = rivals.count == 0 || a.ratio >= rivals.value()
		if rewarded {
			a.probability = reward(a.probability, a.rate)
		} else {
			a.probability *= 1 - a.rate
		}
	}
	a.taken, a.passed = taken, passed
	a.node.Report(updated{
		Ratio: a.ratio, Rewarded: rewarded, Probability: a.probability,
		Neighbours: len(a.neighbours.ids), TablePeak: a.neighbours.peak,
	})
	a.setCaching(a.probability >= a.params.Threshold)
}
