package chart

import (
	"cmp"
	"slices"
)

// Lanes is a chart of who held which post when.
type Lanes struct {
	// X is Tight, and runs from From to Until.
	X           Axis
	From, Until float64
	Lanes       []Lane
}

// Lane is one post. Its spans may overlap, and then get rows of their own.
type Lane struct {
	Name  string
	Style Style
	// Minor lanes are drawn paler.
	Minor bool
	Spans []Span
}

// Span is a named time in a lane, with what it began and ended with.
type Span struct {
	Name         string
	From, Until  float64
	Began, Ended Event
}

// Event is a mark at one end of a span. The zero value is none.
type Event struct {
	Name  string
	Shape Shape
}

// Shape tells events apart, by outline and colour at once.
type Shape int

// The shapes.
const (
	Diamond Shape = iota
	Triangle
	HollowTriangle
	Cross
)

func (d *Drawing) event(s Shape, at xy) {
	p := path{fill: palette[0], pen: pen{colour: black, width: 0.5}}
	corners := regular(4, 4.2, 0)
	switch s {
	case Triangle:
		p.fill, corners = palette[2], regular(3, 4.8, 0)
	case HollowTriangle:
		p.fill, p.pen, corners = white, pen{colour: palette[1], width: 1.2}, regular(3, 4.4, 0)
	case Cross:
		for _, side := range []float64{-3.4, 3.4} {
			d.line(pen{colour: 0x1_b3001b, width: 1.8}, xy{at.x - 3.4, at.y - side}, xy{at.x + 3.4, at.y + side})
		}
		return
	}
	d.polygon(p, corners, at)
}

// Rows packs the spans into as few rows as keep them apart.
func (l Lane) Rows() [][]Span {
	var rows [][]Span
	for _, s := range slices.SortedStableFunc(slices.Values(l.Spans), func(a, b Span) int { return cmp.Compare(a.From, b.From) }) {
		i := slices.IndexFunc(rows, func(row []Span) bool { return row[len(row)-1].Until <= s.From })
		if i < 0 {
			i, rows = len(rows), append(rows, nil)
		}
		rows[i] = append(rows[i], s)
	}
	return rows
}

// Draw lays out the chart.
func (c Lanes) Draw(title string) *Drawing { return draw(c, title, Default) }

func (c Lanes) layOut(d *Drawing) {
	const step, laneGap = 13.0, 3.0
	var names, height float64
	for _, l := range c.Lanes {
		names = max(names, textWidth(fit(l.Name, d.nameRoom())))
		height = height + float64(step*float64(len(l.Rows()))) + laneGap
	}
	x := c.X.fit([]Value{{Mean: c.From}, {Mean: c.Until}})
	x.from, x.to = margin+names+8, x.rightEdge(d.width)
	y := d.legend(c.keys(d)) + 2
	d.below(x, y, y+height, true)
	for _, l := range c.Lanes {
		d.write(xy{x.from - 8, y + step/2 + middle}, end, fit(l.Name, d.nameRoom()))
		for _, row := range l.Rows() {
			d.spans(x, y+step/2, l, row)
			y += step
		}
		y += laneGap
	}
}

// keys has one entry for each kind of event.
func (c Lanes) keys(d *Drawing) []key {
	var keys []key
	add := func(e Event) {
		listed := slices.ContainsFunc(keys, func(k key) bool { return k.name == e.Name })
		if e.Name != "" && !listed {
			keys = append(keys, key{e.Name, func(at xy) { d.event(e.Shape, xy{at.x + 8, at.y}) }})
		}
	}
	for _, l := range c.Lanes {
		for _, s := range l.Spans {
			add(s.Ended)
			add(s.Began)
		}
	}
	return keys
}

func (d *Drawing) spans(x *scale, y float64, l Lane, row []Span) {
	const half, markRoom = 5.8, 5
	ink := okabeIto[int(l.Style)%len(okabeIto)] // a darker colour would hide the names
	fill, outline := ink.tint(), pen{colour: ink, width: 0.6}
	if l.Minor {
		fill, outline = ink.tint().tint().tint(), pen{colour: ink.tint(), width: 0.5}
	}
	for i, s := range row {
		from, to := x.place(s.From), x.place(s.Until)
		d.box(fill, outline, xy{from, y - half}, xy{to, y + half})
		if s.Began.Name != "" {
			from += markRoom
		}
		if s.Ended.Name != "" {
			to -= markRoom
		} else if i+1 < len(row) && row[i+1].Began.Name != "" {
			to = min(to, x.place(row[i+1].From)-markRoom)
		}
		if name := fit(s.Name, max(to-from-2, 40)); textWidth(name)+1 <= to-from {
			d.write(xy{(from + to) / 2, y + middle}, centre, name)
		}
	}
	for _, s := range row {
		if s.Ended.Name != "" {
			d.event(s.Ended.Shape, xy{x.place(s.Until), y})
		}
		if s.Began.Name != "" {
			d.event(s.Began.Shape, xy{x.place(s.From), y})
		}
	}
}
