// Package refresh is contact duration aware cache refreshing (Wang, Wang, Yang
// and Chen, IET Networks 2016), with the paper's baselines.
package refresh

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

type treeParams struct {
	Reattach bool `key:"reattach" doc:"a child that finds that its parent has left seeks another; in the paper it waits for its copy to expire"`
}

type relayParams struct {
	TargetUtility float64       `key:"target_utility" min:"0" max:"1" doc:"a parent whose own utility is below this selects relays"`
	KeepSelecting bool          `key:"keep_selecting" doc:"go on selecting better relays once their joint utility has reached the target"`
	FirstHop      firstHop      `key:"first_hop" oneof:"apart together printed" doc:"a relay's utility takes it to be apart from the parent, or in contact, or follows the paper's equation 9 as printed"`
	ForgetAfter   time.Duration `key:"forget_after" above:"0s" doc:"a peer not met for this long is a stranger again"`
	KnownPeers    int           `key:"known_peers" min:"1" doc:"most peers whose contact rates a node keeps"`
	treeParams
}

type floodParams struct {
	TTL time.Duration `key:"ttl" min:"0s" doc:"time for which an update is flooded; 0s is the lifetime plus three mean update intervals"`
}

// Schemes returns the paper's schemes.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		relaying("itm", "parents refresh their children, with relays chosen by contact frequency and duration", true),
		relaying("otm", "as itm, but relays are chosen as if one contact were enough for an update", false),
		schemes.Define(schemes.Spec[treeParams]{
			Name: "passive", Summary: "a copy is refreshed only by its parent", Workload: schemes.Refresh,
			Messages: messages(&standing{}, &gone{}), Monitor: newTreeMonitor, Stress: stressTree,
			New: func(node schemes.Node, p treeParams) schemes.Scheme { return newTree(node, p) },
		}),
		schemes.Define(schemes.Spec[floodParams]{
			Name: "active", Summary: "every update is flooded to all nodes", Workload: schemes.Refresh,
			Messages: messages(&summary{}, &pull{}), New: newFlood, Monitor: newFloodMonitor, Stress: stressFlood,
		}),
	}
}

func relaying(name, summary string, countsDuration bool) schemes.Definition {
	return schemes.Define(schemes.Spec[relayParams]{
		Name: name, Summary: summary, Workload: schemes.Refresh,
		Defaults: relayParams{TargetUtility: 0.5, KeepSelecting: true, FirstHop: apart, ForgetAfter: 2 * units.Week, KnownPeers: 512},
		Messages: messages(&standing{}, &gone{}, &probe{}, &rates{}), Stress: stressRelays,
		New:     func(node schemes.Node, p relayParams) schemes.Scheme { return newRelaying(node, p, countsDuration) },
		Monitor: func(w schemes.World, p relayParams) schemes.Monitor { return newTreeMonitor(w, p.treeParams) },
	})
}

func messages(own ...schemes.Message) []schemes.Message {
	return append(append(transfer.Messages(), &seek{}, &invite{}), own...)
}

func stressTree(_ treeParams, _ *schemes.Setup, r *rand.Rand) treeParams {
	return treeParams{Reattach: r.IntN(2) == 0}
}

func stressRelays(p relayParams, setup *schemes.Setup, r *rand.Rand) relayParams {
	p.treeParams, p.KeepSelecting = stressTree(p.treeParams, setup, r), r.IntN(2) == 0
	p.TargetUtility = min(1, 0.3+float64(r.Float64()))
	p.FirstHop = lists.Pick(r, apart, together, printed)
	if r.IntN(4) == 0 {
		p.ForgetAfter, p.KnownPeers = setup.Length/8, 2+r.IntN(4)
	}
	return p
}

func stressFlood(p floodParams, setup *schemes.Setup, r *rand.Rand) floodParams {
	if r.IntN(4) == 0 {
		p.TTL = setup.Length / 2
	}
	return p
}
