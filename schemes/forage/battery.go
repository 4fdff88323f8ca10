package forage

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

// charge is the share of the battery that is left.
func (f *forager) charge() float64 {
	left, capacity := f.node.Battery()
	return float64(left) / float64(max(1, capacity))
}

// resting reports whether the node works only for its own user.
func (f *forager) resting() bool {
	if !f.tired && f.charge() < model.Exhausted {
		f.tired = true
		f.probeExhaustion()
	}
	return f.tired
}

// shows keeps a resting node's copies from its peers. Its own items may have no other holder.
func (f *forager) shows(d schemes.Data) (tag uint32, shown bool) {
	tag = uint32(f.cutoff(d.Item))
	shown = d.Item.Source() == f.node.ID() || !f.resting()
	schemes.Tell(f.node, check.Shown{Item: d.Item, Only: model.Cutoff(tag), Hidden: !shown})
	return tag, shown
}
