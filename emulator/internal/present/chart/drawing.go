// Package chart lays out the report's charts once and writes each as SVG and as PDF.
//
// A series differs from the others in colour, dashes and marker at once, so
// that a chart can be read in grey and by colour-blind readers.
package chart

import (
	"math"
	"slices"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// Lengths are in points, before a narrow chart is scaled down.
const (
	fontSize = 10.0
	lineStep = 13.0
	margin   = 6.0
	// middle moves a baseline so that text is centred on a line.
	middle = 0.35 * fontSize
)

// Drawing is a chart that has been laid out. The origin is at the top left.
type Drawing struct {
	// Title is not drawn, because a paper has its own caption.
	Title string

	chart         layout
	paperWidth    Width
	width, height float64
	// scale turns the drawing's lengths into those on paper.
	scale float64
	paths []path
	texts []text
}

type xy struct{ x, y float64 }

// path is a polygon if it has a fill, and otherwise a line.
type path struct {
	points []xy
	fill   colour
	// faint lets what is below show through the fill.
	faint bool
	pen
}

const faintOpacity = 0.13

// pen draws nothing if its width is zero.
type pen struct {
	colour colour
	width  float64
	dashes []float64
}

// colour is 0xRRGGBB with the bit above set, so that zero is none.
type colour uint32

func (c colour) rgb() (r, g, b int) { return int(c >> 16 & 0xff), int(c >> 8 & 0xff), int(c & 0xff) }

const (
	black colour = 0x1_000000
	white colour = 0x1_ffffff
	grey  colour = 0x1_777777
	pale  colour = 0x1_e4e4e4
)

var (
	axisPen = pen{colour: black, width: 0.6}
	gridPen = pen{colour: pale, width: 0.5}
)

// anchor is the share of a text's width that lies before its position.
type anchor float64

const (
	start  anchor = 0
	centre anchor = 0.5
	end    anchor = 1
)

type text struct {
	at      xy
	content string
	anchor  anchor
	upright bool
	white   bool
}

func (d *Drawing) line(p pen, points ...xy) { d.paths = append(d.paths, path{points: points, pen: p}) }

func (d *Drawing) write(at xy, a anchor, content string) {
	d.texts = append(d.texts, text{at: at, content: content, anchor: a})
}

// typeface has the widths of Helvetica and Arial, one of which shows the SVG.
var typeface = sync.OnceValue(func() *sfnt.Font {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return f
})

func glyph(buffer *sfnt.Buffer, r rune) sfnt.GlyphIndex {
	index, _ := typeface().GlyphIndex(buffer, r) // 0 for a missing glyph
	return index
}

func textWidth(s string) float64 {
	const em = 1000
	var buffer sfnt.Buffer
	total := 0
	for _, r := range s {
		index := glyph(&buffer, r)
		advance, err := typeface().GlyphAdvance(&buffer, index, fixed.I(em), font.HintingNone)
		if index == 0 || err != nil {
			advance = fixed.I(em)
		}
		total += advance.Round()
	}
	return float64(total) * fontSize / em
}

// fit makes a name printable and no wider than limit. It cuts out the middle, because labels often differ at their ends.
func fit(name string, limit float64) string {
	runes := []rune(words.Printable(name))
	fitted := string(runes)
	for keep := min(len(runes)/2, 60); textWidth(fitted) > limit && keep >= 0; keep-- {
		fitted = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return fitted
}

// Style tells a series from the others. Styles count from 0.
type Style int

// Reference is the style of a limit, and Guide that of a second line that is no scheme's: grey, with no marker.
const (
	Reference Style = -1
	Guide     Style = -2
)

// okabeIto is their palette without its yellow and black. Black text can be read on a tint of each.
var okabeIto = []colour{0x1_0072b2, 0x1_d55e00, 0x1_009e73, 0x1_cc79a7, 0x1_e69f00, 0x1_56b4e9}

var (
	// The indigo, dark red and sand after black differ from the rest in lightness, which colour-blind readers see too.
	palette = append(slices.Clone(okabeIto), black, 0x1_332288, 0x1_920000, 0x1_ddcc77)
	dashes  = [][]float64{nil, {6, 2.5}, {1.5, 2}, {7, 2, 1.5, 2}, {3, 2.5}, {11, 3}, {6, 2, 1.5, 2, 1.5, 2}}
	markers = [][]xy{
		regular(16, 2.8, 0), regular(4, 3.5, 45), regular(3, 3.9, -90), regular(4, 3.6, 0),
		regular(3, 3.9, 90), star(5, 4.4, 2), star(4, 4.4, 1.6), regular(3, 3.9, 0),
	}
)

func (s Style) pen() pen {
	switch s {
	case Reference:
		return pen{colour: grey, width: 1, dashes: []float64{4, 3}}
	case Guide:
		return pen{colour: grey, width: 1.2, dashes: []float64{1.2, 1.8}}
	}
	return pen{colour: palette[int(s)%len(palette)], width: 1.3, dashes: dashes[int(s)%len(dashes)]}
}

// mark draws the style's marker. With ten colours and eight markers, the pairs repeat only after 40 styles.
func (d *Drawing) mark(s Style, at xy, hollow bool) {
	if s < 0 {
		return
	}
	ink := s.pen().colour
	p := path{fill: ink, pen: pen{colour: ink, width: 0.8}}
	if hollow {
		p.fill = white
	}
	d.polygon(p, markers[int(s)%len(markers)], at)
}

// polygon draws corners around a point, with the fill and pen of p.
func (d *Drawing) polygon(p path, corners []xy, at xy) {
	for _, corner := range corners {
		p.points = append(p.points, xy{at.x + corner.x, at.y + corner.y})
	}
	d.paths = append(d.paths, p)
}

func regular(corners int, radius, degrees float64) []xy {
	points := make([]xy, corners)
	for i := range points {
		sin, cos := portable.Sincos(degrees*math.Pi/180 + 2*math.Pi*float64(i)/float64(corners))
		points[i] = xy{radius * cos, radius * sin}
	}
	return points
}

func star(tips int, outer, inner float64) []xy {
	points := regular(2*tips, outer, -90)
	for i := 1; i < len(points); i += 2 {
		points[i] = xy{points[i].x * inner / outer, points[i].y * inner / outer}
	}
	return points
}

// key is one entry of a legend. Its draw gets the centre of the sample.
type key struct {
	name string
	draw func(at xy)
}

const sampleWidth = 26.0

// legend sets the keys in columns from the top of the drawing, and returns where it ends.
func (d *Drawing) legend(keys []key) float64 {
	if len(keys) == 0 {
		return margin
	}
	const gap, lead = 10, sampleWidth + 4
	room, widest := d.width-2*margin, 0.0
	for i := range keys {
		keys[i].name = fit(keys[i].name, room-lead)
		widest = max(widest, lead+textWidth(keys[i].name))
	}
	columns := min(len(keys), max(1, int((room+gap)/(widest+gap))))
	left := float64((d.width - float64(float64(columns)*(widest+gap)) + gap) / 2)
	var y float64
	for i, k := range keys {
		x := left + float64(float64(i%columns)*(widest+gap))
		y = margin + float64(lineStep*(float64(i/columns)+0.5))
		k.draw(xy{x + sampleWidth/2, y})
		d.write(xy{x + lead, y + middle}, start, k.name)
	}
	return y + lineStep/2 + 2
}

// errorBar draws an interval, either upright or level, with a cap at each end.
func (d *Drawing) errorBar(ink colour, from, to xy) {
	if from == to {
		return
	}
	reach := xy{2.2, 0}
	if from.y == to.y {
		reach = xy{0, 2.2}
	}
	p := pen{colour: ink, width: 0.7}
	d.line(p, from, to)
	for _, at := range []xy{from, to} {
		d.line(p, xy{at.x - reach.x, at.y - reach.y}, xy{at.x + reach.x, at.y + reach.y})
	}
}
