package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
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

func newAdaptive(node schemes.Node, p model.Adaptive) schemes.Scheme {
	a := &adaptive{rate: p.LearningRate, minContacts: p.MinContacts, neighbours: table[relay]{size: p.TableSize}}
	lru := byRecency{cache.NewClassic(node, cache.LRU), node.Store()}
	a.member = newMember(node, p.Common, lru, a.neighbours.cachingNodes, access.Hooks{Hit: lru.Hit, Ask: a.broadcast})
	a.startChecks(p)
	return a
}

// Start listens until the warm-up ends. A node that starts later is outside the set.
func (a *adaptive) Start() {
	end := a.params.WarmupEnd(a.node.Setup())
	a.warmingUp = a.node.Now() < end
	if a.warmingUp {
		a.node.After(end.Sub(a.node.Now()), a.elect)
	} else {
		a.everyInterval(a.update)
	}
}

func (a *adaptive) ContactStart(peer schemes.NodeID) {
	a.member.ContactStart(peer)
	n := a.neighbours.meet(peer)
	a.node.Send(peer, &model.Beacon{Caching: a.caching, Ratio: a.ratio, News: a.news.tell(peer)})
	if a.warmingUp && n.contacts >= a.minContacts {
		// Lists only grow until the table is full, so the length shows whether there is news.
		if links := a.links(); len(links) != n.state.told {
			n.state.told = len(links)
			a.node.Send(peer, &model.NeighbourList{Nodes: links})
		}
	}
	a.askPeer(peer)
}

func (a *adaptive) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Beacon:
		a.news.hear(from, m.Caching, m.News)
		if n := a.neighbours.find(from); n != nil {
			n.caching = m.Caching
			n.state.ratio = m.Ratio
		}
		if m.Caching {
			a.supply(from)
		}
	case *model.NeighbourList:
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
	for n := range a.neighbours.all() {
		if n.contacts >= a.minContacts {
			ids = append(ids, n.id)
		}
	}
	slices.Sort(ids)
	return ids
}

// elect ends the warm-up. The nodes of the dominating set start certain to cache, and the others certain not to.
func (a *adaptive) elect() {
	schemes.Tell(a.node, check.Electing{})
	linksOf := func(id schemes.NodeID) []schemes.NodeID { return a.neighbours.find(id).state.links }
	if dominates(a.node.ID(), a.links(), linksOf) {
		a.probability = 1
	}
	a.warmingUp = false
	for n := range a.neighbours.all() {
		n.state.links = nil
	}
	a.chooseRole(a.probability)
	a.everyInterval(a.update)
}

// update learns from the parcels relayed since the last one. With nothing to relay, the node learns nothing.
func (a *adaptive) update() {
	a.neighbours.advance(a.params.Memory, a.node.Peers())
	taken, passed := a.Forwarder().Relayed()
	rewarded := false
	if taken > a.taken {
		a.ratio = forwardingRatio(taken-a.taken, passed-a.passed)
		rewarded = a.keepsUp()
		if rewarded {
			a.probability = reward(a.probability, a.rate)
		} else {
			a.probability *= 1 - a.rate
		}
	}
	a.taken, a.passed = taken, passed
	a.node.Report(check.Updated{
		Ratio: a.ratio, Rewarded: rewarded, Probability: a.probability,
		Neighbours: len(a.neighbours.entries), TablePeak: a.neighbours.peak,
	})
	a.chooseRole(a.probability)
}

// forwardingRatio counts one parcel more than was taken, which keeps one lucky hop from outranking a busy relay.
func forwardingRatio(taken, passed int) float64 {
	return wire.Round(float64(min(passed, taken)) / float64(taken+1))
}

// keepsUp reports whether the node forwards at least as well as the caching nodes around it do on average.
func (a *adaptive) keepsUp() bool {
	var rivals model.Mean
	for n := range a.neighbours.all() {
		if n.caching {
			rivals.Add(n.state.ratio)
		}
	}
	return rivals.Count == 0 || a.ratio >= rivals.Value()
}
