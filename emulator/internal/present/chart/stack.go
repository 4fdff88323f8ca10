package chart

import (
	"fmt"
	"slices"
)

// Stack is a chart with a bar for each row, divided into parts that make up 100%.
type Stack struct {
	Title string
	Parts []Part
	Rows  []StackRow
}

// Part is one kind of share.
type Part struct {
	Name string
	Tone Tone
}

// StackRow has a share of each part, in per cent.
type StackRow struct {
	Name, Note string
	Shares     []float64
}

// Tone is the look of a part. Gains are blue and losses warm and hatched, so that the two stay apart in grey.
type Tone int

// The tones: four of gain, five of loss, and one for what is neither.
const (
	Gain Tone = 0
	Loss Tone = 4
	Void Tone = 9
)

var tones = []colour{0x1_c6e2f7, 0x1_8fd3c7, 0x1_1f5c99, 0x1_5aa5dc, 0x1_ffe29a, 0x1_f7b05b, 0x1_ea7a4b, 0x1_d5a6cf, 0x1_a8233f, 0x1_ececec}

func (t Tone) isDark() bool {
	r, g, b := tones[t].rgb()
	return 3*r+6*g+b < 1100
}

func (d *Drawing) box(fill colour, outline pen, from, to xy) {
	d.paths = append(d.paths, path{points: []xy{from, {to.x, from.y}, to, {from.x, to.y}}, fill: fill, pen: outline})
}

func (d *Drawing) tone(t Tone, from, to xy) {
	const hatchStep, hatch = 3, 2.5
	d.box(tones[t], pen{colour: white, width: 0.5}, from, to)
	for x := from.x + 0.5; Loss <= t && t < Void && x+hatch <= to.x; x += hatchStep {
		d.line(pen{colour: black, width: 0.4}, xy{x, to.y - 0.3}, xy{x + hatch, to.y - hatch})
	}
}

// Draw lays out the chart.
func (c Stack) Draw(title string) *Drawing { return draw(c, title, Default) }

func (c Stack) layOut(d *Drawing) {
	const half = 8.5
	var keys []key
	for i, p := range c.Parts {
		if slices.ContainsFunc(c.Rows, func(r StackRow) bool { return r.Shares[i] > 0 }) {
			keys = append(keys, key{p.Name, func(at xy) { d.tone(p.Tone, xy{at.x - 3, at.y - 5}, xy{at.x + 13, at.y + 5}) }})
		}
	}
	var names, notes float64
	for _, r := range c.Rows {
		names, notes = max(names, textWidth(fit(r.Name, d.nameRoom()))), max(notes, textWidth(r.Note))
	}
	x := Axis{Title: c.Title}.fit([]Value{{Mean: 100}})
	x.from, x.to = margin+names+8, min(x.rightEdge(d.width), d.width-margin-notes-6)
	top := d.legend(keys) + 2
	d.below(x, top, top+float64(rowStep*float64(len(c.Rows)))+2, false)
	for i, r := range c.Rows {
		y, sum := top+float64(rowStep*(float64(i)+0.5)), 0.0
		d.write(xy{x.from - 8, y + middle}, end, fit(r.Name, d.nameRoom()))
		d.write(xy{d.width - margin, y + middle}, end, r.Note)
		for j, share := range r.Shares {
			from, to := x.place(sum), x.place(sum+share)
			sum += share
			if share > 0 {
				d.tone(c.Parts[j].Tone, xy{from, y - half}, xy{to, y + half})
			}
			if label := fmt.Sprintf("%.0f", share); share > 0 && textWidth(label)+3 <= to-from {
				d.texts = append(d.texts, text{at: xy{(from + to) / 2, y + middle - 0.7}, content: label, anchor: centre, white: c.Parts[j].Tone.isDark()})
			}
		}
	}
}

// nameRoom is the widest that a row's name may be.
func (d *Drawing) nameRoom() float64 { return float64(d.width * 130 / float64(Default)) }
