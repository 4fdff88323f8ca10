package route

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// PathParams configures [Paths].
type PathParams struct {
	Horizon   time.Duration `key:"horizon" above:"0s" doc:"time within which a path's weight is the chance of crossing it"`
	TableSize int           `key:"path_table_size" min:"1" doc:"most paths that a node keeps; the weakest give way"`
}

// DefaultPaths returns the NCL paper's setting for the Infocom traces.
func DefaultPaths() PathParams { return PathParams{Horizon: time.Hour, TableSize: DefaultTableSize} }

// epochGrowth divides time into epochs that each end 5% later than the last.
// A rate is a count over the time to the epoch's end. So weights are comparable
// between nodes, and need to be recomputed and passed on only once an epoch.
const epochGrowth = 1.05

// Paths is the [Metric] of opportunistic paths, kept as a distance vector (NCL paper, 4.1 and 4.3.2).
// Path weight has no optimal substructure (Lemma 1), so the paths are good ones, not always the best.
type Paths struct {
	node     schemes.Node
	params   PathParams
	contacts history.Contacts

	table
	paths []path
	// met holds the contacts with each target. In a large network, looking them up in the history is slow.
	met    []int
	pinned []schemes.NodeID
	peers  told[table]

	epochEnd schemes.Time
	// informed holds the peers that have been sent the paths in this epoch.
	informed map[schemes.NodeID]bool
	message  paths
}

// paths gives the sender's weights, and once an epoch the paths behind them. An empty path has been left out.
type paths struct {
	Targets wire.Ints[schemes.NodeID]
	Weights wire.Floats
	Hops    []byte
}

// NewPaths returns a node's empty table.
func NewPaths(node schemes.Node, params PathParams) *Paths {
	p := &Paths{node: node, params: params, informed: map[schemes.NodeID]bool{}}
	if wait := node.Setup().Warmup.Sub(node.Now()); wait > 0 {
		node.After(wait, func() {
			for _, peer := range node.Peers() {
				p.tell(peer, true)
			}
		})
	}
	return p
}

// Contacts returns the node's contact history, to read.
func (p *Paths) Contacts() *history.Contacts { return &p.contacts }

// Pin names the targets whose paths never give way in a full table.
func (p *Paths) Pin(targets []schemes.NodeID) { p.pinned = append(p.pinned[:0], targets...) }

// Weight implements [Metric].
func (p *Paths) Weight(target schemes.NodeID) float64 {
	p.age()
	return p.weight(target)
}

// Knows reports whether the table has a path to a target.
func (p *Paths) Knows(target schemes.NodeID) bool {
	_, known := p.find(target)
	return known
}

// WeightWithin returns the chance of crossing the path to a target in another time than the horizon.
func (p *Paths) WeightWithin(target schemes.NodeID, d time.Duration) float64 {
	p.age()
	if i, ok := p.find(target); ok {
		return p.paths[i].weight(d.Seconds() / p.epochEnd.Seconds())
	}
	return 0
}

// All lists the known targets in order, with their weights.
func (p *Paths) All() iter.Seq2[schemes.NodeID, float64] {
	p.age()
	return func(yield func(schemes.NodeID, float64) bool) {
		for i, target := range p.nodes {
			if !yield(target, p.weights[i]) {
				return
			}
		}
	}
}

// PeerWeight implements [Metric].
func (p *Paths) PeerWeight(peer, target schemes.NodeID) float64 {
	if t := p.peers.by(peer); t != nil {
		return t.weight(target)
	}
	return 0
}

func (p *Paths) perCount() float64 { return p.params.Horizon.Seconds() / p.epochEnd.Seconds() }

// age begins a new epoch when it is due.
func (p *Paths) age() {
	now := p.node.Now()
	if now < p.epochEnd {
		return
	}
	epoch := math.Floor(portable.Log(max(1, now.Seconds()))/portable.Log(epochGrowth)) + 1
	p.epochEnd = max(now+1, schemes.Time(portable.Pow(epochGrowth, epoch)*float64(time.Second)))
	clear(p.informed)
	for i := range p.paths {
		route := &p.paths[i]
		route.counts[0] = uint32(p.contactsWith(route.nodes[0]))
		p.weights[i] = route.weight(p.perCount())
		if route.hops > 1 {
			p.tryDirect(i)
		}
	}
}

func (p *Paths) contactsWith(peer schemes.NodeID) int {
	if i, ok := p.find(peer); ok {
		return p.met[i]
	}
	return p.contacts.With(peer).Count
}

// tryDirect replaces a path with the single hop, if that is at least as good.
func (p *Paths) tryDirect(i int) {
	if route := direct(p.nodes[i], p.met[i]); p.met[i] > 0 && route.ceiling(p.perCount()) >= p.weights[i] {
		if weight := route.weight(p.perCount()); weight >= p.weights[i] {
			p.paths[i], p.weights[i] = route, weight
		}
	}
}

