package claims

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// blockKeys holds, under the key that names each kind of block, the others that it may have beside "figure".
var blockKeys = map[string][]string{
	"text": {"if", "unless"}, "claim": {"paper", "cases"}, "table": {"rows", "columns"}, "chart": nil, "ranking": {"settings"},
}

func (r *reader) blocks(list *yaml.Node) (blocks []Block) {
	for _, n := range r.list(list) {
		if n.Kind == yaml.ScalarNode {
			blocks = append(blocks, Text{Pieces: r.pieces(n, Figure{})})
			continue
		}
		entries := r.entries(n)
		i := slices.IndexFunc(entries, func(e entry) bool { _, isKind := blockKeys[e.key.Value]; return isKind })
		if i < 0 {
			r.fail(n, "a block needs one of the keys text, claim, table, chart and ranking")
			continue
		}
		kind, head := entries[i].key.Value, entries[i].value
		fields := r.fields(n, slices.Concat([]string{kind, "figure"}, blockKeys[kind])...)
		base := r.partial(fields["figure"], r.text(fields["figure"]), Figure{})
		switch kind {
		case "text":
			blocks = append(blocks, Text{r.pieces(head, base), append(r.conditions(fields["if"], base, false), r.conditions(fields["unless"], base, true)...)})
		case "claim":
			blocks = append(blocks, Claim{r.line(head), r.cases(r.need(n, fields, "cases"), base, fields["paper"])})
		case "table":
			blocks = append(blocks, r.table(head, base, fields["rows"], r.need(n, fields, "columns")))
		case "chart":
			blocks = append(blocks, r.chart(head, base))
		case "ranking":
			blocks = append(blocks, r.ranking(head, base, r.need(n, fields, "settings")))
		}
	}
	return blocks
}

// partial reads a figure over the one that it refines.
func (r *reader) partial(n *yaml.Node, text string, base Figure) Figure {
	f, err := parseFigure(text)
	if err != nil {
		r.fail(n, "%w", err)
	}
	return f.over(base)
}

// complete checks a figure against its scenarios, and notes what it needs of their results.
func (r *reader) complete(n *yaml.Node, f Figure) Figure {
	if f.Metric == "" {
		r.fail(n, "the figure names no metric; write %s", figureForm)
	}
	settle := func(side *Side) {
		if err := r.shape(n, side.Scenario).settle(side); err != nil {
			r.fail(n, "%w", err)
		} else if r.err == nil && r.book.metrics[side.Scenario][f.Metric] == "" {
			r.book.metrics[side.Scenario][r.name(n, f.Metric)] = r.place(n)
		}
	}
	settle(&f.Of)
	if f.Relation == "" {
		return f
	}
	first := f.Of
	if len(r.shape(n, cmp.Or(f.Against.Scenario, first.Scenario)).Swept) == 0 {
		first.Point = ""
	}
	f.Against = f.Against.over(first)
	settle(&f.Against)
	if f.Of == f.Against {
		r.fail(n, "the figure compares %s with itself", f.Of.Label)
	}
	return f
}

func (r *reader) bound(n *yaml.Node, f Figure) *Figure {
	if f.Metric != experiment.SuccessRatio {
		return nil
	}
	return new(r.complete(n, Figure{Metric: experiment.BoundRatio, Of: f.Of}))
}

func (r *reader) pieces(n *yaml.Node, base Figure) (pieces []Piece) {
	at := *n
	if n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		at.Line++
	}
	for rest := r.text(n); rest != ""; {
		words, after, opened := strings.Cut(rest, "{{")
		inside, after, closed := strings.Cut(after, "}}")
		at.Line += strings.Count(words, "\n")
		piece := Piece{Words: words}
		if opened {
			if !closed {
				r.fail(&at, "{{ is not closed")
			}
			piece.Figure, piece.Choice = r.placeholder(&at, inside, base)
		}
		at.Line += strings.Count(inside, "\n")
		pieces = append(pieces, piece)
		rest = after
	}
	return pieces
}

// placeholder reads what stands between {{ and }}: a figure, and perhaps the words among which it chooses.
func (r *reader) placeholder(at *yaml.Node, inside string, base Figure) (f *Figure, choice []string) {
	parts := strings.Split(strings.Join(strings.Fields(inside), " "), "|")
	f = new(r.complete(at, r.partial(at, parts[0], base)))
	for _, words := range parts[1:] {
		choice = append(choice, strings.TrimSpace(words))
	}
	compares := f.Relation == Change || f.Relation == Difference
	if choice != nil && (len(choice) != 3 || !compares) {
		r.fail(at, "a choice of words is {{FIGURE | above | not told apart | below}}, for a figure with vs or minus")
	}
	return f, choice
}

