package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Width is a chart's width on paper, in points.
type Width float64

// The widths that have a name.
const (
	// Default suits the text of a one-column paper.
	Default Width = 360
	// Column is one column of a two-column paper, and Page spans both.
	Column Width = 3.4 * inch
	Page   Width = 7 * inch
)

const (
	inch                    = 72
	narrowest, widest Width = 3 * inch, 12 * inch
	// leastScale keeps text at 8 points.
	leastScale = 0.8
)

// ParseWidth reads a name or a length.
func ParseWidth(text string) (Width, error) {
	if w, named := map[string]Width{"default": Default, "column": Column, "page": Page}[text]; named {
		return w, nil
	}
	for unit, points := range map[string]float64{"pt": 1, "in": inch, "cm": inch / 2.54, "mm": inch / 25.4} {
		number, inUnit := strings.CutSuffix(text, unit)
		if length, err := strconv.ParseFloat(strings.TrimSpace(number), 64); inUnit && err == nil {
			if w := Width(length * points); narrowest <= w && w <= widest {
				return w, nil
			}
			return 0, fmt.Errorf("%s is not between 3in and 12in, within which the text stays legible", text)
		}
	}
	return 0, fmt.Errorf("%.40q is not column, page, default or a length in cm, mm, in or pt, such as 8.5cm", text)
}

// layout is a chart that can be drawn at any width.
type layout interface{ layOut(d *Drawing) }

func draw(c layout, title string, w Width) *Drawing {
	scale := min(1, max(leastScale, float64(w/Default)))
	d := &Drawing{Title: title, chart: c, paperWidth: w, width: math.Round(float64(w) / scale), scale: scale}
	c.layOut(d)
	return d
}

// At returns the chart at a width, which is d itself if it has that one.
// Narrow charts get smaller text, down to a limit, and then less room.
func (d *Drawing) At(w Width) *Drawing {
	if w == d.paperWidth {
		return d
	}
	return draw(d.chart, d.Title, w)
}

// onPaper returns a length of the drawing in points.
func (d *Drawing) onPaper(length float64) float64 { return math.Round(length*d.scale*100) / 100 }
