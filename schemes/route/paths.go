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
	own      pathTable
	peers    told[peerWeights]

	epochEnd schemes.Time
	// informed holds, in order, the peers that have been sent the paths in this epoch.
	informed []schemes.NodeID
	scale    chance.Scale
}

// NewPaths returns a node's empty table.
func NewPaths(node schemes.Node, params PathParams) *Paths {
	p := &Paths{node: node, params: params, own: pathTable{limit: params.TableSize, network: node.Setup().Nodes}}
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
func (p *Paths) Pin(targets []schemes.NodeID) { p.own.pin(targets) }

// Weight implements [Metric].
func (p *Paths) Weight(target schemes.NodeID) float64 {
	p.age()
	return p.own.weight(target)
}

// LastWeight is [Paths.Weight] as of the table's last use. It begins no new epoch, and so suits a check, which must change nothing.
func (p *Paths) LastWeight(target schemes.NodeID) float64 { return p.own.weight(target) }

// Knows reports whether the table has a path to a target.
func (p *Paths) Knows(target schemes.NodeID) bool {
	_, known := p.own.find(target)
	return known
}

// WeightWithin returns the chance of crossing the path to a target in another time than the horizon.
func (p *Paths) WeightWithin(target schemes.NodeID, d time.Duration) float64 {
	p.age()
	i, known := p.own.find(target)
	if !known {
		return 0
	}
	counts := p.own.entries[i].path.counts()
	return counts.Weight(d.Seconds() / p.epochEnd.Seconds())
}

// All lists the known targets in order, with their weights.
func (p *Paths) All() iter.Seq2[schemes.NodeID, float64] {
	p.age()
	return func(yield func(schemes.NodeID, float64) bool) {
		for i, target := range p.own.nodes {
			if !yield(target, p.own.weights[i]) {
				return
			}
		}
	}
}

// PeerWeight implements [Metric].
func (p *Paths) PeerWeight(peer, target schemes.NodeID) float64 {
	if theirs := p.peers.by(peer); theirs != nil {
		return theirs.weight(target)
	}
	return 0
}

// ContactStart implements [Metric].
func (p *Paths) ContactStart(peer schemes.NodeID) {
	p.age()
	b := borrowWorkbench(p.node)
	count := p.contacts.Start(peer, p.node.Now()).Count
	if i, known := p.own.find(peer); known {
		p.own.entries[i].met = int32(count)
		p.tryDirect(i)
	} else {
		b.propose(peer, direct(peer, count), p.hopWeight(count), p.own.isPinned(peer))
	}
	p.own.admit(b, &p.contacts)
	p.tell(peer, p.node.Now() >= p.node.Setup().Warmup) // before that, nothing is forwarded
}

// ContactEnd implements [Metric].
func (p *Paths) ContactEnd(peer schemes.NodeID) {
	p.contacts.End(peer, p.node.Now())
	p.peers.forget(peer)
}

// tell sends a peer the paths once an epoch, and the weights whenever they are needed.
func (p *Paths) tell(peer schemes.NodeID, weightsNeeded bool) {
	p.age()
	b := borrowWorkbench(p.node)
	at, informed := lists.Search(p.informed, peer)
	if !informed {
		p.informed = slices.Insert(p.informed, at, peer)
	}
	switch {
	case informed && weightsNeeded:
		p.node.Send(peer, b.weightsAlone(&p.own))
	case weightsNeeded:
		p.node.Send(peer, b.weightsAndPaths(&p.own, p.worthTelling(peer)))
	case !informed:
		m := b.pathsAlone(&p.own, p.worthTelling(peer))
		if len(m.Hops) > 0 {
			p.node.Send(peer, m)
		}
	}
}

// worthTelling returns the least weight of a path that a peer is sent. A node whose table is full
// takes the peer's to be alike, and leaves out the paths that would be too weak to get into it.
func (p *Paths) worthTelling(peer schemes.NodeID) float64 {
	if cutoff := p.own.weakest(); cutoff > 0 {
		return cutoff / p.hopWeight(p.contactsWith(peer))
	}
	return 0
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
		p.relax(from, theirs)
	}
	return true
}

