package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// place orders the charts that lead the report. The others have none.
type place int

const (
	outcomesPlace place = iota + 1
	successPlace
	rolesPlace
	tradeOffPlace
)

// leads proposes a chart, if there is one, for the findings.
func (f *figure) leads(p place) *figure {
	if f != nil {
		f.place = p
	}
	return f
}

// findings opens the report. It takes the main table and charts out of the sections: of the sweep, if there is one, and of the last point.
func (b *builder) findings(from ...*section) *section {
	last := b.Points[len(b.Points)-1]
	at := ""
	if len(b.Points) > 1 {
		at = "At " + assignments(b.Manifest.Swept, last.Values)
	}
	var main block
	for i, s := range from {
		for j := range s.Blocks {
			part := &s.Blocks[j]
			if i == 0 && j == 0 {
				main.Tables, part.Tables = part.Tables[:1:1], part.Tables[1:]
				if at != "" {
					main.Text = part.Text
				}
				part.Text = ""
			}
			part.Figures = slices.DeleteFunc(part.Figures, func(f *figure) bool {
				if f.place == 0 || slices.ContainsFunc(main.Figures, func(other *figure) bool { return other.place == f.place }) {
					return false
				}
				if i > 0 {
					f.Caption = at + ". " + f.Caption
				}
				main.Figures = append(main.Figures, f)
				return true
			})
		}
		s.Blocks = slices.DeleteFunc(s.Blocks, func(part block) bool { return len(part.Tables)+len(part.Figures) == 0 })
	}
	slices.SortFunc(main.Figures, func(a, b *figure) int { return cmp.Compare(a.place, b.place) })
	blocks := []block{{List: b.summary(last, at), Figures: main.Figures}, {Text: main.Text, Tables: main.Tables}}
	if t, explanation := failures(b.Results); t != nil {
		blocks = append(blocks, block{Title: "Nodes that went down", Text: explanation, Tables: []*table{t}})
	}
	return &section{Title: "Findings", Open: true, Blocks: blocks}
}

// summary says in a few sentences who wins, where the rest went, and at what cost.
func (b *builder) summary(p *experiment.Point, at string) []string {
	ranking, _ := ranked(p)
	sentences := []string{lead(ranking)}
	if at != "" {
		sentences = []string{strings.TrimSpace(b.winners() + " What follows is for " + assignments(b.Manifest.Swept, p.Values) + "."), lead(ranking)}
	}
	sentences = slices.Insert(sentences, len(sentences)-1, mostServed(p))
	if len(ranking) > 0 {
		sentences = append(sentences, losses(ranking[0])...)
	}
	if len(ranking) > 1 {
		var labels []string
		for _, g := range unbeaten(ranking) {
			labels = append(labels, g.Label)
		}
		sentences = append(sentences, "Not beaten on both success and traffic: "+strings.Join(labels, ", ")+".")
	}
	return slices.DeleteFunc(sentences, func(s string) bool { return s == "" })
}

// winners counts the sweep's points at which each scheme has the highest mean.
func (b *builder) winners() string {
	wins := map[string]int{}
	for _, p := range b.Points {
		if ranking, _ := ranked(p); len(ranking) > 1 && success.of(ranking[0]).Mean > success.of(ranking[1]).Mean {
			wins[ranking[0].Label]++
		}
	}
	var counts []string
	for _, label := range b.Labels {
		if wins[label] > 0 {
			counts = append(counts, fmt.Sprintf("%s at %d", label, wins[label]))
		}
	}
	if len(counts) == 0 {
		return ""
	}
	return fmt.Sprintf("Mean success is highest for %s of the %d sweep points.", strings.Join(counts, " and for "), len(b.Points))
}
