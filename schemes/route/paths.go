package route

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
	"github.com/dtnemu/dtnemu/schemes/portable"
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
	entries []entry
	// pinned is in order.
	pinned []schemes.NodeID
	peers  told[packedTable]

	epochEnd schemes.Time
	// informed holds, in order, the peers that have been sent the paths in this epoch.
	informed []schemes.NodeID
	scale    chance.Scale
}

// NewPaths returns a node's empty table.
func NewPaths(node schemes.Node, params PathParams) *Paths {
	p := &Paths{node: node, params: params}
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

// Weight implements [Metric].
func (p *Paths) Weight(target schemes.NodeID) float64 {
	p.age()
	return p.weight(target)
}

// LastWeight is [Paths.Weight] as of the table's last use. It begins no new epoch, and so suits a check, which must change nothing.
func (p *Paths) LastWeight(target schemes.NodeID) float64 { return p.weight(target) }

// Knows reports whether the table has a path to a target.
func (p *Paths) Knows(target schemes.NodeID) bool {
	_, known := p.find(target)
	return known
}

// WeightWithin returns the chance of crossing the path to a target in another time than the horizon.
func (p *Paths) WeightWithin(target schemes.NodeID, d time.Duration) float64 {
	p.age()
	if i, ok := p.find(target); ok {
		var c chance.Counts
		addCounts(&c, p.entries[i].path.hops(), schemes.Nobody)
		return c.Weight(d.Seconds() / p.epochEnd.Seconds())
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

// age begins a new epoch when it is due.
func (p *Paths) age() {
	if now := p.node.Now(); now >= p.epochEnd {
		p.beginEpoch(now)
	}
}

func (p *Paths) beginEpoch(now schemes.Time) {
	epoch := math.Floor(portable.Log(max(1, now.Seconds()))/portable.Log(epochGrowth)) + 1
	p.epochEnd = max(now+1, schemes.Time(portable.Pow(epochGrowth, epoch)*float64(time.Second)))
	p.scale.Set(p.params.Horizon.Seconds() / p.epochEnd.Seconds())
	// A first hop can have gained contacts only if its peer was met in the last epoch.
	const slots = 64
	var met [slots]struct {
		some  bool
		peer  schemes.NodeID
		count int32
	}
	for _, peer := range p.informed {
		met[uint(peer)%slots].some = true
	}
	p.informed = p.informed[:0]
	for i := range p.entries {
		e := &p.entries[i]
		peer, count, rest := nextHop(e.path.hops())
		if first := &met[uint(peer)%slots]; first.some {
			if first.peer != peer || first.count == 0 {
				first.peer, first.count = peer, int32(p.contactsWith(peer))
			}
			if int(first.count) != count {
				if route := direct(peer, int(first.count)); route.extend(rest) {
					e.path = route
				}
			}
		}
		var c chance.Counts
		addCounts(&c, e.path.hops(), schemes.Nobody)
		p.weights[i] = p.scale.Weight(&c)
		if len(rest) > 0 && e.met > 0 {
			p.tryDirect(i)
		}
	}
}

// hopWeight returns the weight of a single hop.
func (p *Paths) hopWeight(count int) float64 {
	var c chance.Counts
	c.Add(uint32(count))
	return p.scale.Weight(&c)
}

func (p *Paths) contactsWith(peer schemes.NodeID) int {
	if i, ok := p.find(peer); ok {
		return int(p.entries[i].met)
	}
	return p.contacts.With(peer).Count
}

// tryDirect replaces a path with the single hop, if that is at least as good.
func (p *Paths) tryDirect(i int) {
	e := &p.entries[i]
	if e.met > 0 {
		var c chance.Counts
		c.Add(uint32(e.met))
		if weight := p.scale.Above(p.weights[i], &c); weight >= p.weights[i] {
			e.path, p.weights[i] = direct(p.nodes[i], int(e.met)), weight
		}
	}
}

// ContactStart implements [Metric].
func (p *Paths) ContactStart(peer schemes.NodeID) {
	p.age()
	b := p.workbench()
	count := p.contacts.Start(peer, p.node.Now()).Count
	if i, known := p.find(peer); known {
		p.entries[i].met = int32(count)
		p.tryDirect(i)
		p.admit(b, nil)
	} else {
		_, pinned := lists.Search(p.pinned, peer)
		p.admit(b, []newcomer{{ranked{p.hopWeight(count), peer}, direct(peer, count), pinned}})
	}
	p.tell(peer, p.node.Now() >= p.node.Setup().Warmup) // before that, nothing is forwarded
}

// ContactEnd implements [Metric].
func (p *Paths) ContactEnd(peer schemes.NodeID) {
	p.contacts.End(peer, p.node.Now())
	p.peers.forget(peer)
}

func (p *Paths) tell(peer schemes.NodeID, weightsNeeded bool) {
	p.age()
	at, informed := lists.Search(p.informed, peer)
	b := p.workbench()
	m := &b.message
	m.Targets, m.Weights, m.Hops = p.nodes, p.weights, m.Hops[:0]
	if !informed {
		p.informed = slices.Insert(p.informed, at, peer)
		p.pack(b, peer, weightsNeeded)
	}
	if weightsNeeded || len(m.Hops) > 0 {
		p.node.Send(peer, m)
	}
	m.Targets, m.Weights = nil, nil
}

// pack puts the paths into the message. A node whose table is full takes the peer's
// to be alike, and leaves out the paths that would be too weak to get into it.
func (p *Paths) pack(b *workbench, peer schemes.NodeID, weightsNeeded bool) {
	m, least := &b.message, 0.0
	if cutoff := p.weakest(); cutoff > 0 {
		least = cutoff / p.hopWeight(p.contactsWith(peer))
	}
	selects := least > 0 && !weightsNeeded
	if selects {
		b.targets, b.weights = slices.Grow(b.targets, len(p.nodes)), slices.Grow(b.weights, len(p.nodes))
		m.Targets, m.Weights = b.targets, b.weights
	}
	for i, weight := range p.weights {
		switch e := &p.entries[i]; {
		case weight >= least || e.pinned:
			m.Hops = e.path.pack(m.Hops)
			if selects {
				m.Targets, m.Weights = append(m.Targets, p.nodes[i]), append(m.Weights, weight)
			}
		case weightsNeeded:
			m.Hops = append(m.Hops, 0)
		}
	}
}

// Receive implements [Metric].
func (p *Paths) Receive(from schemes.NodeID, m schemes.Message) bool {
	theirs, ok := m.(*paths)
	if !ok {
		return false
	}
	p.peers.note(from, theirs.received)
	if len(theirs.Hops) > 0 {
		p.age()
		p.merge(from, &theirs.received, theirs.Hops)
	}
	return true
}

// merge compares each of the peer's paths, extended by the hop to the peer, with the node's own.
func (p *Paths) merge(peer schemes.NodeID, theirs *packedTable, rest []byte) {
	met := p.contactsWith(peer)
	first, self, pins := direct(peer, met), p.node.ID(), walk(p.pinned)
	firstWeight, cutoff := p.hopWeight(met), p.weakest()
	b := p.workbench()
	newcomers := b.newcomers[:0]
	i, target, steps := 0, schemes.NodeID(0), theirs.steps
	for j := range theirs.len() {
		step, after := packed.Next(steps)
		target, steps = target+schemes.NodeID(packed.Step(step)), after
		hops := rest[1 : 1+rest[0]]
		rest = rest[1+len(hops):]
		if len(hops) == 0 {
			continue
		}
		for i < len(p.nodes) && p.nodes[i] < target {
			i++
		}
		known := i < len(p.nodes) && p.nodes[i] == target
		pinned := !known && pins.has(target)
		toBeat := cutoff
		if known {
			toBeat = p.weights[i]
		} else if pinned {
			toBeat = 0
		}
		// Both parts must be crossed in time, so their weights' product is an upper bound that saves most evaluations.
		// A path through this peer follows the peer's, which has newer counts, even for the worse.
		follows := known && p.entries[i].path.startsLike(&first)
		if !follows && firstWeight*theirs.weightAt(j) <= toBeat {
			continue
		}
		if follows {
			toBeat = -1
		}
		var c chance.Counts
		c.Add(uint32(met))
		if !addCounts(&c, hops, self) {
			continue
		}
		weight, route := p.scale.Above(toBeat, &c), first
		switch {
		case weight <= toBeat || !route.extend(hops):
		case !known:
			newcomers = append(newcomers, newcomer{ranked{weight, target}, route, pinned})
		default:
			p.entries[i].path, p.weights[i] = route, weight
			if follows {
				p.tryDirect(i)
			}
		}
	}
	p.admit(b, newcomers)
	b.newcomers = newcomers
}
