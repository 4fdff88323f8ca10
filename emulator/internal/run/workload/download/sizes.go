package download

import (
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func (d kind) ItemSizes(p *workload.Plan) (smallest, largest units.Size) {
	return p.StepSizes(func(s scenarios.Step) units.Size { return units.Size(d.packetsOf(s)) * d.PacketSize })
}