func (r *reader) conditions(list *yaml.Node, base Figure, negated bool) (all []Condition) {
	for _, n := range r.list(list) {
		if !strings.Contains(" "+r.line(n), " is ") {
			r.fail(n, `write a condition as "FIGURE is EXPECTATION"`)
		}
		all = append(all, Condition{r.test(n, base, nil), negated})
	}
	return all
}

// test reads "FIGURE is EXPECTATION". Without the second part, the paper's stands for it.
func (r *reader) test(n *yaml.Node, base Figure, paper *yaml.Node) Case {
	figure, expected, own := strings.Cut(" "+r.line(n), " is ")
	c := Case{Figure: r.complete(n, r.partial(n, figure, base))}
	switch {
	case own:
	case paper == nil:
		r.fail(n, `the case has no expectation: give the claim a "paper", or end the case with "is EXPECTATION"`)
	default:
		n, expected = paper, r.line(paper)
	}
	var err error
	if c.Paper, err = parseExpectation(expected, c.Figure); err != nil {
		r.fail(n, "%w", err)
	}
	return c
}

func (r *reader) cases(list *yaml.Node, base Figure, paper *yaml.Node) (cases []Case) {
	for _, e := range r.entries(list) {
		c := r.test(e.value, base, paper)
		c.Name, c.Bound = r.line(e.key), r.bound(e.value, c.Figure)
		cases = append(cases, c)
	}
	return cases
}

func (r *reader) table(head *yaml.Node, base Figure, rows, columns *yaml.Node) Table {
	t, cells := Table{Caption: r.line(head)}, r.entries(columns)
	for _, column := range cells {
		t.Columns = append(t.Columns, r.line(column.key))
	}
	add := func(f Figure, row Row) {
		for _, column := range cells {
			row.Figures = append(row.Figures, r.complete(column.value, r.partial(column.value, r.text(column.value), f)))
		}
		t.Rows = append(t.Rows, row)
	}
	if rows != nil {
		t.Headings = []string{"Case"}
		for _, e := range r.entries(rows) {
			add(r.partial(e.value, r.text(e.value), base), Row{Name: r.line(e.key)})
		}
		return t
	}
	shape := r.shape(head, base.Of.Scenario)
	t.Swept = shape.Swept
	if len(shape.Labels) > 1 || len(shape.Swept) == 0 {
		t.Headings = []string{"Scheme"}
	}
	for _, point := range shape.Points {
		for _, label := range shape.Labels {
			row := Row{Point: strings.SplitN(point, ",", len(t.Swept))}
			if t.Headings != nil {
				row.Label = label
			}
			add(Figure{Of: Side{Label: label, Point: point}}.over(base), row)
		}
	}
	return t
}

func (r *reader) chart(head *yaml.Node, base Figure) Chart {
	c := Chart{Caption: r.line(head), Metric: base.Metric, Scenario: r.shape(head, base.Of.Scenario)}
	if len(c.Scenario.Swept) != 1 || base != (Figure{Metric: base.Metric, Of: Side{Scenario: base.Of.Scenario}}) {
		r.fail(head, `a chart's figure is "METRIC in SCENARIO", for a scenario that sweeps one key`)
	}
	for _, label := range c.Scenario.Labels {
		curve, bounds := Row{Label: label}, Row{}
		for _, point := range c.Scenario.Points {
			f := r.complete(head, Figure{Of: Side{Label: label, Point: point}}.over(base))
			curve.Figures = append(curve.Figures, f)
			if f.Metric == experiment.SuccessRatio {
				bounds.Figures = append(bounds.Figures, *r.bound(head, f))
			}
		}
		c.Curves = append(c.Curves, curve)
		if bounds.Figures != nil {
			c.Bounds = append(c.Bounds, bounds)
		}
	}
	return c
}

func (r *reader) ranking(head *yaml.Node, base Figure, settings *yaml.Node) Ranking {
	ranking := Ranking{Caption: r.line(head)}
	var labels []string
	for _, e := range r.entries(settings) {
		f := r.partial(e.value, r.text(e.value), base)
		row := Row{Name: r.line(e.key)}
		if labels == nil {
			labels = r.shape(e.value, f.Of.Scenario).Labels
		}
		onlySetting := f.Metric == "" && f.Of.Label == "" && f.Relation == ""
		if len(labels) < 2 || !onlySetting {
			r.fail(e.value, `a ranking's setting is "at POINT in SCENARIO", for a scenario with several schemes`)
		}
		for _, label := range labels {
			row.Figures = append(row.Figures, r.complete(e.value, Figure{Metric: experiment.SuccessRatio, Of: Side{Label: label}}.over(f)))
		}
		ranking.Settings = append(ranking.Settings, row)
	}
	return ranking
}
