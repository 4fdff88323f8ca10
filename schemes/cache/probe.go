package cache

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// probe tells the witness of one call. It judges nothing, and is nil unless the run is audited.
type probe struct {
	node  schemes.Node
	store schemes.Store
	by    *instance
	// worths holds what the scheme has answered. Asking it again might change the run.
	worths map[schemes.Key]float64
}

func follow(node schemes.Node) { schemes.Follow(node, schemes.Rules{Name: "cache", New: newAuditor}) }

// probeOf serves the functions that are given no node. Only a store that names its node can be checked.
func probeOf(store schemes.Store) *probe {
	s, ok := store.(interface{ AuditedNode() schemes.Node })
	if !ok || s.AuditedNode() == nil {
		return nil
	}
	follow(s.AuditedNode())
	return &probe{node: s.AuditedNode(), store: store}
}

// witnessClassic asks only the engine's own node whether the run is audited, since a test's stand-in need have no Setup.
func witnessClassic(node schemes.Node, policy Policy) *instance {
	if _, isEngines := node.(schemes.Host); !isEngines || !schemes.Audited(node) {
		return nil
	}
	follow(node)
	return &instance{policy}
}

func (c *Classic) probe() *probe {
	if c.witnessed == nil {
		return nil
	}
	return &probe{node: c.node, store: c.node.Store(), by: c.witnessed}
}

// rate returns the data's worth, also on a nil probe.
func (p *probe) rate(worth Worth, d schemes.Data) float64 {
	w := worth(d)
	if p != nil {
		if p.worths == nil {
			p.worths = map[schemes.Key]float64{}
		}
		p.worths[d.Key] = w
	}
	return w
}

func (p *probe) shelf() shelf {
	s := shelf{free: p.store.Free(schemes.Cache)}
	for d := range p.store.All(schemes.Cache) {
		if schemes.OneBudget(p.store) && p.store.Areas(d.Key)&schemes.Transit != 0 {
			s.pinned = append(s.pinned, d.Key)
		} else {
			s.stock = append(s.stock, stocked{d.Key, d.Size, p.worths[d.Key]})
		}
	}
	return s
}

func (p *probe) cached() []schemes.Key { return keysOf(slices.Collect(p.store.All(schemes.Cache))) }

func (p *probe) holds(d schemes.Data) bool {
	return p.store.Areas(d.Key)&(schemes.Own|schemes.Cache) != 0
}

func keysOf(data []schemes.Data) (keys []schemes.Key) {
	for _, d := range data {
		keys = append(keys, d.Key)
	}
	return keys
}

func (p *probe) found(d schemes.Data, victims []schemes.Data, fits bool) {
	if p != nil {
		schemes.Tell(p.node, found{
			data: d, worth: p.worths[d.Key], by: p.by, now: p.node.Now(), needsRoom: !p.holds(d) && !Pinned(p.store, d.Key),
			shelf: p.shelf(), victims: keysOf(victims), fits: fits,
		})
	}
}

func (p *probe) hit(d schemes.Data) {
	if p != nil {
		schemes.Tell(p.node, used{d, p.by, p.node.Now()})
	}
}

func (p *probe) admitting(d schemes.Data) {
	if p != nil && p.holds(d) {
		p.hit(d)
	}
}

func (p *probe) planned(d schemes.Data, worth float64, reserved schemes.Size, margin float64, trade Trade, gains bool) {
	if p != nil {
		schemes.Tell(p.node, planned{
			data: stocked{d.Key, d.Size, worth}, pinned: Pinned(p.store, d.Key), reserved: reserved, margin: margin,
			shelf: p.shelf(), trade: Trade{slices.Clone(trade.Victims), trade.Gain}, gains: gains,
		})
	}
}

// The rest are called before the store changes, and return what is to be called after.

func (p *probe) replacing(d schemes.Data, victims []schemes.Data, fits bool) (done func()) {
	if p == nil {
		return func() {}
	}
	return p.changing(d, keysOf(victims), fits)
}

func (p *probe) changing(d schemes.Data, victims []schemes.Key, fits bool) (done func()) {
	if p == nil {
		return func() {}
	}
	f := changed{before: p.cached(), victims: slices.Clone(victims)}
	if fits && p.store.Areas(d.Key)&schemes.Own == 0 {
		f.added = []schemes.Key{d.Key}
	}
	return func() {
		f.after = p.cached()
		schemes.Tell(p.node, f)
	}
}

func (p *probe) clearing(room schemes.Size) (done func()) {
	if p == nil {
		return func() {}
	}
	f := cleared{room: room, capacity: p.store.Capacity(schemes.Cache), before: p.shelf()}
	return func() {
		for i, s := range f.before.stock {
			f.before.stock[i].worth = p.worths[s.key]
		}
		f.after = p.cached()
		schemes.Tell(p.node, f)
	}
}