func (p *Paths) add(i int, target schemes.NodeID, route path, weight float64) {
	p.insert(i, target, weight)
	p.paths, p.met = slices.Insert(p.paths, i, route), slices.Insert(p.met, i, p.contacts.With(target).Count)
}

func (p *Paths) drop(i int) {
	p.remove(i)
	p.paths, p.met = slices.Delete(p.paths, i, i+1), slices.Delete(p.met, i, i+1)
}

func (p *Paths) trim() {
	for _, i := range p.surplus(p.params.TableSize, p.pinned) {
		p.drop(i)
	}
}

// ContactStart implements [Metric].
func (p *Paths) ContactStart(peer schemes.NodeID) {
	p.age()
	count := p.contacts.Start(peer, p.node.Now()).Count
	i, known := p.find(peer)
	if !known {
		p.add(i, peer, path{}, 0)
	}
	p.met[i] = count
	p.tryDirect(i)
	p.trim()
	p.tell(peer, p.node.Now() >= p.node.Setup().Warmup) // before that, nothing is forwarded
}

// ContactEnd implements [Metric].
func (p *Paths) ContactEnd(peer schemes.NodeID) {
	p.contacts.End(peer, p.node.Now())
	p.peers.forget(peer)
}

func (p *Paths) tell(peer schemes.NodeID, weightsNeeded bool) {
	p.age()
	m := &p.message
	m.Targets, m.Weights, m.Hops = m.Targets[:0], m.Weights[:0], m.Hops[:0]
	if !p.informed[peer] {
		p.informed[peer] = true
		p.pack(peer, weightsNeeded)
	} else if weightsNeeded {
		m.Targets, m.Weights = append(m.Targets, p.nodes...), append(m.Weights, p.weights...)
	}
	if weightsNeeded || len(m.Targets) > 0 {
		p.node.Send(peer, m)
	}
}

// pack puts the paths into the message. A node whose table is full takes the peer's
// to be alike, and leaves out the paths that would be too weak to get into it.
func (p *Paths) pack(peer schemes.NodeID, weightsNeeded bool) {
	m, least := &p.message, 0.0
	if cutoff := p.cutoff(p.params.TableSize); cutoff > 0 {
		hop := direct(peer, p.contactsWith(peer))
		least = cutoff / hop.weight(p.perCount())
	}
	for i, target := range p.nodes {
		switch {
		case p.weights[i] >= least || slices.Contains(p.pinned, target):
			m.Hops = p.paths[i].pack(m.Hops)
		case weightsNeeded:
			m.Hops = append(m.Hops, 0)
		default:
			continue
		}
		m.Targets, m.Weights = append(m.Targets, target), append(m.Weights, p.weights[i])
	}
}

// Receive implements [Metric].
func (p *Paths) Receive(from schemes.NodeID, m schemes.Message) bool {
	theirs, ok := m.(*paths)
	if !ok {
		return false
	}
	p.peers.note(from, table{theirs.Targets, theirs.Weights})
	if len(theirs.Hops) > 0 {
		p.age()
		p.merge(from, theirs)
		p.trim()
	}
	return true
}

// merge compares each of the peer's paths, extended by the hop to the peer, with the node's own.
func (p *Paths) merge(peer schemes.NodeID, theirs *paths) {
	first, self, perCount := direct(peer, p.contactsWith(peer)), p.node.ID(), p.perCount()
	firstWeight, cutoff := first.weight(perCount), p.cutoff(p.params.TableSize)
	i, rest := 0, theirs.Hops
	for j, target := range theirs.Targets {
		packed := rest[1 : 1+rest[0]]
		if rest = rest[1+len(packed):]; len(packed) == 0 {
			continue
		}
		for i < len(p.nodes) && p.nodes[i] < target {
			i++
		}
		known, toBeat := i < len(p.nodes) && p.nodes[i] == target, cutoff
		if known {
			toBeat = p.weights[i]
		} else if slices.Contains(p.pinned, target) {
			toBeat = 0
		}
		// Both parts must be crossed in time, so their weights' product is an upper bound that saves most evaluations.
		// A path through this peer follows the peer's, which has newer counts, even for the worse.
		follows := known && p.paths[i].nodes[0] == peer
		if !follows && firstWeight*theirs.Weights[j] <= toBeat {
			continue
		}
		route := first
		if !route.extend(packed, self) || (follows && route == p.paths[i]) || (!follows && route.ceiling(perCount) <= toBeat) {
			continue
		}
		switch weight := route.weight(perCount); {
		case follows:
			p.paths[i], p.weights[i] = route, weight
			p.tryDirect(i)
		case weight <= toBeat:
		case known:
			p.paths[i], p.weights[i] = route, weight
		default:
			p.add(i, target, route, weight)
		}
	}
}
