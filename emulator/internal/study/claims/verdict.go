package claims

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// Verdict is what the results make of a claim, or of one of its cases.
type Verdict string

// The verdicts. Only a case holds in direction, and only a whole claim in part.
const (
	Holds       Verdict = "holds"
	InDirection Verdict = "holds in direction"
	InPart      Verdict = "holds in part"
	Undecided   Verdict = "undecided"
	DoesNotHold Verdict = "does not hold"
	NotRun      Verdict = "not run"
	RunFailed   Verdict = "a run failed"
)

type rule int

const (
	// effect is a change in one direction, of at least a size that may be zero.
	effect rule = iota
	level
	atLeast
	noGain
	noFigure
)

// negligibleGain is the largest change that a claim of no gain allows for.
const negligibleGain = 0.05

// Expectation is what a paper says of a figure.
type Expectation struct {
	// Text is as it was written.
	Text string

	rule rule
	// sign and size belong to an effect, low and high to a level.
	sign, size, low, high float64
}

const expectationForms = `higher, lower, "no gain", "no figure", a change such as +50%, "about 12%", "5% to 15%" or "at least 50%"`

func parseExpectation(text string, f Figure) (Expectation, error) {
	e := Expectation{Text: strings.Join(strings.Fields(text), " "), sign: 1}
	text = strings.ReplaceAll(e.Text, "−", "-")
	from, to, isRange := strings.Cut(text, " to ")
	var err error
	switch {
	case text == "no figure":
		e.rule = noFigure
	case text == "higher" || text == "lower":
		if text == "lower" {
			e.sign = -1
		}
		if f.Relation != Change && f.Relation != Difference {
			err = fmt.Errorf("%q needs a figure with vs or minus", text)
		}
	case strings.HasPrefix(text, "about "):
		e.rule = level
		e.low, err = parseAmount(strings.TrimPrefix(text, "about "), f)
		e.high = e.low
	case strings.HasPrefix(text, "at least "):
		e.rule = atLeast
		e.low, err = parseAmount(strings.TrimPrefix(text, "at least "), f)
	case isRange:
		e.rule = level
		e.low, err = parseAmount(from, f)
		if err == nil {
			e.high, err = parseAmount(to, f)
		}
		if err == nil && e.low > e.high {
			err = fmt.Errorf("in %q the lower end must come first", text)
		}
	case text != "no gain" && !strings.HasPrefix(text, "+") && !strings.HasPrefix(text, "-"):
		err = fmt.Errorf("cannot read %q; write %s", text, expectationForms)
	case f.Relation != Change:
		err = fmt.Errorf("%q needs a figure with vs", text)
	case text == "no gain":
		e.rule = noGain
	default:
		e.size, err = parseAmount(text, f)
		e.sign, e.size = math.Copysign(1, e.size), math.Abs(e.size)
	}
	return e, err
}

// parseAmount insists on a unit wherever a bare number could be off by a factor.
func parseAmount(text string, f Figure) (float64, error) {
	if f.Relation != Change && f.Relation != Factor {
		if strings.HasSuffix(f.Metric, "_s") {
			d, err := units.ParseDuration(text)
			return d.Seconds(), err
		}
		if strings.HasSuffix(f.Metric, "_bytes") {
			size, err := units.ParseSize(text)
			return float64(size) / float64(units.Byte), err
		}
	}
	number, inPercent := strings.CutSuffix(text, "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch {
	case err != nil || math.IsNaN(v) || math.IsInf(v, 0):
		return 0, fmt.Errorf("%q is not a number", text)
	case inPercent:
		return v / 100, nil
	case f.Relation == Change || f.Relation != Factor && IsShare(f.Metric):
		return 0, errors.New(text + " needs a % sign")
	}
	return v, nil
}

// IsShare reports whether a metric is given in percent.
func IsShare(metric string) bool {
	return strings.HasSuffix(metric, "_ratio") || strings.Contains(metric, "_share") || strings.HasPrefix(metric, "outcome_")
}

// Judge holds a measurement against the expectation. It looks only at the interval, so one seed decides nothing.
func (e Expectation) Judge(m Measurement) Verdict {
	if m.Lacking != "" {
		return m.Lacking
	}
	if m.Seeds < 2 {
		return Undecided
	}
	switch e.rule {
	case effect:
		least, most := min(e.sign*m.Low, e.sign*m.High), max(e.sign*m.Low, e.sign*m.High)
		switch {
		case least > 0 && most >= e.size:
			return Holds
		case least > 0:
			return InDirection
		case most <= 0 || most < e.size:
			return DoesNotHold
		}
	case level:
		if m.High < e.low || m.Low > e.high {
			return DoesNotHold
		} else if m.High-m.Low <= max(math.Abs(e.low), math.Abs(e.high)) {
			return Holds
		}
	case atLeast:
		if m.High < e.low {
			return DoesNotHold
		} else if m.Low >= e.low {
			return Holds
		}
	case noGain:
		if m.Low > 0 {
			return DoesNotHold
		} else if m.High < negligibleGain {
			return Holds
		}
	}
	return Undecided
}

// Overall gives a claim its verdict from those of its cases, of which the ones not run are left out.
func Overall(cases []Verdict) Verdict {
	run := slices.DeleteFunc(slices.Clone(cases), func(v Verdict) bool { return v == NotRun })
	has := func(v Verdict) bool { return slices.Contains(run, v) }
	switch {
	case len(run) == 0:
		return NotRun
	case has(RunFailed):
		return RunFailed
	case !slices.ContainsFunc(run, func(v Verdict) bool { return v != Holds }):
		return Holds
	case has(Holds) || has(InDirection):
		return InPart
	case has(DoesNotHold):
		return DoesNotHold
	}
	return Undecided
}
