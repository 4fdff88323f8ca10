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
	data []schemes.Data
	// fragments has as each one's size the bytes that have arrived.
	fragments []schemes.Data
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
	if c, used, limit := o.checks.cache, o.used(n, n.cache), o.config.Network.Nodes[node].Cache; f.Areas&schemes.Cache != 0 && !c.Holds(used <= limit) {
		c.Fail(node, "overfilled its cache with %s: %d of %d bytes", o.KeyName(f.Data.Key), used, limit)
	}
	if f.Areas&^before.areas&schemes.Transit != 0 {
		o.storage.carried++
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
	o.creditStorage(before)
	o.restocked(n, d.Key, areas != 0)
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
	o.trackHolding(node, d.Item, before.areas, areas)
	o.judge.Stored(node, d, before.areas, areas)
	o.monitor.Stored(node, d, before.areas, areas)
	o.audit.each(func(w schemes.Witness) { w.Stored(node, d, before.areas, areas) })
}

func (n *nodeState) count(h holding, sign schemes.Size) {
	if h.areas&schemes.Cache != 0 {
		n.cache += sign * h.data.Size
	}
	if h.areas&schemes.Transit != 0 {
		n.transit += sign * h.data.Size
	}
	if h.areas == schemes.Cache|schemes.Transit {
		n.twice += sign * h.data.Size
	}
}

// used returns what counts against the size of an area that holds so many bytes.
func (o *Observer) used(n *nodeState, area schemes.Size) schemes.Size {
	if o.config.Network.OneBudget {
		return n.cache + n.transit - n.twice
	}
	return area
}

func (o *Observer) fragment(node schemes.NodeID, f actors.Fragment) {
	n := o.node(node)
	before := n.fragments[f.Key]
	n.transit += f.Bytes - before.data.Size
	o.creditStorage(before)
	if f.Bytes == 0 {
		delete(n.fragments, f.Key)
		return
	}
	i := slices.IndexFunc(o.hand.fragments, func(d schemes.Data) bool { return d.Key == f.Key && d.Size == f.Bytes })
	if c := o.checks.custody; !c.Holds(i >= 0) {
		c.Fail(node, "kept %d bytes of %s, which it did not receive", f.Bytes, o.KeyName(f.Key))
		return
	}
	if n.fragments == nil {
		n.fragments = map[schemes.Key]holding{}
	}
	n.fragments[f.Key] = holding{o.hand.fragments[i], schemes.Transit, o.now}
	o.storage.carried++
	o.checkTransit(node, f.Key)
}

// PartlyReceived returns the bytes that interrupted transfers have left a node of an item's parts.
func (o *Observer) PartlyReceived(node schemes.NodeID, item schemes.ItemID) (sum schemes.Size) {
	for k, f := range o.node(node).fragments {
		if k.Item == item {
			sum += f.data.Size
		}
	}
	return sum
}

func (o *Observer) checkTransit(node schemes.NodeID, k schemes.Key) {
	n := o.node(node)
	n.transitPeak = max(n.transitPeak, n.transit)
	if c, used, limit := o.checks.transit, o.used(n, n.transit), o.config.Network.Nodes[node].Transit; !c.Holds(used <= limit) {
		c.Fail(node, "overfilled its transit area with %s: %d of %d bytes", o.KeyName(k), used, limit)
	}
}

// assemble works out, apart from the node's radio, whether a bulk frame completes some data.
func (o *Observer) assemble(node schemes.NodeID, load actors.Load, payload schemes.Size) (whole bool) {
	n, d := o.node(node), load.Data
	if load.Offset > n.fragments[d.Key].data.Size && n.holdings[d.Key].areas == 0 {
		return false
	}
	if reached := load.Offset + payload; reached < d.Size {
		o.hand.fragments = append(o.hand.fragments, schemes.Data{Key: d.Key, Size: reached, Expires: d.Expires})
		return false
	}
	o.hand.data = append(o.hand.data, d)
	return d.Expires > o.Clock(node)
}
