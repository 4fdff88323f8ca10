package chart

import (
	"math"
	"strconv"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

// Axis describes one direction of a chart. A linear one includes zero unless it has Ticks or is Tight.
type Axis struct {
	Title string
	Log   bool
	// Ticks, in rising order, take the place of round numbers, and set the range.
	Ticks []Tick
	// Categories says that nothing lies between the Ticks, so that no line joins them.
	Categories bool
	// Tight starts and ends the axis at the data.
	Tight bool
	// Max, unless zero, cuts off intervals that reach past what is possible, such as 100%.
	Max float64
	// Format writes a round number. By default it is written plainly.
	Format func(float64) string
}

// Tick is a labelled place on an axis.
type Tick struct {
	At    float64
	Label string
}

// Value is a mean with its interval. A Mean that is NaN leaves a gap.
type Value struct{ Mean, Margin float64 }

// scale maps an axis to the drawing.
type scale struct {
	Axis
	low, high float64
	from, to  float64
}

// shows reports whether a value has a place on the axis.
func (a Axis) shows(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) && (!a.Log || v > 0) }

func (a Axis) extent(values []Value) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	lowestMean, highestMean := low, high
	for _, v := range values {
		if a.shows(v.Mean) {
			lowestMean, highestMean = min(lowestMean, v.Mean), max(highestMean, v.Mean)
			low, high = min(low, v.Mean-v.Margin), max(high, v.Mean+v.Margin)
		}
	}
	if a.Log || lowestMean >= 0 { // an interval alone does not take the axis below zero
		low = lowestMean
	}
	if a.Max != 0 {
		high = max(highestMean, min(high, a.Max))
	}
	if low > high {
		return 1, 1
	}
	return low, high
}

func (a Axis) fit(values []Value) *scale {
	s := &scale{Axis: a}
	if n := len(a.Ticks); n > 0 {
		first, last := s.warp(a.Ticks[0].At), s.warp(a.Ticks[n-1].At)
		pad := 0.05 * (last - first)
		if pad == 0 || a.Categories {
			pad = 0.5
		}
		s.low, s.high = first-pad, last+pad
		return s
	}
	if low, high := a.extent(values); a.Log {
		s.decades(low, high)
	} else if a.Tight && high > low {
		s.rounds(low, high)
	} else {
		s.rounds(min(low, 0), max(high, 0))
	}
	return s
}

func (s *scale) decades(low, high float64) {
	s.low = math.Floor(portable.Log10(low))
	s.high = max(math.Ceil(portable.Log10(high)), s.low+1)
	for power := s.low; power <= s.high; power++ {
		s.tick(math.Pow10(int(power)))
	}
}

// rounds puts about five ticks at multiples of 1, 2 or 5 times a power of ten.
func (s *scale) rounds(low, high float64) {
	const slack, tiny = 1e-9, 1e-30
	if high-low < tiny {
		high = low + 1
	}
	step := math.Pow10(int(math.Floor(portable.Log10((high - low) / 6))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 6+slack {
			step *= factor
			break
		}
	}
	first, last := math.Floor(low/step+slack), math.Ceil(high/step-slack)
	s.low, s.high = first*step, last*step
	if s.Tight {
		s.low, s.high = low, high
		first, last = math.Ceil(low/step-slack), math.Floor(high/step+slack)
	}
	for i := range int(last-first) + 1 {
		s.tick((first + float64(i)) * step)
	}
}

func (s *scale) tick(at float64) {
	at, _ = strconv.ParseFloat(strconv.FormatFloat(at, 'g', 10, 64), 64) // 3 × 0.1 is not 0.3
	format := s.Format
	if format == nil {
		format = short
	}
	s.Ticks = append(s.Ticks, Tick{at, format(at)})
}

func short(v float64) string {
	suffix := ""
	switch size := math.Abs(v); {
	case size >= 1e9:
		v, suffix = v/1e9, "G"
	case size >= 1e6:
		v, suffix = v/1e6, "M"
	case size >= 1e4:
		v, suffix = v/1e3, "k"
	}
	return strconv.FormatFloat(v, 'g', 6, 64) + suffix
}

func (s *scale) warp(v float64) float64 {
	if s.Log {
		return portable.Log10(max(v, math.SmallestNonzeroFloat64))
	}
	return v
}

// place returns a value's coordinate, which stays within the axis.
func (s *scale) place(v float64) float64 {
	share := (s.warp(v) - s.low) / (s.high - s.low)
	return s.from + float64((s.to-s.from)*min(max(share, 0), 1))
}

// rightEdge leaves room for half of the last label, and for a marker that was moved aside.
func (s *scale) rightEdge(width float64) float64 {
	return width - margin - min(max(textWidth(s.Ticks[len(s.Ticks)-1].Label)/2, margin), 20)
}

// below draws the scale under a plot that reaches from top to bottom, and ends the drawing there.
func (d *Drawing) below(s *scale, top, bottom float64, grid bool) {
	room := max(60, (s.to-s.from)/float64(len(s.Ticks))-4)
	taken := 0.0
	for _, t := range s.Ticks {
		x := s.place(t.At)
		if grid {
			d.line(gridPen, xy{x, top}, xy{x, bottom})
		}
		d.line(axisPen, xy{x, bottom}, xy{x, bottom + 3})
		label := fit(t.Label, min(room, 2*(d.width-x), 2*x))
		if half := float64(textWidth(label) / 2); x-half >= taken {
			d.write(xy{x, bottom + lineStep + 1}, centre, label)
			taken = x + half + 3
		}
	}
	d.line(axisPen, xy{s.from, bottom}, xy{s.to, bottom})
	x := float64((s.from + s.to) / 2)
	d.write(xy{x, bottom + 2*lineStep + 3}, centre, fit(s.Title, 2*(d.width-x)))
	d.height = bottom + 2*lineStep + 3 + margin
}

// frame places both scales and draws them, around a plot that starts at top.
func (d *Drawing) frame(x, y *scale, top float64) {
	bottom, labels := top+plotHeight, 0.0
	for _, t := range y.Ticks {
		labels = max(labels, textWidth(t.Label))
	}
	x.from, x.to = margin+lineStep+labels+7, x.rightEdge(d.width)
	y.from, y.to = bottom, top
	for _, t := range y.Ticks {
		at := y.place(t.At)
		d.line(gridPen, xy{x.from, at}, xy{x.to, at})
		d.line(axisPen, xy{x.from - 3, at}, xy{x.from, at})
		d.write(xy{x.from - 5, at + middle}, end, t.Label)
	}
	d.line(axisPen, xy{x.from, top}, xy{x.from, bottom})
	title := text{at: xy{margin + fontSize - 2, (top + bottom) / 2}, content: fit(y.Title, plotHeight+2*lineStep), anchor: centre, upright: true}
	d.texts = append(d.texts, title)
	d.below(x, top, bottom, false)
}
