package dac

import (
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

func TestAnEmptyPoolRefusesTheZeroPacket(t *testing.T) {
	packet := func(coefficients ...byte) schemes.Data {
		return schemes.NewPacket(1, 1, append(coefficients, make([]byte, schemes.PacketPayload)...))
	}
	var p pool
	if p.innovative(packet(0, 0)) || !p.innovative(packet(0, 3)) {
		t.Error("only a packet with a coefficient is innovative to an empty pool")
	}
}
