package sequence

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
)

// Lengths are in pixels. The typeface is of fixed width, so that text can be measured by counting.
const (
	margin     = 16
	rowHeight  = 20
	charWidth  = 7.25
	timeWidth  = 100
	laneWidth  = 96
	lanesWidth = 960
	minLane    = 26
	maxChars   = 120
	// headerEvery repeats the nodes' names, so that they are on each screen.
	headerEvery = 40
	// maxRows keeps a diagram readable. The log has all rows.
	maxRows = 400
)

const (
	ink   = "#1a1a1a"
	grey  = "#757575"
	blue  = "#0b5cad"
	red   = "#c1121f"
	green = "#16753a"
	amber = "#a85a00"
)

// Diagram is a message sequence diagram: a lifeline for each node, and a line of text beside each event.
type Diagram struct {
	// Title's first line is set in bold.
	Title []string
	// Nodes come first, in this order. Others follow as they appear.
	Nodes []string
	Rows  []Row
}

type canvas struct {
	strings.Builder
	nodes []string
	lane  float64
	// right is where the text ends that reaches furthest.
	y, right float64
}

// SVG draws the diagram. Of too many rows it leaves out the middle.
func (d Diagram) SVG() []byte {
	rows := d.Rows
	if extra := len(rows) - maxRows; extra > 0 {
		gap := Row{At: rows[maxRows/4].At, Text: fmt.Sprintf("... %d events are left out here; the log has them ...", extra)}
		rows = slices.Concat(rows[:maxRows/4], []Row{gap}, rows[maxRows/4+extra:])
	}
	c := &canvas{nodes: slices.Clone(d.Nodes), y: margin}
	for _, r := range rows {
		for _, node := range []string{r.Node, r.Peer} {
			if node != "" && !slices.Contains(c.nodes, node) {
				c.nodes = append(c.nodes, node)
			}
		}
	}
	c.lane = max(minLane, min(laneWidth, float64(lanesWidth/max(1, len(c.nodes)))))
	for i, line := range d.Title {
		for _, part := range wrap(line) {
			c.text(margin, c.y+14, "start", ink, i == 0, part)
			c.y += rowHeight
		}
	}
	for section := range slices.Chunk(rows, headerEvery) {
		c.header(len(section))
		for _, r := range section {
			c.row(r)
		}
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="12">`+"\n"+
		`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%[3]s</svg>\n", c.right+margin, c.y+margin, c.String())
}

func wrap(line string) []string {
	lines := []string{""}
	for word := range strings.FieldsSeq(line) {
		if last := &lines[len(lines)-1]; len(*last)+len(word) < maxChars {
			*last = strings.TrimSpace(*last + " " + word)
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// edge returns the left edge of the i-th lane.
func (c *canvas) edge(i int) float64 { return margin + timeWidth + float64(float64(i)*c.lane) }

func (c *canvas) x(node string) float64 {
	return c.edge(slices.Index(c.nodes, node)) + float64(c.lane/2)
}

// header draws the names, and the lifelines for some rows.
func (c *canvas) header(rows int) {
	c.y += rowHeight / 2
	for _, node := range c.nodes {
		x := c.x(node)
		c.line(x, c.y+rowHeight, x, c.y+float64(float64(rows+1)*rowHeight)+8, "#c4c4c4", 1, "none")
		fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%d" rx="3" fill="#e6ebf2"/>`+"\n", x-float64(c.lane/2)+2, c.y, c.lane-4, rowHeight)
		c.clipped(x, c.y+14, "middle", ink, true, node, int(c.lane/charWidth))
	}
	c.y += rowHeight + 4
}

func (c *canvas) row(r Row) {
	y, colour := c.y+15, colourOf(r)
	switch {
	case r.Kind == observe.Connected:
		c.line(c.x(r.Node), y, c.x(r.Peer), y, "#bcd9c4", 5, "none")
	case r.Kind == observe.Disconnected:
		c.line(c.x(r.Node), y, c.x(r.Peer), y, "#d6d6d6", 5, "3 4")
	case r.Peer != "":
		c.arrow(r, y, colour)
	case r.Node != "":
		fmt.Fprintf(c, `<circle cx="%.1f" cy="%.1f" r="4.5" fill="%s"/>`+"\n", c.x(r.Node), y, colour)
	default:
		c.line(c.edge(0), y, c.edge(len(c.nodes)), y, colour, 1, "8 4")
	}
	c.text(margin+timeWidth-8, y+4, "end", grey, false, r.time())
	c.clipped(c.edge(len(c.nodes))+8, y+4, "start", colour, r.Kind == observe.Violated || r.Kind == observe.Answered, r.Text, maxChars)
	c.y += rowHeight
}

func colourOf(r Row) string {
	switch r.Kind {
	case observe.Lost, observe.Damaged, observe.Violated:
		return red
	case observe.Answered, observe.Issued:
		return green
	case observe.Marked:
		return amber
	case observe.Stored:
		return blue
	case observe.Delivered, observe.Reported:
		return ink
	}
	return grey
}

// arrow draws a frame: thick with data, and dashed up to a cross if it did not arrive.
func (c *canvas) arrow(r Row, y float64, colour string) {
	from, to := c.x(r.Node), c.x(r.Peer)
	forward, width := 1.0, 1.0
	if to < from {
		forward = -1
	}
	if r.Bulk {
		width = 3
	}
	if r.Kind == observe.Delivered {
		c.line(from, y, to-float64(6*forward), y, colour, width, "none")
		fmt.Fprintf(c, `<path d="M%.1f %.1fl%.0f -4v8z" fill="%s"/>`+"\n", to, y, -9*forward, colour)
	} else {
		tip := to - float64(10*forward)
		c.line(from, y, tip, y, colour, width, "4 3")
		fmt.Fprintf(c, `<path d="M%.1f %.1fl8 8m-8 0l8 -8" stroke="%s" stroke-width="1.5"/>`+"\n", tip-4, y-4, colour)
	}
	if room := float64((to-from)*forward) - 12; room >= charWidth*float64(len(r.Label)) {
		c.text((from+to)/2, y-4, "middle", colour, false, r.Label)
	}
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string, width float64, dashes string) {
	fmt.Fprintf(c, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="%g" stroke-dasharray="%s"/>`+"\n", x1, y1, x2, y2, colour, width, dashes)
}

// clipped cuts long text short, and gives the whole as a tooltip.
func (c *canvas) clipped(x, y float64, anchor, colour string, bold bool, text string, limit int) {
	runes := []rune(text)
	if len(runes) <= limit {
		c.text(x, y, anchor, colour, bold, text)
		return
	}
	fmt.Fprintf(c, "<g><title>%s</title>", escape(text))
	c.text(x, y, anchor, colour, bold, string(runes[:limit-1])+"…")
	c.WriteString("</g>\n")
}

func (c *canvas) text(x, y float64, anchor, colour string, bold bool, text string) {
	weight := ""
	if bold {
		weight = ` font-weight="bold"`
	}
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s"%s>%s</text>`+"\n", x, y, anchor, colour, weight, escape(text))
	if anchor == "start" {
		c.right = max(c.right, x+float64(charWidth*float64(utf8.RuneCountInString(text))))
	}
}

// escape also replaces what XML cannot hold, which a panic's text may have.
func escape(text string) string { return html.EscapeString(words.Printable(text)) }
