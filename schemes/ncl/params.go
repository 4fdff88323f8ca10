package ncl

import (
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func defaults() model.Params {
	return model.Params{
		Params: access.Defaults(), Centrals: 5, Selection: model.Global, Correction: true,
		Response: model.ByPath, ResponseMin: model.ResponseMin, ResponseMax: model.ResponseMax,
		BroadcastLimit: 128, Replacement: model.ByUtility, ReplaceOn: model.OnExchange,
		Failover: true, LowBattery: 0.2, MigratePeriod: units.Span{Percent: 10},
	}
}

// derive fills in the periods that are 0. A selection that the trace does not reach stays 0, or validate would refuse it.
// So does suspect_after, which each backup then works out for itself.
func derive(p model.Params, setup *schemes.Setup) model.Params {
	fill := func(span *units.Span, used time.Duration) {
		if span.IsZero() {
			span.Duration = used
		}
	}
	if at := time.Duration(p.SelectionStart(setup)); at < setup.Length {
		fill(&p.SelectAt, at)
	}
	fill(&p.BroadcastPeriod, p.BroadcastTime(setup))
	return p
}

func validate(p model.Params, setup *schemes.Setup) error {
	const mostMigrations = 10_000
	start := p.SelectionStart(setup)
	length := units.FormatDuration(setup.Length)
	switch {
	case !p.SelectAt.IsZero() && start >= schemes.Time(setup.Length):
		return fmt.Errorf("select_at: %v lies outside the trace, which lasts %s", p.SelectAt, length)
	case p.Selection == model.Distributed && start.Add(p.BroadcastTime(setup)) >= schemes.Time(setup.Length):
		return fmt.Errorf("broadcast_period: %s from %v on outlasts the trace, which lasts %s",
			units.FormatDuration(p.BroadcastTime(setup)), start, length)
	case p.Response == model.BySigmoid && !p.HasSigmoid():
		return fmt.Errorf("response_min: %v must lie between half of response_max and response_max, which is %v", p.ResponseMin, p.ResponseMax)
	case p.ReplaceOn == model.OnArrival && (p.Replacement == model.ByUtility || p.Replacement == model.ByKnapsack):
		return fmt.Errorf("replace_on: arrival needs replacement: fifo, lru or greedy-dual-size, since %s works only in an exchange", p.Replacement)
	case p.MigrateProbability > 0 && p.MigratePeriod.Of(setup.Length) <= setup.Length/mostMigrations:
		return fmt.Errorf("migrate_period: %v must be more than 0.01%% of the trace, which lasts %s", p.MigratePeriod, length)
	}
	return nil
}
