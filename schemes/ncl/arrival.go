package ncl

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
)

// Section 5.4 has a traditional policy evict "when new data are available". With replace_on: arrival
// a push therefore always gets in, at each node on its way, and there is no exchange.

// fullCredit is the credit of an item that has just arrived or been used.
func (n *node) fullCredit(d schemes.Data) float64 {
	if n.params.ReplaceOn == onArrival && n.params.Replacement != greedyDualSize {
		return n.host.Now().Seconds()
	}
	return n.inflation + 1/float64(max(1, d.Size))
}

// used credits a cached item with an answer.
func (n *node) used(h *holding) {
	if n.params.ReplaceOn != onArrival || n.params.Replacement != fifo {
		h.credit = n.fullCredit(h.Data)
	}
}

// displaced returns what a pushed item would evict, and whether that makes room for it.
func (n *node) displaced(d schemes.Data) (victims []schemes.Data, fits bool) {
	return cache.Victims(n.store, d, func(other schemes.Data) float64 {
		if h := n.holding(other.Item); h != nil {
			return h.credit
		}
		return math.Inf(1)
	})
}

func (n *node) evictFor(d schemes.Data) {
	victims, _ := n.displaced(d)
	for _, v := range victims {
		h := n.holding(v.Item)
		n.inflation = max(n.inflation, h.credit)
		n.drop(h)
	}
}
