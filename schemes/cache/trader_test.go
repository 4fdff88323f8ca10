package cache

import (
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

func TestTrades(t *testing.T) {
	// For each byte, a is worth 1, b 2 and c 3. They leave 1 of the 10 bytes free.
	data := func(name rune, size schemes.Size) schemes.Data {
		return schemes.Data{Key: schemes.ItemID(name).Key(), Size: size}
	}
	for _, c := range []struct {
		name           string
		size, reserved schemes.Size
		worth, gain    float64
		want           string
	}{
		{"free room", 1, 0, 0.5, 0.5, "abcx"},
		{"the cheapest bytes go", 3, 0, 4, 4 - 1.5*2, "bcx"},
		{"within the margin", 3, 0, 3, 0, "abc"},
		{"all victims count", 7, 0, 14, 14 - 1.5*(2+8), "abc"},
		{"a large victim spares a small one", 5, 0, 13, 13 - 1.5*8, "acx"},
		{"reserved room takes the cheapest", 3, 3, 13, 13 - 1.5*8, "acx"},
		{"too large", 11, 0, 1000, 0, "abc"},
	} {
		store := &shelfStore{held: []schemes.Data{data('a', 2), data('b', 4), data('c', 3)}}
		worths := map[schemes.ItemID]float64{'a': 2, 'b': 8, 'c': 9, 'x': c.worth}
		trader := Trader{Store: store, Margin: 0.5, Worth: func(d schemes.Data) float64 { return worths[d.Item] }}
		trade, gains := trader.Plan(data('x', c.size), c.reserved)
		if gains {
			trader.Make(trade, data('x', c.size))
		}
		if trade.Gain != c.gain || store.String() != c.want {
			t.Errorf("%s: gains %v and leaves %s, want %v and %s", c.name, trade.Gain, store, c.gain, c.want)
		}
	}
}
