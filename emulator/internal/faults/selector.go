package faults

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/observe"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// selector is a fault's nodes and count.
type selector struct {
	candidates []schemes.NodeID
	role       schemes.Role
	// count is 0 for all that match.
	count int
}

func newSelector(trace *traces.Trace, spec string, count int) (selector, error) {
	s := selector{count: count}
	role, byRole := strings.CutPrefix(spec, "role:")
	switch {
	case byRole:
		s.role = schemes.Role(strings.TrimSpace(role))
	case spec == "random":
		s.count = max(1, count)
	case spec != "":
		ids, err := trace.Select(spec)
		if err != nil {
			return s, err
		}
		for _, id := range ids {
			s.candidates = append(s.candidates, schemes.NodeID(id))
		}
		if len(ids) == 0 {
			return s, fmt.Errorf("%q matches no node of the trace", spec)
		}
		return s, nil
	}
	for id := range trace.Names {
		s.candidates = append(s.candidates, schemes.NodeID(id))
	}
	return s, nil
}

// choose returns the nodes that the fault strikes now, in order.
func (s selector) choose(o *observe.Observer, r *rand.Rand, eligible func(schemes.NodeID) bool) []schemes.NodeID {
	nodes := slices.DeleteFunc(slices.Clone(s.candidates), func(node schemes.NodeID) bool {
		return !eligible(node) || (s.role != "" && !o.HasRole(node, s.role))
	})
	if s.count > 0 && s.count < len(nodes) {
		r.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
		nodes = nodes[:s.count]
		slices.Sort(nodes)
	}
	return nodes
}
