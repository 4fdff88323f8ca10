package verdicts

import (
	"math"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// none stands for a value that does not exist.
const none = "–"

// unit is what a value is divided by, and what follows it.
type unit struct {
	suffix string
	size   float64
}

// unitOf picks one unit for a figure's values up to the largest.
func unitOf(f claims.Figure, largest float64) unit {
	switch {
	case f.Relation == claims.Factor:
		return unit{" times", 1}
	case f.Relation == claims.Difference && claims.IsShare(f.Metric):
		return unit{" points", 0.01}
	case f.Relation == claims.Change || claims.IsShare(f.Metric):
		return unit{"%", 0.01}
	}
	name, size := report.Unit(f.Metric, largest)
	return unit{strings.TrimRight(" "+name, " "), size}
}

// number is a measured figure, ready to be written.
type number struct {
	claims.Figure
	claims.Measurement
	unit
}

func (w *writer) number(f claims.Figure) number {
	m := w.evidence.Measure(f)
	return number{f, m, unitOf(f, math.Abs(m.Value))}
}

// inOneUnit gives numbers of one kind the unit of the largest.
func inOneUnit(numbers []number) {
	largest := 0.0
	for _, n := range numbers {
		largest = max(largest, math.Abs(n.Value))
	}
	for i := range numbers {
		numbers[i].unit = unitOf(numbers[i].Figure, largest)
	}
}

func (n number) decimals() int {
	size := math.Abs(n.Value) / n.size
	if n.Relation != claims.Change && n.Relation != claims.Factor {
		size = max(size, n.margin()/n.size)
	}
	switch {
	case n.Relation == claims.Change && size >= 10:
		return 0
	case n.Relation == claims.Change, n.size == 0.01 && (size == 0 || size >= 1):
		return 1
	case n.size == 0.01:
		return 2
	case size == math.Trunc(size) && n.margin() == 0:
		return 0
	}
	return min(max(2-int(math.Floor(portable.Log10(size))), 0), 3)
}

func (n number) margin() float64 { return float64((n.High - n.Low) / 2) }

// digits keeps the sign of what rounds to zero, since a verdict may rest on it.
func (n number) digits(v float64) string {
	text := strconv.FormatFloat(math.Abs(v)/n.size, 'f', n.decimals(), 64)
	if v < 0 {
		return "−" + text
	} else if v > 0 && (n.Relation == claims.Change || n.Relation == claims.Difference) {
		return "+" + text
	}
	return text
}

// value leaves out the interval.
func (n number) value() string {
	if n.Lacking != "" || n.Seeds == 0 {
		return none
	}
	return n.digits(n.Value) + n.suffix
}

func (n number) interval() string {
	switch {
	case n.Lacking != "" || n.Seeds < 2:
		return none
	case math.IsInf(n.High, 1):
		return n.digits(n.Low) + n.suffix + " or more"
	case n.Low == n.High:
		return "the same in every seed"
	}
	return n.digits(n.Low) + " to " + n.digits(n.High) + n.suffix
}

// String has the interval too. That of a change or a factor is not symmetric.
func (n number) String() string {
	switch {
	case n.Lacking != "":
		return string(n.Lacking)
	case n.Seeds < 2 || n.Low == n.High:
		return n.value()
	case n.Relation == claims.Change || n.Relation == claims.Factor:
		return n.value() + " (" + n.interval() + ")"
	}
	return n.digits(n.Value) + " ± " + strings.TrimPrefix(n.digits(n.margin()), "+") + n.suffix
}
