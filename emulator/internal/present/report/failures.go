package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	served  metric = "served_ratio"
	dead    metric = "dead_nodes"
	skipped metric = "requests_skipped"

	falseTakeovers metric = "false_failovers"
)

// burdens lists the metrics of failure and load balancing. One that is zero or missing throughout is left out.
var burdens = []column{
	{dead, "dead", true}, {"first_death_s", "first death", false}, {"load_gini", "load gini", false},
	{"failovers", "takeovers", false}, {falseTakeovers, "false takeovers", false}, {"handovers", "handovers", false},
	{"recovery_mean_s", "recovery", false},
}

// lostNodes reports whether a node ended down, or was down when it had work. Otherwise served_ratio equals success_ratio.
func lostNodes(groups []*experiment.Group) bool {
	_, known := largest(served, groups)
	nodes, _ := largest(dead, groups)
	requests, _ := largest(skipped, groups)
	return known && nodes+requests > 0
}

// failures tabulates what the loss of nodes cost each scheme. It is nil if none was lost.
func failures(r *experiment.Results) (t *table, explanation string) {
	var all []*experiment.Group
	for _, p := range r.Points {
		all = append(all, p.Groups...)
	}
	if !lostNodes(all) {
		return nil, ""
	}
	t = &table{Header: slices.Concat(r.Manifest.Swept, []string{"scheme", "served"}), Left: len(r.Manifest.Swept) + 1}
	explanation = "Served is the share answered of all requests, also of those that success leaves out because a node was down."
	compared := len(r.Labels) > 1
	if compared {
		t.Header = append(t.Header, "gain")
		explanation += fmt.Sprintf("\nGain is what a scheme serves more than %s, paired by seed.", r.Labels[0])
	}
	columns := slices.DeleteFunc(slices.Clone(burdens), func(c column) bool {
		most, _ := largest(c.metric, all)
		return most == 0
	})
	for _, c := range columns {
		t.Header = append(t.Header, c.short)
		if c.metric == falseTakeovers {
			explanation += "\nA false takeover replaces a node that is still running."
		}
	}
	for _, p := range r.Points {
		for _, g := range p.Groups {
			row := slices.Concat(p.Values, []string{g.Label, percent.estimate(served.of(g))})
			if compared {
				row = append(row, gain(g, p.Group(r.Labels[0])))
			}
			for _, c := range columns {
				if l := c.ladderAcross(all); c.interval {
					row = append(row, l.estimate(c.of(g)))
				} else {
					row = append(row, l.mean(c.of(g)))
				}
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t, explanation
}

// mostServed names the best scheme where nodes were lost, since the one of highest success may only have lost the most.
func mostServed(p *experiment.Point) string {
	if !lostNodes(p.Groups) {
		return ""
	}
	groups := slices.DeleteFunc(slices.Clone(p.Groups), func(g *experiment.Group) bool { return served.of(g).N == 0 })
	slices.SortStableFunc(groups, func(a, b *experiment.Group) int { return cmp.Compare(served.of(b).Mean, served.of(a).Mean) })
	text := fmt.Sprintf("Nodes went down. Counting their requests too, %s serves %s", groups[0].Label, percent.estimate(served.of(groups[0])))
	if len(groups) > 1 {
		d := groups[0].Difference(groups[1], string(served))
		text += fmt.Sprintf(", and leads %s by %s: %s", groups[1].Label, points.estimate(d), verdict(d))
	}
	return text + ". The rest of this list and the charts leave those requests out."
}

func gain(g, reference *experiment.Group) string {
	if reference == nil || g == reference {
		return none
	}
	d := g.Difference(reference, string(served))
	if d.N > 0 && d.Mean > 0 {
		return "+" + points.estimate(d)
	}
	return points.estimate(d)
}

// writeFailures prints the table of failures, and what happened at the last point that lost nodes.
func writeFailures(w io.Writer, r *experiment.Results, row func([]string)) error {
	t, explanation := failures(r)
	if t == nil {
		return nil
	}
	fmt.Fprintln(w)
	row(t.Header)
	for _, cells := range t.Rows {
		row(cells)
	}
	fmt.Fprintln(w)
	for line := range strings.SplitSeq(explanation, "\n") {
		row([]string{line})
	}
	for _, p := range slices.Backward(r.Points) {
		if lostNodes(p.Groups) {
			return writeSuccessions(w, r, p)
		}
	}
	return nil
}

// writeSuccessions tells the first seed of each scheme that has a post which changed hands, in it or in another scheme.
func writeSuccessions(w io.Writer, r *experiment.Results, p *experiment.Point) error {
	runs := make([]*result.Run, len(p.Groups))
	var contested []post
	for i, g := range p.Groups {
		if len(g.Passed) == 0 {
			continue
		}
		var err error
		if runs[i], err = r.Result(g.Passed[0].Run, experiment.Series); err != nil {
			return err
		}
		for _, s := range runs[i].Stays {
			if at := (post{s.Role, s.Group}); s.Began != "" && s.Group != "" && !slices.Contains(contested, at) {
				contested = append(contested, at)
			}
		}
	}
	for i, run := range runs {
		if run == nil {
			continue
		}
		lines := successions(run, contested)
		if len(lines) == 0 {
			continue
		}
		fmt.Fprintf(w, "\nRun %s:\n", words.Printable(p.Groups[i].Passed[0].Name))
		for _, line := range lines {
			fmt.Fprintf(w, "  %s\n", words.Printable(line))
		}
	}
	return nil
}

// successions gives a line for the faults that struck nodes, and one for each post: its holders in turn. It is empty if the run has none of the posts.
func successions(run *result.Run, posts []post) (lines []string) {
	const maxPosts = 8
	var end units.Time
	for _, s := range run.Stays {
		end = max(end, s.Until)
	}
	clock := ladder{seconds.unitFor(end.Seconds(), 5)}
	for _, at := range posts {
		var steps []string
		for _, s := range run.Stays {
			if (post{s.Role, s.Group}) != at {
				continue
			}
			step := s.Node
			if s.Began != "" {
				step += fmt.Sprintf(" by %s at %s", s.Began, clock.value(s.From.Seconds()))
			}
			if s.Ended == result.WentDown {
				step += ", down at " + clock.value(s.Until.Seconds())
			}
			steps = append(steps, step)
		}
		if len(steps) > 0 {
			lines = append(lines, fmt.Sprintf("%s: %s", at.role, abridged(steps, " → ")))
		}
	}
	if len(lines) > maxPosts {
		lines = append(lines[:maxPosts], fmt.Sprintf("and %d more in roles.csv", len(lines)-maxPosts))
	}
	if struck := strikes(run.Marks, clock); len(lines) > 0 && len(struck) > 0 {
		lines = slices.Insert(lines, 0, "faults: "+abridged(struck, "; "))
	}
	return lines
}

// strikes lists the faults that struck single nodes. Those of one kind and instant are one entry.
func strikes(marks []result.Mark, clock ladder) (entries []string) {
	marks = slices.DeleteFunc(slices.Clone(marks), func(m result.Mark) bool { return !m.Fault || m.Node == "" })
	for len(marks) > 0 {
		first := marks[0]
		var nodes []string
		for _, m := range marks {
			if m.At != first.At || m.What != first.What {
				break
			}
			nodes = append(nodes, m.Node)
		}
		marks = marks[len(nodes):]
		entries = append(entries, fmt.Sprintf("%s at %s (%s)", first.What, clock.value(first.At.Seconds()), abridged(nodes, ", ")))
	}
	return entries
}

func abridged(parts []string, separator string) string {
	const most = 5
	if len(parts) > most {
		parts = append(parts[:most-1:most-1], fmt.Sprintf("%d more", len(parts)-most+1))
	}
	return strings.Join(parts, separator)
}
