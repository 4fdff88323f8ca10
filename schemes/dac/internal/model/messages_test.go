package model

import (
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/wiretest"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

func TestMessagesSurviveTheWire(t *testing.T) {
	const lastNode = 1<<20 - 1
	d := Description{Item: schemes.NewItemID(lastNode, 1<<20), Packets: 256, PacketSize: 1 << 40, Patience: 1000 * time.Hour}
	wiretest.RoundTrip(t,
		&Requests{[]Request{{schemes.NewRequestID(lastNode, 1<<20), d, units.Never, true}, {ID: 1}}},
		&Table{d, []Row{{lastNode, 256, 255, wire.Round(1e-60), 1 << 60}, {Node: 1}}},
	)
}
