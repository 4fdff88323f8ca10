package model

import (
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/wiretest"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

func TestMessagesSurviveTheWire(t *testing.T) {
	const lastNode = 1<<20 - 1
	wiretest.RoundTrip(t,
		&Enquiry{},
		&Enquiry{wire.Ints[schemes.NodeID]{0, lastNode}},
		&Acquaintance{[]FamiliarSet{{Of: lastNode}, {3, wire.Ints[schemes.NodeID]{1, 200}}}},
	)
}
