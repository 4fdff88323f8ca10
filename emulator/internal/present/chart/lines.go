package chart

import "slices"

// Lines is a chart of series over one quantity.
type Lines struct {
	X, Y   Axis
	Series []Series
	// Dense is for curves of many points: intervals become bands, and markers are spaced out.
	Dense bool
	// Rules are upright lines across the plot, such as faults.
	Rules     []float64
	RulesName string
	// EventsName explains the series' Events.
	EventsName string
}

// Series is one line. One without a name stays out of the legend.
type Series struct {
	Name   string
	Style  Style
	Points []Point
	// Events are marked in a row of their own above the plot.
	Events []float64
}

// WithoutIntervals returns the series with only its means.
func (s Series) WithoutIntervals() Series {
	s.Points = slices.Clone(s.Points)
	for i := range s.Points {
		s.Points[i].Margin = 0
	}
	return s
}

// Point is a value at one place of the X axis.
type Point struct {
	X float64
	Value
}

const (
	plotHeight = 170.0
	eventStep  = 8.0
)

// More than mostRules would hide the curves, so they shrink to ticks on the axis.
const mostRules = 8

var rulePen = pen{colour: black, width: 0.7, dashes: []float64{1, 1.5}}

// Draw lays out the chart.
func (c Lines) Draw(title string) *Drawing { return draw(c, title, Default) }

func (c Lines) layOut(d *Drawing) {
	x, y := c.scales()
	events := d.legend(c.keys(d)) + eventStep/2
	top := events + 2
	for _, s := range c.Series {
		if len(s.Events) > 0 {
			top += eventStep
		}
	}
	d.frame(x, y, top)
	rules, ruleTop := spread(x, c.Rules, 1), top
	if len(rules) > mostRules {
		ruleTop += plotHeight - eventStep
	}
	for _, at := range rules {
		d.line(rulePen, xy{at, ruleTop}, xy{at, top + plotHeight})
	}
	for i, s := range c.Series {
		for _, stretch := range c.stretches(s) {
			c.intervals(d, c.shifted(x, i), y, s.Style, stretch)
		}
		for _, at := range spread(x, s.Events, 2) {
			d.mark(s.Style, xy{at, events}, true)
		}
		if len(s.Events) > 0 {
			events += eventStep
		}
	}
	for i, s := range c.Series {
		for _, stretch := range c.stretches(s) {
			c.curve(d, c.shifted(x, i), y, s.Style, stretch, (float64(i)+0.5)/float64(len(c.Series)))
		}
	}
}

func (c Lines) scales() (x, y *scale) {
	var xs, ys []Value
	for _, s := range c.Series {
		for _, p := range s.Points {
			if c.Y.shows(p.Mean) {
				xs, ys = append(xs, Value{Mean: p.X}), append(ys, p.Value)
			}
		}
		for _, at := range slices.Concat(s.Events, c.Rules) {
			xs = append(xs, Value{Mean: at})
		}
	}
	if c.Dense { // with few seeds, one wide band would flatten all the curves
		const headroom = 1.25
		highest := 0.0
		for _, v := range ys {
			highest = max(highest, v.Mean)
		}
		if c.Y.Max == 0 || c.Y.Max > headroom*highest {
			c.Y.Max = headroom * highest
		}
	}
	return c.X.fit(xs), c.Y.fit(ys)
}

// shifted moves the i-th series a little to the side, so that equal values and their intervals do not hide each other.
func (c Lines) shifted(x *scale, i int) *scale {
	if c.Dense {
		return x
	}
	n := float64(len(c.Series))
	step := min(1.8, 12/n)
	if c.X.Categories {
		step = min(12, 0.6*(x.place(1)-x.place(0))/n)
	}
	shift := float64(step * (float64(i) - float64((n-1)/2)))
	moved := *x
	moved.from, moved.to = x.from+shift, x.to+shift
	return &moved
}

func (c Lines) keys(d *Drawing) []key {
	var keys []key
	for _, s := range c.Series {
		if s.Name != "" {
			keys = append(keys, key{s.Name, func(at xy) {
				d.line(s.Style.pen(), xy{at.x - sampleWidth/2, at.y}, xy{at.x + sampleWidth/2, at.y})
				d.mark(s.Style, at, false)
			}})
		}
	}
	if len(c.Rules) > 0 {
		keys = append(keys, key{c.RulesName, func(at xy) { d.line(rulePen, xy{at.x, at.y - 5}, xy{at.x, at.y + 5}) }})
	}
	if i := slices.IndexFunc(c.Series, func(s Series) bool { return len(s.Events) > 0 }); i >= 0 {
		keys = append(keys, key{c.EventsName, func(at xy) { d.mark(c.Series[i].Style, at, true) }})
	}
	return keys
}

// spread places values on an axis, and drops those that would be drawn over another.
func spread(x *scale, values []float64, gap float64) []float64 {
	var places []float64
	for _, v := range slices.Sorted(slices.Values(values)) {
		if at := x.place(v); len(places) == 0 || at >= places[len(places)-1]+gap {
			places = append(places, at)
		}
	}
	return places
}

// stretches splits a series at its gaps, so that no line suggests a value where there is none.
func (c Lines) stretches(s Series) [][]Point {
	var all [][]Point
	first := 0
	for i := 0; i <= len(s.Points); i++ {
		gap := i == len(s.Points) || !c.X.shows(s.Points[i].X) || !c.Y.shows(s.Points[i].Mean)
		if (gap || c.X.Categories) && i > first {
			all = append(all, s.Points[first:i])
			first = i
		}
		if gap {
			first = i + 1
		}
	}
	return all
}

func (c Lines) intervals(d *Drawing, x, y *scale, style Style, points []Point) {
	var lows, highs []xy
	for _, p := range points {
		at := x.place(p.X)
		lows, highs = append(lows, xy{at, y.place(p.Mean - p.Margin)}), append(highs, xy{at, y.place(p.Mean + p.Margin)})
	}
	switch {
	case !c.Dense:
		for i := range lows {
			d.errorBar(style.pen().colour, lows[i], highs[i])
		}
	case !slices.Equal(lows, highs):
		slices.Reverse(highs)
		d.paths = append(d.paths, path{points: append(lows, highs...), fill: style.pen().colour, faint: true})
	}
}

// curve draws a stretch. Each series of a dense chart has its own phase, so that equal curves all show their markers.
func (c Lines) curve(d *Drawing, x, y *scale, style Style, points []Point, phase float64) {
	const markerGap = 60
	line := make([]xy, len(points))
	for i, p := range points {
		line[i] = xy{x.place(p.X), y.place(p.Mean)}
	}
	if len(line) == 1 && style < 0 { // it has no marker to stand for it
		line = []xy{{line[0].x - 8, line[0].y}, {line[0].x + 8, line[0].y}}
	}
	if len(line) > 1 {
		d.line(style.pen(), line...)
	}
	next := x.from + float64(phase*markerGap)
	for _, at := range line {
		due := at.x >= next && c.Series[0].Name != ""
		if !c.Dense || len(line) == 1 || due {
			d.mark(style, at, false)
			for next <= at.x {
				next += markerGap
			}
		}
	}
}
