package route

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// plainPaths has the rules of Paths with maps and sorting. It shares only the formula, so that their ties are the same.
type plainPaths struct {
	id       schemes.NodeID
	params   PathParams
	met      map[schemes.NodeID]int
	paths    map[schemes.NodeID][]plainHop
	pinned   []schemes.NodeID
	informed map[schemes.NodeID]bool
	epoch    int
	scale    chance.Scale
}

type plainHop struct {
	to    schemes.NodeID
	count int
}

type plainOffer struct {
	path   []plainHop
	weight float64
}

func (p *plainPaths) weigh(path []plainHop) float64 {
	if len(path) == 0 {
		return 0
	}
	var counts chance.Counts
	for _, hop := range path {
		counts.Add(uint32(hop.count))
	}
	return p.scale.Weight(&counts)
}

func (p *plainPaths) direct(peer schemes.NodeID) []plainHop { return []plainHop{{peer, p.met[peer]}} }

func (p *plainPaths) tryDirect(target schemes.NodeID) {
	if p.met[target] > 0 && p.weigh(p.direct(target)) >= p.weigh(p.paths[target]) {
		p.paths[target] = p.direct(target)
	}
}

func (p *plainPaths) age(now, epochEnd schemes.Time) {
	epoch := int(math.Log(now.Seconds()) / math.Log(epochGrowth))
	if epoch == p.epoch {
		return
	}
	p.epoch = epoch
	p.scale.Set(p.params.Horizon.Seconds() / epochEnd.Seconds())
	clear(p.informed)
	for target, path := range p.paths {
		p.paths[target] = append(p.direct(path[0].to), path[1:]...)
		p.tryDirect(target)
	}
}

// loose lists the targets that can give way, the first to go first.
func (p *plainPaths) loose() []schemes.NodeID {
	targets := slices.SortedFunc(maps.Keys(p.paths), func(a, b schemes.NodeID) int {
		return cmp.Or(cmp.Compare(p.weigh(p.paths[a]), p.weigh(p.paths[b])), cmp.Compare(a, b))
	})
	return slices.DeleteFunc(targets, func(target schemes.NodeID) bool { return slices.Contains(p.pinned, target) })
}

func (p *plainPaths) trim() {
	for _, target := range p.loose() {
		if len(p.paths) > p.params.TableSize {
			delete(p.paths, target)
		}
	}
}

func (p *plainPaths) cutoff() float64 {
	switch {
	case len(p.paths) < p.params.TableSize:
		return 0
	case len(p.loose()) == 0:
		return 1
	}
	return p.weigh(p.paths[p.loose()[0]])
}

// meet returns the paths that the peer is sent.
func (p *plainPaths) meet(peer schemes.NodeID) map[schemes.NodeID]plainOffer {
	p.met[peer]++
	p.tryDirect(peer)
	p.trim()
	if p.informed[peer] {
		return nil
	}
	p.informed[peer] = true
	offers, least := map[schemes.NodeID]plainOffer{}, p.cutoff()/p.weigh(p.direct(peer))
	for target, path := range p.paths {
		if p.weigh(path) >= least || slices.Contains(p.pinned, target) {
			offers[target] = plainOffer{path, wire.Round(p.weigh(path))}
		}
	}
	return offers
}

func (p *plainPaths) hear(peer schemes.NodeID, offers map[schemes.NodeID]plainOffer) {
	cutoff := p.cutoff()
	for target, offer := range offers {
		own, joined := p.paths[target], append(p.direct(peer), offer.path...)
		loops := slices.ContainsFunc(joined, func(hop plainHop) bool { return hop.to == p.id })
		toBeat := p.weigh(own)
		if own == nil && !slices.Contains(p.pinned, target) {
			toBeat = cutoff
		}
		switch {
		case loops || len(joined) > chance.MaxHops:
		case own != nil && own[0].to == peer:
			p.paths[target] = joined
			p.tryDirect(target)
		case min(p.weigh(joined), p.weigh(p.direct(peer))*offer.weight) > toBeat:
			p.paths[target] = joined
		}
	}
	p.trim()
}

func TestPathsKeepToThePlainRules(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		// Some ids take two bytes.
		ids := []schemes.NodeID{0, 1, 2, 3, 4, 65, 127, 128, 129, 256}[:rapid.IntRange(3, 10).Draw(t, "nodes")]
		params := PathParams{
			Horizon:   rapid.SampledFrom([]time.Duration{time.Minute, time.Hour, 100 * time.Hour}).Draw(t, "horizon"),
			TableSize: rapid.IntRange(1, len(ids)).Draw(t, "size"),
		}
		net := newNetwork(int(slices.Max(ids))+1, func(n schemes.Node) Metric { return NewPaths(n, params) })
		net.now = schemes.Time(time.Hour)
		plain := map[schemes.NodeID]*plainPaths{}
		for _, id := range ids {
			plain[id] = &plainPaths{
				id: id, params: params,
				met: map[schemes.NodeID]int{}, paths: map[schemes.NodeID][]plainHop{}, informed: map[schemes.NodeID]bool{},
			}
		}
		node := rapid.SampledFrom(ids)
		for range 150 {
			net.now = net.now.Add(rapid.SampledFrom([]time.Duration{0, time.Minute, time.Hour}).Draw(t, "wait"))
			a, b := node.Draw(t, "a"), node.Draw(t, "b")
			if a == b {
				plain[a].pinned = rapid.SliceOfN(node, 0, 2).Draw(t, "pinned")
				net.metrics[a].(*Paths).Pin(plain[a].pinned)
				continue
			}
			net.meet(a, b)
			for _, id := range []schemes.NodeID{a, b} {
				plain[id].age(net.now, net.metrics[id].(*Paths).epochEnd)
			}
			fromA, fromB := plain[a].meet(b), plain[b].meet(a)
			plain[a].hear(b, fromB)
			plain[b].hear(a, fromA)
			for _, id := range []schemes.NodeID{a, b} {
				for _, target := range ids {
					if got, want := net.metrics[id].Weight(target), plain[id].weigh(plain[id].paths[target]); got != want {
						t.Fatalf("the weight from %d to %d is %v, want %v by %v", id, target, got, want, plain[id].paths[target])
					}
				}
			}
		}
	})
}

func TestPeerWeightsLastForTheContact(t *testing.T) {
	net := newNetwork(3, func(n schemes.Node) Metric { return NewPaths(n, DefaultPaths()) })
	net.now = schemes.Time(100 * time.Hour)
	net.meet(1, 2)
	for range 2 { // the second contact of the epoch brings no paths
		net.metrics[1].ContactStart(0)
		net.metrics[0].ContactStart(1)
		net.metrics[0].Receive(1, net.sent[1])
		if got, want := net.metrics[0].PeerWeight(1, 2), wire.Round(net.metrics[1].Weight(2)); got != want || got == 0 {
			t.Errorf("the peer's weight is %v, want %v", got, want)
		}
		net.metrics[0].ContactEnd(1)
		if got := net.metrics[0].PeerWeight(1, 2); got != 0 {
			t.Errorf("after the contact it is %v", got)
		}
	}
}
