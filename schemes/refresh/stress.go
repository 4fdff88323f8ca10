package refresh

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

func stressTree(_ model.TreeParams, _ *schemes.Setup, r *rand.Rand) model.TreeParams {
	return model.TreeParams{Reattach: r.IntN(2) == 0}
}

func stressRelays(p model.RelayParams, setup *schemes.Setup, r *rand.Rand) model.RelayParams {
	p.TreeParams = stressTree(p.TreeParams, setup, r)
	p.KeepSelecting = r.IntN(2) == 0
	p.FirstHop = lists.Pick(r, model.Apart, model.Together, model.Together, model.Printed)
	// High targets bring more relays. A target of 0 ties with the utility for a stranger.
	p.TargetUtility = min(1, 0.3+float64(r.Float64()))
	if r.IntN(8) == 0 {
		p.TargetUtility = lists.Pick(r, 0, 0.1)
	}
	// Round shares of the run are sometimes exactly the gap between two contacts.
	if r.IntN(3) == 0 {
		p.ForgetAfter = setup.Length / lists.Pick[time.Duration](r, 8, 18, 36, 120)
	}
	if r.IntN(3) == 0 {
		p.KnownPeers = 1 + r.IntN(max(1, setup.Nodes-2)) // too few for all peers
	}
	return p
}

func stressFlood(p model.FloodParams, setup *schemes.Setup, r *rand.Rand) model.FloodParams {
	if r.IntN(2) == 0 {
		p.TTL = setup.Length / lists.Pick[time.Duration](r, 2, 4, 6) // any shorter would fail the calm phase
	}
	return p
}
