package refresh

import (
	"cmp"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// ItemSizes takes an update as the smallest, since nodes carry only updates for others.
func (r kind) ItemSizes(p *workload.Plan) (smallest, largest units.Size) {
	update := p.Settings.Link.Rate.Carries(r.TransferTime)
	_, largest = p.StepSizes(func(s scenarios.Step) units.Size { return cmp.Or(s.Size, r.Size) })
	return update, max(update, largest)
}
