package faults

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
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

func roleOf(nodes string) (role schemes.Role, byRole bool) {
	name, byRole := strings.CutPrefix(strings.TrimSpace(nodes), "role:")
	return schemes.Role(strings.TrimSpace(name)), byRole
}

func newSelector(trace *traces.Trace, spec string, count int) (selector, error) {
	s := selector{count: count}
	role, byRole := roleOf(spec)
	switch {
	case byRole && role == "":
		return s, fmt.Errorf("%q names no role", spec)
	case byRole:
		s.role = role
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
