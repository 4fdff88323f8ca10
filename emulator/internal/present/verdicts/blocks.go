package verdicts

import (
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
)

func (w *writer) blocks(blocks []claims.Block) {
	claimed := 0
	for _, block := range blocks {
		switch b := block.(type) {
		case claims.Text:
			w.text(b)
		case claims.Claim:
			claimed++
			w.claim(claimed, b)
		case claims.Table:
			w.figures(b)
		case claims.Chart:
			w.chart(b)
		case claims.Ranking:
			w.ranking(b)
		}
	}
}

// text writes nothing if a figure is lacking, since the words around it could then be false.
func (w *writer) text(t claims.Text) {
	for _, c := range t.Conditions {
		m := w.evidence.Measure(c.Figure)
		if m.Lacking != "" || (c.Paper.Judge(m) == claims.Holds) == c.Negated {
			return
		}
	}
	var text strings.Builder
	for _, piece := range t.Pieces {
		text.WriteString(piece.Words)
		if piece.Figure == nil {
			continue
		}
		switch n := w.number(*piece.Figure); {
		case n.Lacking != "" || n.Seeds == 0:
			return
		case piece.Choice != nil:
			text.WriteString(piece.Choice[1-n.Sign()])
		default:
			text.WriteString(n.String())
		}
	}
	w.paragraph("%s", w.prose(text.String()))
}

func (w *writer) claim(nth int, c claims.Claim) {
	w.paragraph("**Claim %d.** %s", nth, w.prose(c.Says))
	bounded := slices.ContainsFunc(c.Cases, func(one claims.Case) bool { return one.Bound != nil })
	rows := [][]markdown{{"Case", "Paper", "Ours", "95% interval", "Seeds", "Bound", "Verdict"}}
	for _, one := range c.Cases {
		n := w.number(one.Figure)
		bound, seeds := none, markdown(none)
		if one.Bound != nil {
			bound = w.number(*one.Bound).value()
		}
		if n.Lacking == "" {
			seeds = count(n.Seeds)
		}
		rows = append(rows, []markdown{
			name(one.Name), plain(strings.ReplaceAll(one.Paper.Text, "-", "−")), markdown(n.value()), markdown(n.interval()),
			seeds, markdown(bound), markdown(one.Paper.Judge(n.Measurement)),
		})
	}
	if !bounded {
		column := slices.Index(rows[0], "Bound")
		for i := range rows {
			rows[i] = slices.Delete(rows[i], column, column+1)
		}
	}
	w.table(rows)
}

func (w *writer) figures(t claims.Table) {
	rows := [][]markdown{nil}
	for _, key := range t.Swept {
		rows[0] = append(rows[0], plain(report.KeyTitle(key)))
	}
	rows[0] = slices.Concat(rows[0], each(plain, t.Headings), each(name, t.Columns))
	for _, row := range t.Rows {
		cells := each(plain, row.Point)
		if row.Name != "" {
			cells = append(cells, name(row.Name))
		} else if row.Label != "" {
			cells = append(cells, code(row.Label))
		}
		rows = append(rows, cells)
	}
	run := false
	for i := range t.Columns {
		var column []number
		for _, row := range t.Rows {
			column = append(column, w.number(row.Figures[i]))
		}
		inOneUnit(column)
		for j, n := range column {
			rows[j+1] = append(rows[j+1], markdown(n.String()))
			run = run || n.Lacking != claims.NotRun
		}
	}
	if !run {
		w.paragraph("%s: %s.", name(t.Caption), claims.NotRun)
		return
	}
	w.paragraph("%s:", name(t.Caption))
	w.table(rows)
}
