package dac

import "testing"

func TestAnEmptyPoolRefusesTheZeroPacket(t *testing.T) {
	var p pool
	if p.innovative(packet(0, 0)) || !p.innovative(packet(0, 3)) {
		t.Error("only a packet with a coefficient is innovative to an empty pool")
	}
}