// relax puts the hop to a peer before each of the peer's paths, and keeps those that are better than the node's own.
func (p *Paths) relax(peer schemes.NodeID, theirs *paths) {
	b, own := borrowWorkbench(p.node), &p.own
	first, cutoff := p.hopTo(peer), own.weakest()
	unread := theirs.Hops
	var i, pin int
	for j, target := range b.targetsOf(theirs) {
		var onward hops
		onward, unread = cutPath(unread)
		if len(onward) == 0 {
			continue
		}
		var known, pinned bool
		i, known = lists.Seek(own.nodes, i, target)
		if !known {
			pin, pinned = lists.Seek(own.pinned, pin, target)
		}
		// A path through this peer follows the peer's, which has newer counts, even for the worse.
		follows := known && own.entries[i].path.startsLike(&first.path)
		toBeat := cutoff
		switch {
		case follows:
			toBeat = -1
		case known:
			toBeat = own.weights[i]
		case pinned:
			toBeat = 0
		}
		if first.rulesOut(theirs.received.weights.At(j), toBeat) {
			continue
		}
		var joined path
		weight, better := p.join(&joined, &first, onward, toBeat)
		switch {
		case better && known:
			own.replace(i, &joined, weight)
			if follows {
				p.tryDirect(i)
			}
		case better:
			b.propose(target, joined, weight, pinned)
		}
	}
	own.admit(b, &p.contacts)
}

// firstHop is the path from a node to a peer that it has met.
type firstHop struct {
	from   schemes.NodeID
	path   path
	counts chance.Counts
	weight float64
}

func (p *Paths) hopTo(peer schemes.NodeID) firstHop {
	met := p.contactsWith(peer)
	return firstHop{from: p.node.ID(), path: direct(peer, met), counts: chance.OneHop(uint32(met)), weight: p.hopWeight(met)}
}

// rulesOut saves weighing most paths. Both parts must be crossed in time, so their weights' product is an upper bound.
func (h *firstHop) rulesOut(onward, toBeat float64) bool { return h.weight*onward <= toBeat }

// join makes a path of a first hop and the peer's hops, if that gives one whose weight is above toBeat.
func (p *Paths) join(joined *path, first *firstHop, onward hops, toBeat float64) (weight float64, better bool) {
	counts := first.counts
	usable := onward.addTo(&counts, first.from)
	if !usable {
		return 0, false
	}
	weight = p.scale.Weight(&counts)
	if weight <= toBeat {
		return 0, false
	}
	*joined = first.path
	return weight, joined.extend(onward)
}

// tryDirect replaces a path with the single hop, if that is at least as good.
func (p *Paths) tryDirect(i int) {
	met := int(p.own.entries[i].met)
	if met == 0 {
		return
	}
	if weight := p.hopWeight(met); weight >= p.own.weights[i] {
		hop := direct(p.own.nodes[i], met)
		p.own.replace(i, &hop, weight)
	}
}

func (p *Paths) hopWeight(count int) float64 {
	counts := chance.OneHop(uint32(count))
	return p.scale.Weight(&counts)
}

func (p *Paths) contactsWith(peer schemes.NodeID) int {
	if i, known := p.own.find(peer); known {
		return int(p.own.entries[i].met)
	}
	return p.contacts.With(peer).Count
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
	for i := range p.own.entries {
		path := &p.own.entries[i].path
		if _, met := lists.Search(p.informed, path.firstNode()); met {
			path.recount(p.contactsWith(path.firstNode()))
		}
		p.reweigh(i)
	}
	p.informed = p.informed[:0]
}

func (p *Paths) reweigh(i int) {
	counts := p.own.entries[i].path.counts()
	p.own.weights[i] = p.scale.Weight(&counts)
	if counts.Hops() > 1 {
		p.tryDirect(i)
	}
}
