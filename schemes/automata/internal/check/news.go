package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// word says that a node was in the set, or had left it, at a time on the hearer's clock.
type word struct {
	node schemes.NodeID
	left bool
	at   schemes.Time
}

// hear takes in a peer's role and its news.
func (w *judge) hear(c *conduct, peer schemes.NodeID, caching bool, news []model.Rumour) {
	now := w.audit.Clock(c.id)
	thoughtCaching := slices.ContainsFunc(c.news, func(old word) bool { return old.node == peer && !old.left })
	if caching || thoughtCaching {
		w.note(c, word{peer, !caching, now})
	}
	for _, r := range news {
		w.note(c, word{r.Node, r.Left, now.Add(-r.Age)})
	}
}

func (w *judge) note(c *conduct, fresh word) {
	if slices.ContainsFunc(c.news, func(old word) bool { return old.node == fresh.node && old.at >= fresh.at }) {
		return
	}
	c.news = slices.DeleteFunc(c.news, func(old word) bool { return old.node == fresh.node })
	c.news = slices.Insert(c.news, 0, fresh)
	slices.SortStableFunc(c.news, func(a, b word) int { return cmp.Compare(b.at, a.at) })
	c.news = c.news[:min(len(c.news), w.params.NewsSize)]
}

// currentNews is for when the node uses its news. What has expired then stays gone, even if the clock is set back.
func (w *judge) currentNews(c *conduct) []word {
	now := w.audit.Clock(c.id)
	c.news = slices.DeleteFunc(c.news, func(old word) bool { return now.Sub(old.at) > w.params.NewsLife() })
	return c.news
}

// checkNews checks that a node tells all its news but that of the peer, each with the next whole second above its age on arrival.
func (w *judge) checkNews(c *conduct, peer schemes.NodeID, told []model.Rumour) {
	arrival := w.audit.Clock(c.id).Add(w.audit.Setup().Latency)
	var due []model.Rumour
	for _, e := range w.currentNews(c) {
		if e.node != peer {
			seconds := max(0, arrival.Sub(e.at))/time.Second + 1
			due = append(due, model.Rumour{Node: e.node, Left: e.left, Age: seconds * time.Second})
		}
	}
	if !w.news.Holds(slices.Equal(told, due)) {
		w.news.Fail(c.id, "tells %s the news [%s], but has heard [%s]", w.audit.Name(peer), w.describeNews(told), w.describeNews(due))
	}
}

func (w *judge) describeNews(news []model.Rumour) string {
	var parts []string
	for _, r := range news {
		role := "caching"
		if r.Left {
			role = "left"
		}
		parts = append(parts, fmt.Sprintf("%s %s %v ago", w.audit.Name(r.Node), role, r.Age))
	}
	return strings.Join(parts, ", ")
}

// knownCachingNodes lists the caching nodes by the table, where the news does not say otherwise.
func (w *judge) knownCachingNodes(c *conduct) []schemes.NodeID {
	ids := c.cachingNeighbours()
	for _, e := range w.currentNews(c) {
		if e.left {
			ids = lists.Without(ids, e.node)
		} else {
			ids = lists.With(ids, e.node)
		}
	}
	return ids
}
