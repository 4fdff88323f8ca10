package refresh

import (
	"math/rand/v2"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Schemes returns the paper's schemes.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		defineRelaying("itm", "parents refresh their children, with relays chosen by contact frequency and duration", true),
		defineRelaying("otm", "as itm, but relays are chosen as if one contact were enough for an update", false),
		schemes.Define(schemes.Spec[model.TreeParams]{
			Name: "passive", Summary: "a copy is refreshed only by its parent", Workload: schemes.Refresh,
			Messages: messages(&model.Standing{}, &model.Gone{}),
			New:      newPassive, Monitor: check.NewTreeMonitor, Stress: stressTree,
		}),
		schemes.Define(schemes.Spec[model.FloodParams]{
			Name: "active", Summary: "every update is flooded to all nodes", Workload: schemes.Refresh,
			Messages: messages(&model.Summary{}, &model.Pull{}),
			New:      newFlood, Monitor: check.NewFloodMonitor, Stress: stressFlood,
		}),
	}
}

func defineRelaying(name, summary string, countsDuration bool) schemes.Definition {
	return schemes.Define(schemes.Spec[model.RelayParams]{
		Name: name, Summary: summary, Workload: schemes.Refresh,
		Defaults: model.RelayParams{TargetUtility: 0.5, KeepSelecting: true, FirstHop: model.Apart, ForgetAfter: 2 * units.Week, KnownPeers: 512},
		Messages: messages(&model.Standing{}, &model.Gone{}, &model.Probe{}, &model.Rates{}),
		New: func(node schemes.Node, p model.RelayParams) schemes.Scheme {
			return newRelaying(node, p, countsDuration)
		},
		Monitor: func(w schemes.World, p model.RelayParams) schemes.Monitor {
			return check.NewTreeMonitor(w, p.TreeParams)
		},
		Stress: stressRelays,
	})
}

func messages(own ...schemes.Message) []schemes.Message {
	return slices.Concat(transfer.Messages(), []schemes.Message{&model.Seek{}, &model.Invite{}}, own)
}

func stressTree(_ model.TreeParams, _ *schemes.Setup, r *rand.Rand) model.TreeParams {
	return model.TreeParams{Reattach: r.IntN(2) == 0}
}

func stressRelays(p model.RelayParams, setup *schemes.Setup, r *rand.Rand) model.RelayParams {
	p.TreeParams = stressTree(p.TreeParams, setup, r)
	p.KeepSelecting = r.IntN(2) == 0
	p.TargetUtility = min(1, 0.3+float64(r.Float64()))
	p.FirstHop = lists.Pick(r, model.Apart, model.Together, model.Printed)
	if r.IntN(4) == 0 {
		p.ForgetAfter, p.KnownPeers = setup.Length/8, 2+r.IntN(4)
	}
	return p
}

func stressFlood(p model.FloodParams, setup *schemes.Setup, r *rand.Rand) model.FloodParams {
	if r.IntN(4) == 0 {
		p.TTL = setup.Length / 2
	}
	return p
}
