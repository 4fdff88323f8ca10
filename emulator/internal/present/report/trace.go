package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/traces"
)

// maxProfiled limits the traces that get charts. The table lists all.
const maxProfiled = 4

func (b *builder) traces() *section {
	all := b.Manifest.Traces
	t := &table{Header: []string{
		"Trace", "Nodes", "Contacts", "Length", "Contacts per node and day", "Median contact", "Median inter-contact time",
		"Links at once",
	}}
	var figures []*figure
	for i, trace := range all {
		s := trace.Stats
		name := trace.Source
		var suffix, of string
		if len(all) > 1 {
			name, suffix = fmt.Sprintf("%d: %s", i+1, name), fmt.Sprintf(" %d", i+1)
			of = " of trace" + suffix
		}
		t.Rows = append(t.Rows, []string{
			name, strconv.Itoa(s.Nodes), strconv.Itoa(s.Contacts), seconds.value(s.LengthSeconds),
			plain.value(s.ContactsPerNodePerDay), median(s.ContactTime), median(s.InterContactTime), linksAtOnce(s),
		})
		if i < maxProfiled {
			figures = append(figures,
				b.figure(activity(s).Draw("Activity"+of), "", "trace"+suffix, "activity"),
				b.figure(durations(s).Draw("Contact and inter-contact times"+of),
					"An inter-contact time runs from the end of a pair's contact to the start of its next.", "trace"+suffix, "times"))
		}
	}
	return &section{Title: "Trace", Blocks: []block{{Text: linksNote, Tables: []*table{t}, Figures: figures}}}
}

const linksNote = "Links at once is the mean number of open contacts at a node that has any. Unless link.sharing is set, each of them " +
	"has the whole rate, so a node can send that many times as fast as one radio could."

// linksAtOnce is unknown for a folder of the first release.
func linksAtOnce(s traces.Stats) string {
	if s.LinksAtOnceMax == 0 {
		return none
	}
	return fmt.Sprintf("%s, at most %d", plain.value(s.LinksAtOnceMean), s.LinksAtOnceMax)
}

func median(d traces.Distribution) string {
	if len(d.Percentiles) == 0 {
		return none
	}
	return seconds.value(d.Percentiles[len(d.Percentiles)/2])
}

func activity(s traces.Stats) chart.Lines {
	clock := seconds.unitFor(s.LengthSeconds, 5)
	var series chart.Series
	for i, n := range s.Activity {
		for _, at := range []float64{float64(i) * s.BinSeconds, min(float64(i+1)*s.BinSeconds, s.LengthSeconds)} {
			series.Points = append(series.Points, chart.Point{X: at / clock.size, Value: chart.Value{Mean: float64(n)}})
		}
	}
	return chart.Lines{
		X: chart.Axis{Title: clock.in(sinceStart), Tight: true}, Y: chart.Axis{Title: "New contacts in " + seconds.value(s.BinSeconds)},
		Series: []chart.Series{series}, Dense: true,
	}
}

// durationAxis is logarithmic, with the fewest of the familiar durations that enclose the values.
func durationAxis(values []float64) chart.Axis {
	const day = 86400
	axis := chart.Axis{Title: "Duration", Log: true}
	familiar := []float64{1e-9, 1e-6, 1e-3, 0.1, 1, 10, 60, 600, 3600, 6 * 3600, day, 7 * day, 30 * day, 365 * day, 365e3 * day}
	for i, at := range familiar {
		if len(values) > 0 && familiar[min(i+1, len(familiar)-1)] > slices.Min(values) && familiar[max(i-1, 0)] < slices.Max(values) {
			axis.Ticks = append(axis.Ticks, chart.Tick{At: at, Label: seconds.value(at)})
		}
	}
	return axis
}

func durations(s traces.Stats) chart.Lines {
	curve := func(name string, style chart.Style, d traces.Distribution) chart.Series {
		series := chart.Series{Name: name, Style: style}
		for i, v := range d.Percentiles {
			series.Points = append(series.Points, chart.Point{X: v, Value: chart.Value{Mean: 100 - float64(i)}})
		}
		return series
	}
	return chart.Lines{
		X:      durationAxis(slices.Concat(s.ContactTime.Percentiles, s.InterContactTime.Percentiles)),
		Y:      chart.Axis{Title: "Share that lasts longer (%)"},
		Dense:  true,
		Series: []chart.Series{curve("contact", 0, s.ContactTime), curve("inter-contact time", 1, s.InterContactTime)},
	}
}
