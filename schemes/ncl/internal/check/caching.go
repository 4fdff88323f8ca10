package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// Caching is a rule for the replies that pass a node.
type Caching uint8

// The baselines' rules, and that of ncl, which is [RandomCache] until selection and then [NoCache].
const (
	NoCache Caching = iota
	RandomCache
	CacheData
	BundleCache
	Incidental
)

// BaselineCaches is the name of the baselines' check.
const BaselineCaches = "ncl/baseline-caches"

// Rules check that a node caches and evicts by the rule.
func (rule Caching) Rules() schemes.Rules {
	name := BaselineCaches
	if rule == Incidental {
		name = "ncl/evicts"
	}
	return schemes.Rules{Name: name, New: func(a schemes.Audit) schemes.Witness {
		return &cacheAuditor{audit: a, rule: rule, caches: a.Check(name), nodes: make([]cacher, a.Setup().Nodes)}
	}}
}

type cacheAuditor struct {
	schemes.BaseWitness
	audit  schemes.Audit
	rule   Caching
	caches schemes.Check
	nodes  []cacher
}

// cacher is what one instance of a scheme ranks its items by.
type cacher struct {
	selected bool
	demands  cache.Demands
	// used has the least recently used item first. What a crash has left counts as never used.
	used []schemes.ItemID
}

func (c *cacher) use(item schemes.ItemID) { c.used = append(lists.Without(c.used, item), item) }

func (w *cacheAuditor) Crashed(node schemes.NodeID) { w.nodes[node] = cacher{} }

func (w *cacheAuditor) Stored(node schemes.NodeID, d schemes.Data, _, after schemes.Area) {
	if w.rule == NoCache && !w.caches.Holds(after&schemes.Cache == 0) {
		w.caches.Fail(node, "caches %s", w.audit.KeyName(d.Key))
	}
}

func (w *cacheAuditor) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Chosen:
		w.nodes[node].selected = true
	case Heard:
		w.nodes[node].demands.Add(f.Query.Item, w.audit.Clock(node))
	case Answered:
		w.nodes[node].use(f.Item)
	case Passed:
		w.passed(node, f)
	case Ranks:
		w.checkRanks(node, f)
	}
}

// worth ranks the items for a reply that the node is to cache if it can. It is nil for any other.
func (c *cacher) worth(rule Caching, f *Passed) func(schemes.Data) float64 {
	byRecency := rule == RandomCache || (rule == Incidental && !c.selected)
	switch {
	case f.Reply.Areas&schemes.Own != 0: // it takes no room in the cache
	case byRecency && f.Requested:
		return func(d schemes.Data) float64 {
			if d.Key == f.Reply.Key {
				return math.Inf(1)
			}
			return float64(slices.Index(c.used, d.Item))
		}
	case rule == CacheData && c.demands.Of(f.Reply.Item).Count > 0:
		return c.demands.Popularity
	case rule == BundleCache:
		return func(d schemes.Data) float64 {
			return c.demands.Popularity(d) * max(model.LeastSaving, 1-f.Weights.to(d.Item.Source()))
		}
	}
	return nil
}

func (w *cacheAuditor) passed(node schemes.NodeID, f Passed) {
	c := &w.nodes[node]
	want := f.Before.ids()
	if worth := c.worth(w.rule, &f); worth != nil {
		victims, fits := f.Before.victims(f.Reply, worth)
		want = slices.DeleteFunc(want, func(item schemes.ItemID) bool { return slices.Contains(victims, item) })
		if fits {
			want = lists.With(want, f.Reply.Item)
			c.use(f.Reply.Item)
		}
	}
	c.used = slices.DeleteFunc(c.used, func(item schemes.ItemID) bool { return !slices.Contains(want, item) })
	slices.Sort(want)
	if !w.caches.Holds(slices.Equal(f.After.ids(), want)) {
		w.caches.Fail(node, "caches %v after a reply with %s has passed, where its rule gives %v",
			w.names(f.After.ids()), w.audit.KeyName(f.Reply.Key), w.names(want))
	}
}

func (w *cacheAuditor) checkRanks(node schemes.NodeID, ranks Ranks) {
	used := w.nodes[node].used
	for i, b := range ranks[1:] {
		a := ranks[i]
		agree := cmp.Compare(a.Worth, b.Worth) == cmp.Compare(slices.Index(used, a.Item), slices.Index(used, b.Item))
		expired := !w.audit.Live(node, min(a.Expires, b.Expires))
		if !w.caches.Holds(agree || expired) {
			w.caches.Fail(node, "is mistaken about which of %s and %s it has used last", w.audit.KeyName(a.Key), w.audit.KeyName(b.Key))
		}
	}
}

func (w *cacheAuditor) names(items []schemes.ItemID) (names []string) {
	for _, item := range items {
		names = append(names, w.audit.KeyName(item.Key()))
	}
	return names
}
