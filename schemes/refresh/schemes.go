package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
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
