package verdicts

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
)

// standing is the schemes under one setting, the best first.
type standing struct {
	setting markdown
	// lacking is why there is no ranking, if there is none.
	lacking string
	ranked  []number
	// lead is the first over the second, and upset the first over the winner under the reference setting.
	lead, upset number
}

func (s standing) label(rank int) markdown { return code(s.ranked[rank].Of.Label) }

func (w *writer) standings(r claims.Ranking) (all []standing) {
	for _, row := range r.Settings {
		s := standing{setting: name(row.Name)}
		for _, f := range row.Figures {
			n := w.number(f)
			s.ranked = append(s.ranked, n)
			if n.Seeds == 0 {
				s.lacking = cmp.Or(s.lacking, string(n.Lacking), "no requests")
			}
		}
		slices.SortStableFunc(s.ranked, func(a, b number) int { return cmp.Compare(b.Value, a.Value) })
		over := func(label string) number {
			f := s.ranked[0].Figure
			f.Relation, f.Against = claims.Difference, f.Of
			f.Against.Label = label
			return w.number(f)
		}
		s.lead = over(s.ranked[1].Of.Label)
		if all != nil {
			s.upset = over(all[0].ranked[0].Of.Label)
		}
		all = append(all, s)
	}
	return all
}

func (w *writer) ranking(r claims.Ranking) {
	standings := w.standings(r)
	w.paragraph("## %s", name(r.Caption))
	w.paragraph("%s", conclusion(standings))
	if !slices.ContainsFunc(standings, func(s standing) bool { return s.lacking == "" }) {
		return
	}
	rows := [][]markdown{{"Rank"}}
	for rank := range standings[0].ranked {
		rows = append(rows, []markdown{count(rank + 1)})
	}
	rows = append(rows, []markdown{"Lead of the first"})
	for _, s := range standings {
		cells := slices.Repeat([]markdown{markdown(s.lacking)}, len(s.ranked)+1)
		if s.lacking == "" {
			for rank, n := range s.ranked {
				cells[rank] = markdownf("%s %v", s.label(rank), n)
			}
			cells[len(s.ranked)] = markdown(s.lead.String())
		}
		for i, cell := range append([]markdown{s.setting}, cells...) {
			rows[i] = append(rows[i], cell)
		}
	}
	w.table(rows)
}

// conclusion says where the winner changes, and where the seeds cannot tell.
func conclusion(standings []standing) markdown {
	reference := standings[0]
	if reference.lacking != "" {
		return markdownf("There is no ranking to compare with: %s.", reference.lacking)
	}
	winner := reference.label(0)
	var changes, narrow, reordered, lacking []markdown
	sameLabel := func(a, b number) bool { return a.Of.Label == b.Of.Label }
	for _, s := range standings {
		switch {
		case s.lacking != "":
			lacking = append(lacking, s.setting)
		case s.label(0) != winner && s.upset.Sign() > 0:
			changes = append(changes, markdownf("With %s **the winner changes**: %s leads it by %v.", s.setting, s.label(0), s.upset))
		case s.label(0) != winner:
			changes = append(changes, markdownf("With %s, %s comes first, but its lead of %v over %s is not significant.", s.setting, s.label(0), s.upset, winner))
		default:
			if s.lead.Sign() == 0 {
				narrow = append(narrow, s.setting)
			}
			if !slices.EqualFunc(s.ranked, reference.ranked, sameLabel) {
				reordered = append(reordered, s.setting)
			}
		}
	}
	sentences := append([]markdown{markdownf("%s comes first with %s.", winner, reference.setting)}, changes...)
	if changes == nil && lacking == nil {
		sentences[0] = winner + " comes first under every setting."
	} else if changes == nil {
		sentences[0] = winner + " comes first under every setting that has results."
	}
	for _, remark := range []struct {
		settings []markdown
		format   string
	}{
		{narrow, "The lead of " + strings.ReplaceAll(string(winner), "%", "%%") + " is not significant with %s."},
		{reordered, "The order behind it changes with %s."},
		{lacking, "There are no results for %s."},
	} {
		if remark.settings != nil {
			sentences = append(sentences, markdownf(remark.format, series(remark.settings)))
		}
	}
	return join(sentences, " ")
}
