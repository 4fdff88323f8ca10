package ncl

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// fullCredit is the credit of an item that has just arrived or been used. The least credit is evicted first.
func (n *node) fullCredit(d schemes.Data) float64 {
	if n.params.ReplaceOn == model.OnArrival && n.params.Replacement != model.GreedyDualSize {
		return n.host.Now().Seconds()
	}
	return n.inflation + 1/float64(max(1, d.Size))
}

// hit credits a cached item with an answer.
func (n *node) hit(d schemes.Data) {
	if !n.selected {
		n.incidental.Hit(d)
		return
	}
	ranksByArrival := n.params.ReplaceOn == model.OnArrival && n.params.Replacement == model.FIFO
	if h := n.holding(d.Item); h != nil && !ranksByArrival {
		h.credit = n.fullCredit(h.Data)
	}
}

// Section 5.4 has a traditional policy evict "when new data are available". With replace_on: arrival
// a push therefore always gets in, at each node on its way, and there is no exchange.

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
