package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// none stands for a value that does not exist.
const none = "–"

// unit is what a value is divided by to be shown.
type unit struct {
	name string
	size float64
}

// ladder lists the units of one quantity, from the smallest.
type ladder []unit

var (
	plain   = ladder{{"", 1}}
	percent = ladder{{"%", 0.01}}
	seconds = ladder{{"ms", 1e-3}, {"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}}
	sizes   = ladder{{"B", 1}, {"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}, {"TB", 1e12}}
)

// unitFor picks the largest unit of which the value has at least so many.
func (l ladder) unitFor(value, atLeast float64) unit {
	u := l[0]
	for _, larger := range l[1:] {
		if math.Abs(value) >= atLeast*larger.size || value == 0 && larger.size == 1 {
			u = larger
		}
	}
	return u
}

func (u unit) after(number string) string {
	if u.name == "" || u.name == "%" {
		return number + u.name
	}
	return number + " " + u.name
}

// in adds the unit to an axis title.
func (u unit) in(title string) string {
	if u.name == "" {
		return title
	}
	return title + " (" + u.name + ")"
}

// estimate writes "mean ± margin unit", to three significant figures and a percentage to at least two.
func (l ladder) estimate(e stats.Estimate) string {
	if e.N == 0 {
		return none
	}
	u := l.unitFor(e.Mean, 1)
	e = e.Scaled(1 / u.size)
	decimals := 0
	switch size := max(math.Abs(e.Mean), e.Margin); {
	case u.size == percent[0].size && (size == 0 || size >= 1):
		decimals = 1
	case u.size == percent[0].size:
		decimals = min(1-int(math.Floor(portable.Log10(size))), 9)
	case size != math.Trunc(size) || e.Margin > 0:
		decimals = min(max(2-int(math.Floor(portable.Log10(size))), 0), 9)
	}
	text := strconv.FormatFloat(e.Mean, 'f', decimals, 64)
	if e.HasInterval() {
		text += " ± " + strconv.FormatFloat(e.Margin, 'f', decimals, 64)
	}
	return u.after(text)
}

func (l ladder) value(v float64) string { return l.estimate(stats.Estimate{N: 1, Mean: v}) }

// mean leaves out the interval.
func (l ladder) mean(e stats.Estimate) string {
	return l.estimate(stats.Estimate{N: min(e.N, 1), Mean: e.Mean})
}

// metric is the name of a column of the results.
type metric string

const (
	success    metric = experiment.SuccessRatio
	bound      metric = experiment.BoundRatio
	fetchBound metric = experiment.FetchBoundRatio
	delay      metric = experiment.DelayMean
	copies     metric = experiment.CopiesMean
	stored     metric = "stored_mean_bytes"
	control    metric = experiment.ControlBytes
	data       metric = experiment.DataBytes

	// On the timeline, success is that of the requests closed since the last sample.
	closed     metric = "requests_closed"
	cumulative metric = "success_cumulative"
)

// bookkeeping lists the metrics that every run has and few papers show.
var bookkeeping = []metric{
	experiment.RequestCount, experiment.AnsweredCount, "administrator_bytes", "frames", "requests_skipped", "transit_peak_bytes", "load_max_bytes",
	"transit_refused_ratio",
}

var titles = map[metric]string{
	success: "Success ratio", bound: "Bound", fetchBound: "Fetch bound", delay: "Mean delay", copies: "Mean copies", stored: "Storage per node",
	control: "Control traffic", data: "Data traffic", cumulative: "Cumulative success ratio",
}

func (m metric) isOutcome() bool { return strings.HasPrefix(string(m), result.Outcome("").Metric()) }

// ladder tells the unit from the name's ending. A scheme's own ratios may exceed 1, so they stay plain.
func (m metric) ladder() ladder {
	switch m {
	case success, bound, fetchBound, cumulative, served, "battery_mean", "battery_min":
		return percent
	}
	switch {
	case m.isOutcome():
		return percent
	case strings.HasSuffix(string(m), "_s"):
		return seconds
	case strings.HasSuffix(string(m), "_bytes"):
		return sizes
	}
	return plain
}

// ladderAcross gives a column of times one unit. Sizes can lie too far apart for that.
func (m metric) ladderAcross(groups []*experiment.Group) ladder {
	if !slices.Equal(m.ladder(), seconds) {
		return m.ladder()
	}
	most, _ := largest(m, groups)
	return ladder{seconds.unitFor(most, 2)}
}

func (m metric) title() string {
	if title, known := titles[m]; known {
		return title
	}
	if role, ok := strings.CutPrefix(string(m), "role_"); ok {
		return heading(role) + " nodes"
	}
	return heading(strings.TrimSuffix(string(m), "_s"))
}

func (m metric) of(g *experiment.Group) stats.Estimate { return g.Estimate(string(m)) }

// axis returns an axis for the metric, in a unit that suits its largest value.
func (m metric) axis(largest float64) (chart.Axis, unit) {
	u := m.ladder().unitFor(largest, 2)
	axis := chart.Axis{Title: u.in(m.title())}
	if u.name == "%" {
		axis.Max = 100
	}
	return axis, u
}

// heading turns a key or a column's name into a title.
func heading(name string) string {
	if name == "ttl" {
		return "Time to live"
	}
	runes := []rune(strings.NewReplacer("_", " ", ".", " ").Replace(name))
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}

// plotted converts an estimate for a chart.
func plotted(e stats.Estimate, u unit) chart.Value {
	if e.N == 0 {
		return chart.Value{Mean: math.NaN()}
	}
	return chart.Value{Mean: e.Mean / u.size, Margin: e.Margin / u.size}
}

// assignments writes swept values as "key = value, key = value".
func assignments(keys, values []string) string {
	pairs := make([]string, len(keys))
	for i, key := range keys {
		pairs[i] = key + " = " + values[i]
	}
	return strings.Join(pairs, ", ")
}
