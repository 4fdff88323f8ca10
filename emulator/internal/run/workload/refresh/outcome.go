package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// Fact implements [schemes.Monitor].
func (r *refreshPlayer) Fact(node schemes.NodeID, fact schemes.Fact) {
	if p, ok := fact.(schemes.Parent); ok && r.byID[p.Item] != nil {
		f := r.byID[p.Item]
		f.holder(node).parent = f.holders[p.Node]
	}
}

// Diagnose implements [observe.Diagnoser].
func (r *refreshPlayer) Diagnose(p *observe.Pending) result.Outcome {
	h := r.byID[p.Key.Item].holder(p.Node)
	_, wanted := p.Key.Part.Versions()
	switch {
	case !h.held || !slices.ContainsFunc(h.due, func(due dueRefresh) bool { return due.Pending == p }):
		return result.Dropped
	case p.Underway(), h.parent != nil && h.parent.version() >= wanted:
		return result.Late
	case h.parent != nil:
		return result.AboveParent
	}
	return result.NoHolder
}
