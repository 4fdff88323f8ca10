package explain

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/sequence"
	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// maxListed bounds the nodes and the copies that the summary names.
const maxListed = 8

func clock(t schemes.Time) string {
	return schemes.Time(time.Duration(t).Round(time.Millisecond)).String()
}

func list(nodes []string) string {
	if len(nodes) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(nodes[:maxListed], ", "), len(nodes)-maxListed)
	}
	return strings.Join(nodes, ", ")
}

// Text returns the story: the request, its events, and how it ended. Run is the replay's result.
func (s *Story) Text(name string, run *result.Run) []byte {
	return fmt.Appendf(nil, "%s\n\n%s\n%s\n", strings.Join(s.opening(name), "\n"), sequence.Log(s.rows), strings.Join(s.ending(run), "\n"))
}

// SVG returns the story as a sequence diagram.
func (s *Story) SVG(name string, run *result.Run) []byte {
	return sequence.Diagram{Title: append(s.opening(name), s.ending(run)...), Nodes: []string{s.request.Node}, Rows: s.rows}.SVG()
}

func (s *Story) opening(run string) []string {
	r := s.request
	lines := []string{fmt.Sprintf("Request %s of run %s: %s, from node %s, is due at node %s between %s and %s.",
		r.Name, run, s.item, s.source, r.Node, clock(r.Created), clock(r.Deadline))}
	if len(s.holders) > 0 {
		lines = append(lines, fmt.Sprintf("Before it was made, %s held some or all of the item: %s.", words.Count(len(s.holders), "node"), list(s.holders)))
	}
	if len(s.faults) > 0 {
		lines = append(lines, fmt.Sprintf("Faults on all nodes in that time: %s.", list(slices.Compact(slices.Sorted(slices.Values(s.faults))))))
	}
	return lines
}

func (s *Story) ending(run *result.Run) []string {
	r := s.request
	switch {
	case r.Answered != units.Never:
		return s.answer()
	case run.Failed() && run.Violations[0].At < r.Deadline:
		return []string{fmt.Sprintf("Not answered: the run failed before the deadline: %v.", run.Violations[0])}
	case !r.Possible:
		return append([]string{fmt.Sprintf("Not answered, and no scheme could have: no chain of contacts leads from node %s to node %s in time.", s.source, r.Node)},
			s.stops()...)
	}
	return append([]string{"Not answered, though flooding the item from its source could have brought it in time."}, s.stops()...)
}

func (s *Story) answer() []string {
	r := s.request
	if r.Answered == r.Created {
		return []string{fmt.Sprintf("Answered at once: node %s had the item.", r.Node)}
	}
	when := fmt.Sprintf("Answered at %s, after %s", clock(r.Answered), clock(r.Answered-r.Created))
	path := s.bringing.path(s.bringing.last)
	if len(path) == 0 {
		return []string{when + "."}
	}
	lines := []string{fmt.Sprintf("%s, by node %s.", when, path[0])}
	if asked := s.asking.path(path[0]); len(asked) > 1 && s.asking.at(path[0]).served {
		lines = append(lines, "The request went "+arrows(asked)+".")
	} else if r.ID != 0 {
		lines = append(lines, fmt.Sprintf("Node %s was not answering this request: it had the item on its way for another reason.", path[0]))
	}
	return append(lines, "The data that completed it came "+arrows(append(path, r.Node))+".")
}

// stops says where an unanswered request and its data ended.
func (s *Story) stops() []string {
	var lines, servers []string
	for _, st := range s.asking.stops {
		if st.served && st.from != "" {
			servers = append(servers, st.node)
		}
	}
	switch reached := words.Count(len(s.asking.stops)-1, "other node"); {
	case len(s.asking.stops) == 0:
	case len(servers) == 0:
		lines = append(lines, fmt.Sprintf("The request reached %s, and none that had the item. It stopped", reached))
		lines = append(lines, s.asking.ends("a node that had the item", "")...)
	case len(s.bringing.stops) == 0:
		lines = append(lines, fmt.Sprintf("The request reached %s. Of those, %s had the item, but offered it to nobody:", reached, list(servers)))
		for _, node := range servers[:min(len(servers), maxListed)] {
			lines = append(lines, "  "+s.asking.fate(s.asking.at(node), "another node that had the item"))
		}
	default:
		lines = append(lines, fmt.Sprintf("The request reached %s. Of those, %s had the item.", reached, list(servers)))
	}
	if s.bringing.last != "" {
		lines = append(lines, fmt.Sprintf("Node %s received some of the item, last from node %s, but not all that it needed.", s.request.Node, s.bringing.last))
	}
	if ends := s.bringing.ends("node "+s.request.Node, s.request.Node); len(ends) > 0 {
		lines = append(append(lines, "The data stopped"), ends...)
	}
	return lines
}

// ends tells of the stops from which the trail led no further, or failed to reach its goal.
func (t *trail) ends(goal, goalNode string) []string {
	var lines []string
	for _, st := range t.stops {
		onward := slices.ContainsFunc(t.stops, func(next *stop) bool { return next.from == st.node && next.node != goalNode })
		if st.node != goalNode && (!onward || st.failed[goalNode] || st.sending[goalNode]) {
			lines = append(lines, "  "+t.fate(st, goal))
		}
	}
	if more := len(lines) - maxListed; more > 0 {
		lines = append(lines[:maxListed], "  and at "+words.Count(more, "more node"))
	}
	return lines
}
