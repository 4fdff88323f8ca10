package observe

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// copies measures the cached copies for each live item, from the warm-up's end on.
type copies struct {
	items map[schemes.ItemID]item
	// Both are integrals over time, in seconds.
	copySeconds, itemSeconds float64
}

type item struct {
	name string
	data schemes.Data
}

// AddItem tells the observer of an item that exists from now on. Its size is that of one whole copy.
func (o *Observer) AddItem(name string, d schemes.Data) {
	o.copies.items[d.Item] = item{name, d}
	o.copies.itemSeconds += o.measured(o.now, d.Expires)
}

// KeyName returns the name of some data, for people.
func (o *Observer) KeyName(k schemes.Key) string {
	name := o.copies.items[k.Item].name
	if name == "" {
		name = fmt.Sprintf("item %s#%d", o.Name(k.Item.Source()), k.Item.Seq())
	}
	if judge, ok := o.judge.(interface{ PartName(schemes.Part) string }); ok && k.Part != 0 {
		return name + "/" + judge.PartName(k.Part)
	}
	if k.Part != 0 {
		return fmt.Sprintf("%s/%x", name, uint64(k.Part))
	}
	return name
}

// measured returns the seconds of [from, to) that lie in the measured part of the run.
func (o *Observer) measured(from, to schemes.Time) float64 {
	setup := &o.config.Setup
	return max(0, min(to, schemes.Time(setup.Length))-max(from, setup.Warmup)).Seconds()
}

// cachedBytes returns the part of a whole copy that a holding stands for, in bytes.
func (o *Observer) cachedBytes(h holding) (part, whole schemes.Size) {
	whole = max(1, o.copies.items[h.data.Item].data.Size)
	if h.data.Part == 0 {
		return whole, whole
	}
	return min(h.data.Size, whole), whole
}

// creditCopy counts a holding from its last change until now.
func (o *Observer) creditCopy(h holding) {
	if h.areas&schemes.Cache != 0 {
		part, whole := o.cachedBytes(h)
		o.copies.copySeconds += float64(float64(part) / float64(whole) * o.measured(h.since, min(o.now, h.data.Expires)))
	}
}

func (o *Observer) copiesMean() schemes.Metric {
	for i := range o.nodes {
		holdings := o.nodes[i].holdings
		for _, k := range slices.SortedFunc(maps.Keys(holdings), compareKeys) {
			o.creditCopy(holdings[k])
		}
	}
	return schemes.Ratio("copies_mean", o.copies.copySeconds, o.copies.itemSeconds)
}

func (o *Observer) copiesNow() schemes.Metric {
	// Whole numbers, so that the maps' order cannot show in the sum.
	const scale = 1 << 20
	copies, items := int64(0), 0
	for i := range o.nodes {
		for _, h := range o.nodes[i].holdings {
			if h.areas&schemes.Cache == 0 || h.data.Expires <= o.now {
				continue
			}
			copies += scale
			if h.data.Part != 0 {
				part, whole := o.cachedBytes(h)
				copies -= int64((1 - float64(part)/float64(whole)) * scale)
			}
		}
	}
	for _, it := range o.copies.items {
		if it.data.Expires > o.now {
			items++
		}
	}
	return schemes.Ratio("copies", float64(copies)/scale, items)
}
