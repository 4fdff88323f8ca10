package observe

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/schemes"
)

type holding struct {
	data  schemes.Data
	areas schemes.Area
	// since is when the holding last changed.
	since schemes.Time
}

// hand is what the node being followed has at this instant, beside its store.
type hand struct {
	data      []schemes.Data
	fragments []actors.Fragment
}

func (h *hand) clear() { h.data, h.fragments = h.data[:0], h.fragments[:0] }

func (h *hand) has(d schemes.Data) bool {
	for _, other := range slices.Backward(h.data) {
		if sameData(other, d) {
			return true
		}
	}
	return false
}

func sameData(a, b schemes.Data) bool {
	return a.Key == b.Key && a.Size == b.Size && a.Created == b.Created && a.Expires == b.Expires && bytes.Equal(a.Body, b.Body)
}

func compareKeys(a, b schemes.Key) int {
	return cmp.Or(cmp.Compare(a.Item, b.Item), cmp.Compare(a.Part, b.Part))
}

// Holds implements [schemes.World].
func (o *Observer) Holds(node schemes.NodeID, k schemes.Key) schemes.Area {
	if h, ok := o.node(node).holdings[k]; ok && h.data.Expires > o.Clock(node) {
		return h.areas
	}
	return 0
}

// checkCustody checks that a node made, received or derived some data. Held is what its store has under that key.
func (o *Observer) checkCustody(node schemes.NodeID, held holding, d schemes.Data, verb string) {
	ok := (held.areas != 0 && sameData(held.data, d)) || o.hand.has(d) || o.judge.Derives(node, d)
	if c := o.checks.custody; !c.Holds(ok) {
		c.Fail(node, "%s %s, which it did not make, receive or derive, or no longer had", verb, o.KeyName(d.Key))
	}
}

func (o *Observer) holding(node schemes.NodeID, f *actors.Holding) {
	n := o.node(node)
	before := n.holdings[f.Data.Key]
	if f.Areas == 0 {
		o.hand.data = append(o.hand.data, before.data) // it may be on its way to another area
	} else {
		o.checkCustody(node, before, f.Data, "stored")
	}
	o.setHolding(node, before, f.Data, f.Areas)
	if node == schemes.Administrator {
		return
	}
	if c, limit := o.checks.cache, o.config.Caches[node]; f.Areas&schemes.Cache != 0 && !c.Holds(n.cache <= limit) {
		c.Fail(node, "overfilled its cache with %s: %d of %d bytes", o.KeyName(f.Data.Key), n.cache, limit)
	}
	if f.Areas&schemes.Transit != 0 {
		o.checkTransit(node, f.Data.Key)
	}
}

func (o *Observer) setHolding(node schemes.NodeID, before holding, d schemes.Data, areas schemes.Area) {
	n, after := o.node(node), holding{d, areas, o.now}
	n.count(before, -1)
	n.count(after, +1)
	o.creditCopy(before)
	n.cachePeak = max(n.cachePeak, n.cache)
	if areas == 0 {
		delete(n.holdings, d.Key)
	} else {
		if n.holdings == nil {
			n.holdings = map[schemes.Key]holding{}
		}
		n.holdings[d.Key] = after
	}
	if o.config.Record != nil {
		o.record(Entry{Kind: Stored, Node: node, Data: &schemes.Data{Key: d.Key, Size: d.Size, Created: d.Created, Expires: d.Expires}, Areas: areas})
	}
	o.judge.Stored(node, d, before.areas, areas)
	o.monitor.Stored(node, d, before.areas, areas)
}

func (n *nodeState) count(h holding, sign schemes.Size) {
	if h.areas&schemes.Cache != 0 {
		n.cache += sign * h.data.Size
	}
	if h.areas&schemes.Transit != 0 {
		n.transit += sign * h.data.Size
	}
}

func (o *Observer) fragment(node schemes.NodeID, f actors.Fragment) {
	n := o.node(node)
	n.transit += f.Bytes - n.fragments[f.Key]
	if f.Bytes == 0 {
		delete(n.fragments, f.Key)
		return
	}
	if c := o.checks.custody; !c.Holds(slices.Contains(o.hand.fragments, f)) {
		c.Fail(node, "kept %d bytes of %s, which it did not receive", f.Bytes, o.KeyName(f.Key))
	}
	if n.fragments == nil {
		n.fragments = map[schemes.Key]schemes.Size{}
	}
	n.fragments[f.Key] = f.Bytes
	o.checkTransit(node, f.Key)
}

func (o *Observer) checkTransit(node schemes.NodeID, k schemes.Key) {
	n := o.node(node)
	n.transitPeak = max(n.transitPeak, n.transit)
	if c := o.checks.transit; !c.Holds(n.transit <= o.config.Transit) {
		c.Fail(node, "overfilled its transit area with %s: %d of %d bytes", o.KeyName(k), n.transit, o.config.Transit)
	}
}

// assemble works out, apart from the node's radio, whether a bulk frame completes some data.
func (o *Observer) assemble(node schemes.NodeID, load actors.Load, payload schemes.Size) (whole bool) {
	n, d := o.node(node), load.Data
	if load.Offset > n.fragments[d.Key] && n.holdings[d.Key].areas == 0 {
		return false
	}
	if reached := load.Offset + payload; reached < d.Size {
		o.hand.fragments = append(o.hand.fragments, actors.Fragment{Key: d.Key, Bytes: reached})
		return false
	}
	o.hand.data = append(o.hand.data, d)
	return d.Expires > o.Clock(node)
}
