package report

import (
	"fmt"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

var outcomeTones = map[result.Outcome]chart.Tone{
	result.Cached: chart.Gain, result.InTransit: chart.Gain + 1, result.FromSource: chart.Gain + 2,
	result.FromCache: chart.Gain + 3, result.Relayed: chart.Gain + 3,
	result.Late: chart.Loss, result.Silent: chart.Loss + 1, result.AboveParent: chart.Loss + 1, result.NoHolder: chart.Loss + 2,
	result.MetNobody: chart.Loss + 3, result.Dropped: chart.Loss + 3, result.Crashed: chart.Loss + 4, result.Impossible: chart.Void,
}

func share(o result.Outcome, g *experiment.Group) float64 { return metric(o.Metric()).of(g).Mean }

func workloadOf(g *experiment.Group) schemes.Workload { return g.Passed[0].Workload }

// outcomes charts where the requests of each scheme went. A folder without outcomes gets no chart.
func (b *builder) outcomes(p *experiment.Point, ranking []*experiment.Group) *figure {
	if !b.HasOutcomes() {
		return nil
	}
	w := workloadOf(ranking[0])
	c := chart.Stack{Title: "Share of the requests (%)"}
	for _, o := range result.Outcomes(w) {
		label, _ := words.Outcome(o, w)
		c.Parts = append(c.Parts, chart.Part{Name: label, Tone: outcomeTones[o]})
	}
	for _, g := range ranking {
		row := chart.StackRow{Name: g.Label, Note: percent.mean(success.of(g))}
		for _, o := range result.Outcomes(w) {
			row.Shares = append(row.Shares, 100*share(o, g))
		}
		c.Rows = append(c.Rows, row)
	}
	return b.pointFigure(p, c.Draw("What became of the requests"),
		"Answered requests are blue, and their share stands on the right. Hatched ones were possible, and missed.", "outcomes").leads(outcomesPlace)
}

// losses says where most of a scheme's missed requests went, and how it stands to the fetch bound.
func losses(g *experiment.Group) []string {
	w := workloadOf(g)
	missed, worst := 0.0, result.Late
	for _, o := range result.Outcomes(w) {
		if !o.Answered() && o != result.Impossible {
			missed += share(o, g)
			if share(o, g) > share(worst, g) {
				worst = o
			}
		}
	}
	var sentences []string
	if _, clause := words.Outcome(worst, w); missed > 0 {
		sentences = append(sentences, fmt.Sprintf("%s misses %s of the requests although they lie within the bound; in %s of those, %s.",
			g.Label, percent.value(missed), percent.value(share(worst, g)/missed), clause))
	}
	if fetched := fetchBound.of(g); fetched.N > 0 {
		sentences = append(sentences, fmt.Sprintf("Flooding each query to its source and the item back would answer %s. A scheme does better only with copies that left the source unasked, or for another query.", percent.mean(fetched)))
	}
	return sentences
}

// unbeaten lists the groups to which no other is equal or better in both mean success and mean traffic, and better in one.
func unbeaten(ranking []*experiment.Group) []*experiment.Group {
	type standing struct{ success, traffic float64 }
	standings := make([]standing, len(ranking))
	for i, g := range ranking {
		standings[i] = standing{success.of(g).Mean, g.Traffic().Mean}
	}
	var best []*experiment.Group
	for i, own := range standings {
		beats := func(other standing) bool {
			return other != own && other.success >= own.success && other.traffic <= own.traffic
		}
		if !slices.ContainsFunc(standings, beats) {
			best = append(best, ranking[i])
		}
	}
	return best
}

func (b *builder) tradeOff(p *experiment.Point, ranking []*experiment.Group) *figure {
	const logSpan = 20
	best := unbeaten(ranking)
	least, most := ranking[0].Traffic().Mean, 0.0
	for _, g := range ranking {
		least, most = min(least, g.Traffic().Mean), max(most, g.Traffic().Mean)
	}
	u := sizes.unitFor(most, 2)
	c := chart.Scatter{X: chart.Axis{Title: u.in("Data and control traffic")}, BestName: "not beaten on both"}
	if least > 0 && most > logSpan*least {
		u, c.X = plain[0], chart.Axis{Title: "Data and control traffic", Log: true, Format: sizes.value}
	}
	c.Y, _ = success.axis(1)
	for _, g := range ranking {
		c.Dots = append(c.Dots, chart.Dot{
			Name: g.Label, Style: b.style(g.Label), X: plotted(g.Traffic(), u), Y: plotted(success.of(g), percent[0]), Best: slices.Contains(best, g),
		})
	}
	return b.pointFigure(p, c.Draw("Success against traffic"),
		"A scheme is ringed if no other answers as much for less, or more for as little, by the means.", "success-against-traffic").leads(tradeOffPlace)
}
