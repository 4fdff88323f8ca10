package claims

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/traces/nearest"
)

// Relation says how a figure sets one side against another.
type Relation string

// The relations. A figure with only one side has none.
const (
	Change     Relation = "vs"
	Difference Relation = "minus"
	Factor     Relation = "over"
)

// Figure names a number in the results: a metric of one scheme, or how it compares with another.
type Figure struct {
	Metric   string
	Of       Side
	Relation Relation
	Against  Side
}

// Side is one label of a scenario at a point of its sweep. Several points, joined by "+", stand for each seed's mean over them.
type Side struct{ Scenario, Label, Point string }

func (s Side) points() []string { return strings.Split(s.Point, "+") }

func (s Side) over(base Side) Side {
	return Side{cmp.Or(s.Scenario, base.Scenario), cmp.Or(s.Label, base.Label), cmp.Or(s.Point, base.Point)}
}

// over fills in from base what the figure leaves out.
func (f Figure) over(base Figure) Figure {
	return Figure{cmp.Or(f.Metric, base.Metric), f.Of.over(base.Of), cmp.Or(f.Relation, base.Relation), f.Against.over(base.Against)}
}

func (f Figure) sides() []Side {
	if f.Relation == "" {
		return []Side{f.Of}
	}
	return []Side{f.Of, f.Against}
}

const figureForm = "METRIC of LABEL at POINT in SCENARIO, and for a comparison then vs, minus or over with LABEL at POINT in SCENARIO"

// parseFigure reads a figure, of which any part may be left out.
func parseFigure(text string) (f Figure, _ error) {
	side, bare := &f.Of, &f.Metric
	for words := strings.Fields(text); len(words) > 0; words = words[1:] {
		word := words[0]
		part := map[string]*string{"of": &side.Label, "at": &side.Point, "in": &side.Scenario}[word]
		isRelation := slices.Contains([]Relation{Change, Difference, Factor}, Relation(word))
		switch {
		case isRelation && f.Relation == "":
			f.Relation, side, bare = Relation(word), &f.Against, &f.Against.Label
			continue
		case part != nil && *part == "" && len(words) > 1:
			words = words[1:]
			*part = words[0]
		case part == nil && !isRelation && bare != nil:
			*bare = word
		default:
			return f, fmt.Errorf("cannot read %q in %q; write %s", word, strings.TrimSpace(text), figureForm)
		}
		bare = nil
	}
	return f, nil
}

// Shape is what a scenario has for figures to name.
type Shape struct {
	Name, Description string
	Swept, Labels     []string
	// Points holds each point's values, joined by commas. Without a sweep there is one, which is empty.
	Points []string

	resolved []byte
}

func pointName(values []string) string { return strings.Join(values, ",") }

// settle checks a side against its scenario, whose label may be left out if it has only one.
func (s *Shape) settle(side *Side) error {
	if side.Label == "" && len(s.Labels) == 1 {
		side.Label = s.Labels[0]
	}
	if !slices.Contains(s.Labels, side.Label) {
		return fmt.Errorf("%s has no label %q; %s", s.Name, side.Label, nearest.Hint(side.Label, s.Labels))
	}
	for _, point := range side.points() {
		switch {
		case slices.Contains(s.Points, point):
		case len(s.Swept) == 0:
			return fmt.Errorf("%s has no sweep, so no point %q", s.Name, point)
		default:
			return fmt.Errorf("%s has no point %q; its points are %s", s.Name, point, strings.Join(s.Points, " "))
		}
	}
	return nil
}
