package messages

import (
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func (kind) ItemSizes(p *workload.Plan) (smallest, largest units.Size) {
	return p.StepSizes(func(s scenarios.Step) units.Size { return s.Size })
}
