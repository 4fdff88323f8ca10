package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// Limits that keep the chart of roles readable.
const (
	maxLaneRows = 12
	maxRoleRows = 36
)

var beginnings = map[string]chart.Shape{"takeover": chart.Triangle, "false takeover": chart.HollowTriangle}

type post struct {
	role  schemes.Role
	group string
}

// roles charts the first seed of each scheme that has any. The first one with a crash or an event leads the report.
func (b *builder) roles(p *experiment.Point, digests []digest) block {
	out := block{Title: "Roles"}
	led := false
	for _, d := range digests {
		run := d.runs[0]
		c, crowded := lanesOf(run.stays)
		if len(c.Lanes) == 0 {
			continue
		}
		caption := fmt.Sprintf("Seed %d. A bar is a node's stay in a role, and has its name where that fits.", run.seed)
		if len(crowded) > 0 {
			caption += fmt.Sprintf(" Some or all lanes are left out for lack of room: %s. roles.csv has every stay.", strings.Join(crowded, ", "))
		}
		f := b.pointFigure(p, c.Draw("Roles in "+d.label), caption, "roles-"+d.label)
		if !led && slices.ContainsFunc(run.stays, func(s result.Stay) bool { return s.Began != "" || s.Ended == result.WentDown }) {
			led = true
			f.leads(rolesPlace)
		}
		out.Figures = append(out.Figures, f)
	}
	return out
}

// lanesOf gives each group's roles their lanes, and then the roles without groups. It names the roles that it leaves out.
func lanesOf(stays []result.Stay) (c chart.Lanes, crowded []string) {
	if len(stays) == 0 {
		return c, nil
	}
	clock := seconds.unitFor(slices.MaxFunc(stays, func(a, b result.Stay) int { return cmp.Compare(a.Until, b.Until) }).Until.Seconds(), 5)
	c.X, c.From = chart.Axis{Title: clock.in(sinceStart), Tight: true}, stays[0].From.Seconds()/clock.size
	spans, groups := map[post][]chart.Span{}, map[string]int{}
	var posts []post
	for _, s := range stays {
		span := chart.Span{Name: s.Node, From: s.From.Seconds() / clock.size, Until: s.Until.Seconds() / clock.size}
		span.Began = (chart.Event{Name: s.Began, Shape: beginnings[s.Began]})
		if s.Ended == result.WentDown {
			span.Ended = chart.Event{Name: "crash", Shape: chart.Cross}
		}
		at := post{s.Role, s.Group}
		if spans[at] == nil {
			posts = append(posts, at)
		}
		if _, known := groups[s.Group]; !known && s.Group != "" {
			groups[s.Group] = len(groups)
		}
		spans[at], c.Until = append(spans[at], span), max(c.Until, span.Until)
	}
	groups[""] = len(groups)
	slices.SortStableFunc(posts, func(a, b post) int { return cmp.Compare(groups[a.group], groups[b.group]) })
	lanes := make([]chart.Lane, len(posts))
	for i, at := range posts {
		lane := chart.Lane{Name: string(at.role), Style: chart.Style(groups[at.group]), Spans: spans[at], Minor: i > 0 && posts[i-1].group == at.group}
		if at.group != "" {
			lane.Name += " of " + at.group
		}
		lanes[i] = lane
	}
	for i, kept := range fitting(lanes) {
		if role := string(posts[i].role); kept {
			c.Lanes = append(c.Lanes, lanes[i])
		} else if !slices.Contains(crowded, role) {
			crowded = append(crowded, role)
		}
	}
	return c, crowded
}

// fitting says which lanes there is room for. The minor ones get what the others leave.
func fitting(lanes []chart.Lane) []bool {
	kept, rows := make([]bool, len(lanes)), 0
	for _, minor := range []bool{false, true} {
		for i, lane := range lanes {
			if lane.Minor != minor {
				continue
			}
			if n := len(lane.Rows()); n <= maxLaneRows && rows+n <= maxRoleRows {
				kept[i], rows = true, rows+n
			}
		}
	}
	return kept
}
