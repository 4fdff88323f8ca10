package chart

import (
	"fmt"
	"html"
	"math"
	"strconv"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
)

// SVG returns an svg element that is a file of its own and can also stand in an HTML page.
func (d *Drawing) SVG() []byte {
	b := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="0 0 %g %g" role="img" `+
		`font-family="Liberation Sans,Helvetica,Arial,sans-serif" font-size="%g" stroke-linejoin="round">`+"\n"+
		`<title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`+"\n",
		d.onPaper(d.width), d.onPaper(d.height), d.width, d.height, fontSize, html.EscapeString(fit(d.Title, math.Inf(1))))
	for _, p := range d.paths {
		b = p.appendSVG(b)
	}
	for _, t := range d.texts {
		anchor := map[anchor]string{start: "start", centre: "middle", end: "end"}[t.anchor]
		b = fmt.Appendf(b, `<text x="%.1f" y="%.1f" text-anchor="%s"`, t.at.x, t.at.y, anchor)
		if t.white {
			b = append(b, ` fill="#fff"`...)
		}
		if t.upright {
			b = fmt.Appendf(b, ` transform="rotate(-90 %.1f %.1f)"`, t.at.x, t.at.y)
		}
		b = fmt.Appendf(b, ">%s</text>\n", html.EscapeString(words.Printable(t.content)))
	}
	return append(b, "</svg>\n"...)
}

func (p path) appendSVG(b []byte) []byte {
	b = append(b, `<path d="M`...)
	for _, at := range p.points {
		b = appendLength(appendLength(b, at.x), at.y)
	}
	if p.fill == 0 {
		b = append(b, `" fill="none"`...)
	} else {
		b = fmt.Appendf(b, `Z" fill="#%06x"`, uint32(p.fill&^black))
	}
	if p.faint {
		b = fmt.Appendf(b, ` fill-opacity="%g"`, faintOpacity)
	}
	if p.width > 0 {
		b = fmt.Appendf(b, ` stroke="#%06x" stroke-width="%g"`, uint32(p.colour&^black), p.width)
	}
	if p.dashes != nil {
		b = append(b, ` stroke-dasharray="`...)
		for _, dash := range p.dashes {
			b = appendLength(b, dash)
		}
		b = append(b, '"')
	}
	return append(b, "/>\n"...)
}

func appendLength(b []byte, v float64) []byte {
	return strconv.AppendFloat(append(b, ' '), math.Round(v*100)/100, 'f', -1, 64)
}
