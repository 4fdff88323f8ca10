package chart

import (
	"cmp"
	"slices"
)

// Scatter is a chart of one point for each scheme, in which some are marked as the best.
type Scatter struct {
	X, Y     Axis
	Dots     []Dot
	BestName string
}

// Dot is one scheme's point. The best ones are ringed, and joined by steps.
type Dot struct {
	Name  string
	Style Style
	X, Y  Value
	Best  bool
}

// Draw lays out the chart.
func (c Scatter) Draw(title string) *Drawing { return draw(c, title, Default) }

func (c Scatter) layOut(d *Drawing) {
	ring := func(at xy) { d.polygon(path{fill: white, pen: pen{colour: black, width: 0.8}}, regular(24, 6, 0), at) }
	var keys []key
	var xs, ys []Value
	for _, dot := range c.Dots {
		keys = append(keys, key{dot.Name, func(at xy) { d.mark(dot.Style, xy{at.x + 6, at.y}, false) }})
		xs, ys = append(xs, dot.X), append(ys, dot.Y)
	}
	x, y := c.X.fit(xs), c.Y.fit(ys)
	top := d.legend(append(keys, key{c.BestName, func(at xy) { ring(xy{at.x + 6, at.y}) }})) + 8
	d.frame(x, y, top)
	place := func(dot Dot) xy { return xy{x.place(dot.X.Mean), y.place(dot.Y.Mean)} }

	best := slices.DeleteFunc(slices.Clone(c.Dots), func(dot Dot) bool { return !dot.Best })
	slices.SortStableFunc(best, func(a, b Dot) int { return cmp.Compare(a.X.Mean, b.X.Mean) })
	for i := 1; i < len(best); i++ {
		from, to := place(best[i-1]), place(best[i])
		d.line(Reference.pen(), from, xy{to.x, from.y}, to)
	}
	for _, dot := range best {
		ring(place(dot))
	}
	for _, dot := range c.Dots {
		at, ink := place(dot), dot.Style.pen().colour
		d.errorBar(ink, xy{at.x, y.place(dot.Y.Mean - dot.Y.Margin)}, xy{at.x, y.place(dot.Y.Mean + dot.Y.Margin)})
		d.errorBar(ink, xy{x.place(dot.X.Mean - dot.X.Margin), at.y}, xy{x.place(dot.X.Mean + dot.X.Margin), at.y})
		d.mark(dot.Style, at, false)
	}
}
