package fetch

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

type (
	// awaiting is the fact that a node's user waits for data, and looking that the node's time has come to look for it.
	awaiting struct {
		key   schemes.Key
		until schemes.Time
	}
	looking struct{ key schemes.Key }
)

type wanting struct {
	node schemes.NodeID
	key  schemes.Key
}

func (w wanting) obligation() schemes.Obligation {
	return schemes.Obligation{Node: w.node, Peer: schemes.Nobody, About: uint64(w.key.Item) ^ uint64(w.key.Part)}
}

type vigil struct {
	until  schemes.Time
	period time.Duration
}

func (w *witness) beginWait(who wanting, until schemes.Time) {
	if w.vigils[who.node] == nil {
		w.vigils[who.node] = map[schemes.Key]vigil{}
	}
	until = max(until, w.vigils[who.node][who.key].until)
	v := vigil{until, max(patience, until.Sub(w.audit.Clock(who.node))/looks)}
	w.vigils[who.node][who.key] = v
	w.looks.Owe(who.obligation(), v.period)
	w.reviews.Owe(itself(who.node), 0)
}

func (w *witness) endWait(who wanting) {
	delete(w.vigils[who.node], who.key)
	w.looks.Met(who.obligation())
}

func (w *witness) looked(who wanting) {
	v, waits := w.vigils[who.node][who.key]
	switch {
	case !w.waits.Holds(waits):
		w.waits.Fail(who.node, "looks for %s, for which its user does not wait", w.audit.KeyName(who.key))
	case w.audit.Clock(who.node) >= v.until:
		w.endWait(who)
	default:
		w.looks.Owe(who.obligation(), v.period)
		if !slices.ContainsFunc(w.open[who.node], func(a asking) bool { return a.Key == who.key }) {
			w.refreshes.Owe(itself(who.node), 0)
		}
	}
}
