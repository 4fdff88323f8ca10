package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// tableRecord holds the neighbours that a node has listed and those that it should have, the one met longest ago first.
type tableRecord struct{ listed, due []schemes.NodeID }

func (w *judge) enter(c *conduct, peer schemes.NodeID) {
	c.due = append(lists.Without(c.due, peer), peer)
	if len(c.due) > w.params.TableSize {
		c.due = c.due[1:]
	}
}

func (w *judge) checkTable(node schemes.NodeID, c *conduct) {
	missing := slices.ContainsFunc(c.due, func(id schemes.NodeID) bool { return !slices.Contains(c.listed, id) })
	if !w.table.Holds(!missing && len(c.listed) == len(c.due)) {
		w.table.Fail(node, "has other neighbours in its table than those that it has met last")
	}
}

// checkNews checks that a node with room for all news passes on that of the caching nodes that have lately reported to it.
func (w *judge) checkNews(node, peer schemes.NodeID, news []model.Rumour) {
	if w.params.NewsSize < len(w.nodes) || !w.audit.Steady(node) {
		return
	}
	for _, p := range w.nodes[node].peers {
		fresh := w.audit.Now().Sub(p.reportedAt)/time.Duration(w.params.Memory) < w.params.Interval
		if p.caching && fresh && p.id != peer && !w.news.Holds(slices.ContainsFunc(news, func(r model.Rumour) bool { return r.Node == p.id })) {
			w.news.Fail(node, "does not pass on the news of the caching node %s", w.audit.Name(p.id))
		}
	}
}
