package check

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// trees is the monitor's picture of the data access trees, of which no node has more than its own part.
type trees struct {
	world               schemes.World
	reattach            bool
	noLoop, reconnected schemes.Check
	seats               map[seatKey]*seat
	// cramped marks the nodes whose cache cannot hold all that they want.
	cramped map[schemes.NodeID]bool
	// lastCrash holds the time of each node's latest crash.
	lastCrash map[schemes.NodeID]schemes.Time
}

type seatKey struct {
	item schemes.ItemID
	node schemes.NodeID
}

// seat is a subscriber's relation to a tree.
type seat struct {
	// stay is nil outside the tree, and since is when that last changed. Before is the stay that ended last.
	stay, before *stay
	since        schemes.Time
	// deliveries holds the nodes engaged for each update that the parent has made for this stay.
	deliveries map[schemes.Part][]schemes.NodeID
}

// stay is one term of a node. Only the source's has no parent, unless the chain is lost.
type stay struct {
	node   schemes.NodeID
	term   model.Term
	parent *stay
	over   bool
	ended  schemes.Time
}

func newTrees(w schemes.World, reattach bool) trees {
	return trees{
		world: w, reattach: reattach, noLoop: w.Check("refresh/no-loop"), reconnected: w.Check("refresh/reconnected"),
		seats: map[seatKey]*seat{}, cramped: map[schemes.NodeID]bool{}, lastCrash: map[schemes.NodeID]schemes.Time{},
	}
}

func (t *trees) subscribe(node schemes.NodeID, f Seeking) {
	t.cramped[node] = f.room < 0
	k := seatKey{f.Item, node}
	if t.seats[k] == nil {
		t.seats[k] = &seat{deliveries: map[schemes.Part][]schemes.NodeID{}}
	}
	t.vacate(k)
}

func (t *trees) vacate(k seatKey) {
	s := t.seats[k]
	s.since = t.world.Now()
	if s.stay != nil {
		s.stay.over = true
		s.stay.ended = s.since
		s.before, s.stay = s.stay, nil
	}
	clear(s.deliveries)
}

func (t *trees) crashed(node schemes.NodeID) {
	t.lastCrash[node] = t.world.Now()
	for k := range t.seats {
		if k.node == node {
			t.vacate(k)
		}
	}
}

func (t *trees) join(node schemes.NodeID, f Joined) {
	parent := t.find(seatKey{f.Item, f.Parent}, f.parentTerm)
	above := parent
	for above != nil && above.node != node {
		above = above.parent
	}
	if !t.noLoop.Holds(above == nil) {
		t.noLoop.Fail(node, "joined under %s, its own descendant", t.world.Name(f.Parent))
	}
	s := t.seats[seatKey{f.Item, node}]
	s.stay = &stay{node: node, term: f.term, parent: parent}
	s.since = t.world.Now()
}

// find returns a stay, which can have ended while its copy was on the way.
func (t *trees) find(k seatKey, wanted model.Term) *stay {
	if s := t.seats[k]; s != nil {
		for _, candidate := range [...]*stay{s.stay, s.before} {
			if candidate != nil && candidate.term == wanted {
				return candidate
			}
		}
	}
	return &stay{node: k.node, term: wanted, over: wanted != model.SourceTerm, ended: t.world.Now()}
}

// connectedShare is the share of subscribers with an unbroken chain of parents up to the source.
func (t *trees) connectedShare() schemes.Metric {
	connected := 0
	for k, s := range t.seats {
		above := s.stay
		for above != nil && !above.over && above.parent != nil {
			above = above.parent
		}
		if above != nil && !above.over && t.world.Running(k.item.Source()) {
			connected++
		}
	}
	return schemes.Ratio("connected_share", connected, len(t.seats))
}

// settled checks that nobody has been left out for the whole last quarter of the run. Copies
// expire in a calm network too, so a tree need not be whole at any one instant.
func (t *trees) settled() {
	now := t.world.Now()
	quarter := now - now/4
	steady := func(node schemes.NodeID) bool { return t.world.Running(node) && t.lastCrash[node] < quarter }
	keys := slices.SortedFunc(maps.Keys(t.seats), func(a, b seatKey) int {
		return cmp.Or(cmp.Compare(a.item, b.item), cmp.Compare(a.node, b.node))
	})
	for _, k := range keys {
		s := t.seats[k]
		if !steady(k.node) || !steady(k.item.Source()) || t.cramped[k.node] {
			continue
		}
		if !t.reconnected.Holds(s.stay != nil || s.since >= quarter) {
			t.reconnected.Fail(k.node, "has been outside the tree of %s since %v", t.world.Name(k.item.Source()), s.since)
		}
		if !t.reattach || s.stay == nil || !steady(s.stay.parent.node) {
			continue
		}
		parent := s.stay.parent
		if !t.reconnected.Holds(!parent.over || max(parent.ended, s.since) >= quarter) {
			t.reconnected.Fail(k.node, "still hangs under %s, which left the tree at %v", t.world.Name(parent.node), parent.ended)
		}
	}
}
