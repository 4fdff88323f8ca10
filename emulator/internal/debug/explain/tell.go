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
	held := func(nodes []string, what string) {
		if len(nodes) > 0 {
			lines = append(lines, fmt.Sprintf("Before it was made, %s held %s: %s.", words.Count(len(nodes), "node"), what, list(nodes)))
		}
	}
	switch s.workload {
	case schemes.Download:
		held(s.holders, "as many packets as the item has")
		held(s.partHolders, "only a part of it")
	case schemes.Refresh:
		held(s.holders, "a version of the item, or an update")
	default:
		held(s.holders, "the item")
	}
	if len(s.faults) > 0 {
		lines = append(lines, fmt.Sprintf("Faults on all nodes in that time: %s.", list(slices.Compact(slices.Sorted(slices.Values(s.faults))))))
	}
	return lines
}

// ending goes by the replay's own request, since a folder of the first release has no outcomes.
func (s *Story) ending(run *result.Run) []string {
	r := s.request
	if i := slices.IndexFunc(run.Requests, func(q result.Request) bool { return q.Name == r.Name && q.Created == r.Created }); i >= 0 {
		r = run.Requests[i]
	}
	if r.Outcome == "" {
		return []string{fmt.Sprintf("Not answered: the run failed before the deadline: %v.", run.Violations[0])}
	}
	_, clause := words.Outcome(r.Outcome, s.workload)
	lines := []string{fmt.Sprintf("Outcome %s: %s.", r.Outcome, clause)}
	if r.Outcome.Answered() {
		return append(lines, s.answer(r)...)
	}
	return slices.Concat(lines, []string{s.chance(r)}, s.stops())
}

// chance says what could have answered an unanswered request.
func (s *Story) chance(r result.Request) string {
	switch {
	case !r.Possible:
		return "Not answered, and no scheme could have."
	case r.Outcome == result.MetNobody:
		return fmt.Sprintf("Not answered. Only a copy that had come to node %s before the request could have helped.", r.Node)
	case s.workload == schemes.Download:
		return "Not answered, though it lies within the bound."
	case s.workload != schemes.Queries:
		return "Not answered, though flooding the item from its source could have brought it in time."
	case r.FetchPossible:
		return fmt.Sprintf("Not answered, though flooding the request to node %s and the item back could have brought it in time.", s.source)
	}
	return fmt.Sprintf("Not answered. No flood leads to node %s and back in time, so only a copy that had left it unasked, or for another request, could have helped.", s.source)
}

func (s *Story) answer(r result.Request) []string {
	if r.Answered == r.Created {
		return []string{fmt.Sprintf("Answered at once: node %s had the item.", r.Node)}
	}
	by := r.AnsweredBy
	lines := []string{fmt.Sprintf("Answered at %s, after %s, by node %s.", clock(r.Answered), clock(r.Answered-r.Created), by)}
	path := s.bringing.path(s.bringing.last)
	if len(path) == 0 {
		return lines
	}
	if asked := s.asking.path(by); len(asked) > 1 && s.asking.at(by).served {
		lines = append(lines, "The request went "+arrows(asked)+".")
	} else if r.ID != 0 {
		lines = append(lines, fmt.Sprintf("Node %s was not answering this request: the item was on its way for another reason.", by))
	}
	return append(lines, "The data that completed it came "+arrows(append(path, r.Node))+".")
}

// stops says where an unanswered request and its data ended.
func (s *Story) stops() []string {
	var lines, servers, whole, partial, had []string
	for _, st := range s.asking.stops {
		if !st.served || st.from == "" {
			continue
		}
		servers = append(servers, st.node)
		if st.whole {
			whole = append(whole, st.node)
		} else {
			partial = append(partial, st.node)
		}
	}
	if len(whole) > 0 {
		had = append(had, list(whole)+" had the item")
	}
	if len(partial) > 0 {
		had = append(had, list(partial)+" had only a part of the item")
	}
	holder := "that had the item"
	if s.workload == schemes.Download {
		holder = "that had any of the item"
	}
	switch reached := words.Count(len(s.asking.stops)-1, "other node"); {
	case len(s.asking.stops) == 0:
	case len(servers) == 0:
		lines = append(lines, fmt.Sprintf("The request reached %s, and none %s. It stopped", reached, holder))
		lines = append(lines, s.asking.ends("a node "+holder, "")...)
	case len(s.bringing.stops) == 0:
		lines = append(lines, fmt.Sprintf("The request reached %s. Of those, %s, but offered it to nobody:", reached, strings.Join(had, " and ")))
		for _, node := range servers[:min(len(servers), maxListed)] {
			lines = append(lines, "  "+s.asking.fate(s.asking.at(node), "another node "+holder))
		}
	default:
		lines = append(lines, fmt.Sprintf("The request reached %s. Of those, %s.", reached, strings.Join(had, " and ")))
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
		triedGoal := st.failed[goalNode] || st.sending[goalNode]
		if st.node != goalNode && (!onward || triedGoal) {
			lines = append(lines, "  "+t.fate(st, goal))
		}
	}
	if more := len(lines) - maxListed; more > 0 {
		lines = append(lines[:maxListed], "  and at "+words.Count(more, "more node"))
	}
	return lines
}
