package chart

// Rows is a chart with one row for each scheme: a bar, or on a logarithmic axis a marker.
type Rows struct {
	X    Axis
	Rows []Row
	// The names go in the legend. Without theirs, Second, Limit and Guide are not drawn.
	ValueName, SecondName, LimitName, GuideName string
}

// Row is one scheme's figures.
type Row struct {
	Name  string
	Style Style
	Value Value
	// Second is drawn as a hollow marker, Limit as a dashed line, and Guide, which is no greater, as a dotted one.
	Second       Value
	Limit, Guide float64
	// Note stands to the right of the plot.
	Note string
}

const rowStep = 21.0

// Draw lays out the chart.
func (c Rows) Draw(title string) *Drawing { return draw(c, title, Default) }

func (c Rows) layOut(d *Drawing) {
	widestName := d.nameRoom()
	var values []Value
	var names, notes float64
	for _, r := range c.Rows {
		values = append(values, r.Value)
		if c.SecondName != "" {
			values = append(values, r.Second)
		}
		if c.LimitName != "" {
			values = append(values, Value{Mean: r.Limit})
		}
		names, notes = max(names, textWidth(fit(r.Name, widestName))), max(notes, textWidth(r.Note))
	}
	x := c.X.fit(values)
	x.from, x.to = margin+names+8, min(x.rightEdge(d.width), d.width-margin-notes-8)
	top := d.legend(c.keys(d))
	d.below(x, top, top+float64(rowStep*float64(len(c.Rows)))+2, true)
	for i, r := range c.Rows {
		y := top + float64(rowStep*(float64(i)+0.5))
		d.write(xy{x.from - 8, y + middle}, end, fit(r.Name, widestName))
		if r.Note != "" {
			d.write(xy{d.width - margin, y + middle}, end, r.Note)
		}
		c.row(d, x, y, r)
	}
}

func (c Rows) keys(d *Drawing) []key {
	var keys []key
	for _, k := range []key{
		{c.ValueName, func(at xy) { d.mark(neutral, at, false) }},
		{c.SecondName, func(at xy) { d.mark(neutral, at, true) }},
		{c.GuideName, func(at xy) { d.line(guidePen, xy{at.x + 8, at.y - 6}, xy{at.x + 8, at.y + 6}) }},
		{c.LimitName, func(at xy) { d.line(limitPen, xy{at.x + 8, at.y - 6}, xy{at.x + 8, at.y + 6}) }},
	} {
		if k.name != "" {
			keys = append(keys, k)
		}
	}
	return keys
}

// neutral is the style with a black circle.
const neutral Style = 16

var (
	limitPen = pen{colour: black, width: 1, dashes: []float64{3, 2.25}}
	guidePen = pen{colour: 0x1_555555, width: 1, dashes: []float64{1, 2}}
)

func (c Rows) row(d *Drawing, x *scale, y float64, r Row) {
	interval := func(ink colour, v Value, y float64) {
		d.errorBar(ink, xy{x.place(v.Mean - v.Margin), y}, xy{x.place(v.Mean + v.Margin), y})
	}
	dot := func(v Value, y float64, hollow bool) {
		if x.shows(v.Mean) {
			interval(r.Style.pen().colour, v, y)
			d.mark(r.Style, xy{x.place(v.Mean), y}, hollow)
		}
	}
	if c.X.Log {
		d.line(gridPen, xy{x.from, y}, xy{x.to, y})
		dot(r.Value, y, false)
	} else if x.shows(r.Value.Mean) {
		const half = 6.5
		from, to := x.place(0), x.place(r.Value.Mean)
		ink := r.Style.pen().colour
		d.paths = append(d.paths, path{
			points: []xy{{from, y - half}, {to, y - half}, {to, y + half}, {from, y + half}},
			fill:   ink.tint(), pen: pen{colour: ink, width: 0.8},
		})
		interval(black, r.Value, y)
	}
	if c.SecondName != "" {
		dot(r.Second, y, true)
	}
	if c.GuideName != "" && x.shows(r.Guide) {
		d.line(guidePen, xy{x.place(r.Guide), y - rowStep/2}, xy{x.place(r.Guide), y + rowStep/2})
	}
	if c.LimitName != "" && x.shows(r.Limit) {
		d.line(limitPen, xy{x.place(r.Limit), y - rowStep/2}, xy{x.place(r.Limit), y + rowStep/2})
	}
}

// tint mixes in white, so that a black error bar shows on any colour.
func (c colour) tint() colour {
	r, g, b := c.rgb()
	mix := func(v int) colour { return colour(v + (255-v)*55/100) }
	return black | mix(r)<<16 | mix(g)<<8 | mix(b)
}
