package queries

import (
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func (q kind) ItemSizes(p *workload.Plan) (smallest, largest units.Size) {
	if p.Settings.Workload.Script == nil {
		return q.Size / 2, q.Size + q.Size/2
	}
	return p.StepSizes(func(s scenarios.Step) units.Size { return s.Size })
}
