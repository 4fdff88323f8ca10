package explain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// trail is the tree of nodes that something has reached, each under the node that first brought it.
type trail struct {
	stops  []*stop
	byNode map[string]*stop
	// last is the node that last brought the requester some of the item.
	last string
}

// stop is a node of a trail, and what happened to it from then on.
type stop struct {
	// from is empty where the trail starts.
	node, from string
	since      schemes.Time
	// kept is false while the node has only seen an offer, which it may yet decline.
	kept bool
	// served is whether it had some of the item to answer from, and whole whether all of it.
	served, whole bool
	// down and dropped are when it crashed and when it gave up the item, or never.
	down, dropped schemes.Time
	// goals counts those of its contacts that could have ended the trail.
	contacts, goals              int
	lost, damaged, declined, cut int
	// sending holds the peers that have asked it for the data, and are still waiting.
	sending map[string]bool
	// failed holds the peers with which something was lost, declined or cut short.
	failed map[string]bool
}

func (st *stop) meet(goal bool) {
	if st.down == units.Never && st.dropped == units.Never {
		st.contacts++
		if goal {
			st.goals++
		}
	}
}

func (t *trail) at(node string) *stop { return t.byNode[node] }

func (t *trail) add(node, from string, at schemes.Time) *stop {
	if t.byNode == nil {
		t.byNode = map[string]*stop{}
	}
	st := &stop{node: node, from: from, since: at, kept: from == "", down: units.Never, dropped: units.Never}
	st.sending, st.failed = map[string]bool{}, map[string]bool{}
	t.stops, t.byNode[node] = append(t.stops, st), st
	return st
}

// interrupt ends a transfer, if one is under way.
func (t *trail) interrupt(giver, taker string) {
	if st := t.at(giver); st != nil && st.sending[taker] {
		st.cut, st.failed[taker] = st.cut+1, true
		delete(st.sending, taker)
	}
}

func (t *trail) isEnd(st *stop) bool {
	return !slices.ContainsFunc(t.stops, func(next *stop) bool { return next.from == st.node })
}

// takeBack removes a node that has declined what it was offered.
func (t *trail) takeBack(node, from string) {
	if st := t.at(node); st != nil && st.from == from && !st.kept && t.isEnd(st) {
		t.stops = slices.DeleteFunc(t.stops, func(other *stop) bool { return other == st })
		delete(t.byNode, node)
	}
}

// path lists the nodes from the trail's start to one that it has reached.
func (t *trail) path(node string) []string {
	var path []string
	for st := t.at(node); st != nil; st = t.at(st.from) {
		path = append(path, st.node)
	}
	slices.Reverse(path)
	return path
}

func arrows(path []string) string { return strings.Join(path, " -> ") }

// fate says what became of a copy at a stop. The goal names the nodes that would have ended the trail.
func (t *trail) fate(st *stop, goal string) string {
	facts := []string{fmt.Sprintf("it had %s, %s with %s", words.Count(st.contacts, "contact"), orNone(st.goals), goal)}
	if st.contacts == 0 {
		facts[0] = "it met nobody"
	}
	for _, event := range []struct {
		count      int
		noun, verb string
	}{{st.declined, "offer", "declined"}, {st.lost, "frame", "lost"}, {st.cut, "transfer", "cut short"}} {
		if event.count > 0 {
			facts = append(facts, words.Count(event.count, event.noun)+" "+event.verb)
		}
	}
	if len(st.sending) > 0 {
		facts = append(facts, "the deadline came while it was sending to "+list(slices.Sorted(maps.Keys(st.sending))))
	}
	if st.damaged > 0 {
		facts = append(facts, words.Count(st.damaged, "frame")+" damaged, about this request or not")
	}
	switch {
	case st.down != units.Never && st.down <= st.dropped:
		facts = append(facts, "it went down at "+clock(st.down))
	case st.dropped != units.Never:
		facts = append(facts, "it dropped the item at "+clock(st.dropped))
	}
	way := ""
	if st.from != "" {
		way = " (" + arrows(t.path(st.node)) + ")"
	}
	return fmt.Sprintf("at node %s%s: from %s on, %s", st.node, way, clock(st.since), strings.Join(facts, "; "))
}

func orNone(n int) string {
	if n == 0 {
		return "none"
	}
	return fmt.Sprint(n)
}
