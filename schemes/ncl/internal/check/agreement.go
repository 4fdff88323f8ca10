package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// views follows which set of central nodes each node holds.
type views struct {
	world schemes.World
	// rosters and held have a place for each node, which is nil before its selection and after a crash.
	rosters []model.Roster
	held    []*centralSet
	sets    map[string]*centralSet
	// broadcast follows the best metric, and stands for the flood of a set that distributed selection has made.
	broadcast schemes.Flood
	best      model.Seat
}

type centralSet struct {
	key     string
	members []schemes.NodeID
	holders int
	// epochs is the highest sum of epochs with which the set was held. A higher one means that it has come about anew.
	epochs int
	// flood starts where a handover or takeover made the set. It is nil for one that was selected.
	flood schemes.Flood
}

func newViews(world schemes.World) views {
	n := world.Setup().Nodes
	return views{world: world, rosters: make([]model.Roster, n), held: make([]*centralSet, n), sets: map[string]*centralSet{}}
}

func (v *views) nominate(s model.Seat) {
	if v.broadcast != nil {
		if model.ByRank(v.best, s) < 0 {
			return
		}
		v.broadcast.Stop()
	}
	v.broadcast, v.best = v.world.Flood(s.Location), s
}

// couldKnow reports whether news of a set could have reached a node. The administrator reaches them all.
func (v *views) couldKnow(node schemes.NodeID, set *centralSet) bool {
	flood := cmp.Or(set.flood, v.broadcast)
	return flood == nil || flood.Reached(node) || v.held[node] == set
}

func (v *views) hold(node schemes.NodeID, r model.Roster) {
	members := r.Centrals()
	slices.Sort(members)
	members = slices.Compact(members)
	epochs := 0
	for _, s := range r {
		epochs += int(s.Epoch)
	}
	key := string(packed.AppendInts(nil, members))
	set := v.sets[key]
	if set == nil {
		set = &centralSet{key: key, members: members}
		v.sets[key] = set
	}
	if epochs > set.epochs {
		set.stopFlood()
		set.epochs, set.flood = epochs, v.world.Flood(node)
	}
	set.holders++
	v.forget(node)
	v.rosters[node], v.held[node] = r, set
}

func (v *views) forget(node schemes.NodeID) {
	if set := v.held[node]; set != nil {
		set.holders--
		if set.holders == 0 {
			set.stopFlood()
			delete(v.sets, set.key)
		}
	}
	v.rosters[node], v.held[node] = nil, nil
}

func (s *centralSet) stopFlood() {
	if s.flood != nil {
		s.flood.Stop()
		s.flood = nil
	}
}

// agreement returns the share of nodes that hold the most common set, among those that could have heard of it, and its crashed members.
func (v *views) agreement() []schemes.Metric {
	var common *centralSet
	for _, set := range v.held {
		if set != nil && (common == nil || set.holders > common.holders) {
			common = set
		}
	}
	agreeing, reached := 0, 0
	dead := math.NaN()
	if common != nil {
		for i, set := range v.held {
			if node := schemes.NodeID(i); v.world.Running(node) && v.couldKnow(node, common) {
				reached++
				if set == common {
					agreeing++
				}
			}
		}
		dead = float64(len(slices.DeleteFunc(slices.Clone(common.members), v.world.Running)))
	}
	return []schemes.Metric{schemes.Ratio("central_agreement", agreeing, reached), schemes.Measured("dead_centrals", dead)}
}

// suboptimality is the mean, over the nodes' selections, of how far each selected node's rank is from its place (4.3.2).
func suboptimality(nominations model.Roster, selections []model.Roster) schemes.Metric {
	ranks := map[model.Location]int{}
	for rank, s := range slices.SortedFunc(slices.Values(nominations), model.ByRank) {
		ranks[s.Location] = rank
	}
	total := 0.0
	for _, selected := range selections {
		sum := 0.0
		for place, s := range selected {
			sum += math.Abs(float64(ranks[s.Location] - place))
		}
		total += sum / float64(len(selected))
	}
	return schemes.Ratio("suboptimality", total, len(selections))
}
