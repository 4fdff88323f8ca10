package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// Excuse implements [schemes.Excuser].
func (w auditor) Excuse(wish schemes.Wish) string {
	asker, source := w.nodes[wish.Node].roster, w.nodes[wish.Item.Source()].roster
	common := slices.DeleteFunc(slices.Clone(asker), func(s model.Seat) bool { return !source.Lists(s.Location) })
	alive := slices.ContainsFunc(common.Centrals(), w.audit.Running)
	switch {
	case asker == nil || source == nil:
		return ""
	case len(common) == 0 && w.params.Selection == model.Distributed && !w.params.Correction:
		return "no location in common, without correction"
	case len(common) > 0 && !alive && !w.isWatched(asker):
		return "every location is lost"
	case slices.ContainsFunc(w.nodes, (*conduct).resting):
		return "a node was resting"
	case w.unanswered[wish.ID]:
		return "a caching node chose not to answer"
	case w.unsettled >= w.made[wish.Item]:
		return "a central node changed after the item was made"
	}
	return ""
}

// isWatched reports whether a running node is the backup of one of the seats.
func (n *network) isWatched(r model.Roster) bool {
	return slices.ContainsFunc(n.nodes, func(c *conduct) bool {
		return slices.ContainsFunc(c.watches, func(w *watch) bool { return r.Has(w.Seat) })
	})
}
