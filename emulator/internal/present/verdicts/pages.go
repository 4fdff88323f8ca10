// Package verdicts writes the pages that set the papers' claims beside the results, as Markdown with SVG charts.
package verdicts

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
)

// The first page, the folder of the others and the charts, and the file that keeps their figures.
const (
	IndexFile   = folder + ".md"
	folder      = "reproduction"
	FiguresFile = folder + "/figures.json"
)

// Pages is all that follows from the claims and the evidence.
type Pages struct {
	// Files holds the content of each file by its path, with slashes.
	Files map[string][]byte
	// Tally has a heading, and then a row for each paper with how many of its claims got each verdict.
	Tally [][]string
}

// writer writes one page.
type writer struct {
	strings.Builder
	evidence claims.Evidence
	files    map[string][]byte
	// up leads from the page to the folder of the first page, and manual from there to the manual.
	up, manual string
}

// Render lays out the pages. manual is the path from the first page to the manual; without one, links to it become plain words.
func Render(book *claims.Book, evidence claims.Evidence, manual string) (*Pages, error) {
	figures, err := evidence.JSON()
	if err != nil {
		return nil, err
	}
	p := &Pages{Files: map[string][]byte{FiguresFile: figures}}
	index := &writer{evidence: evidence, files: p.Files, manual: manual}
	p.Tally = index.tally(book)
	index.index(book, p.Tally)
	p.Files[IndexFile] = index.finish()
	for _, page := range book.Pages {
		w := &writer{evidence: evidence, files: p.Files, up: "..", manual: manual}
		w.page(page)
		p.Files[pageFile(page)] = w.finish()
	}
	return p, nil
}

func pageFile(p *claims.Page) string { return path.Join(folder, p.Name+".md") }

func (w *writer) paragraph(format string, args ...any) { fmt.Fprintf(w, format+"\n\n", args...) }

func (w *writer) table(rows [][]markdown) {
	for i, row := range rows {
		for _, cell := range row {
			w.WriteString("| " + strings.ReplaceAll(string(cell), "|", `\|`) + " ")
		}
		w.WriteString("|\n")
		if i == 0 {
			w.WriteString(strings.Repeat("| --- ", len(row)) + "|\n")
		}
	}
	w.WriteString("\n")
}

// link leads from this page to one of the written files.
func (w *writer) link(file string) string {
	if inside, ok := strings.CutPrefix(file, folder+"/"); ok && w.up != "" {
		return inside
	}
	return path.Join(w.up, file)
}

var manualLink = regexp.MustCompile(`\[([^\]]*)\]\(manual:([^)]*)\)`)

// prose passes on what a claims file writes as Markdown, and resolves its links to the manual.
func (w *writer) prose(text string) markdown {
	link := "$1"
	if w.manual != "" {
		link = "[$1](" + strings.ReplaceAll(destination(path.Join(w.up, w.manual, "x")), "$", "$$")
		link = strings.TrimSuffix(link, "x") + "${2})"
	}
	return markdown(manualLink.ReplaceAllString(text, link))
}

func (w *writer) finish() []byte {
	return fmt.Appendf(nil, "<!-- %s, from the claims files. Edit those. -->\n%s\n", claims.Mark, strings.TrimSpace(w.String()))
}

func (w *writer) index(book *claims.Book, tally [][]string) {
	w.paragraph("# %s", name(book.Index.Title))
	w.blocks(book.Index.Summary)
	if len(tally) > 1 {
		var rows [][]markdown
		for _, row := range tally {
			rows = append(rows, each(name, row))
		}
		w.table(rows)
	}
	var all []*claims.Shape
	for _, p := range book.Pages {
		all = append(all, p.Scenarios...)
	}
	w.basis(all)
	for _, p := range book.Pages {
		w.paragraph("## %s", name(p.Title))
		w.blocks(p.Summary)
		for _, b := range p.Body {
			if r, ok := b.(claims.Ranking); ok {
				w.paragraph("**%s.** %s", name(r.Caption), conclusion(w.standings(r)))
			}
		}
		w.paragraph("%s", strings.TrimSpace(fmt.Sprintf("%s [The details](%s).", w.score(p), w.link(pageFile(p)))))
	}
	w.blocks(book.Index.Body)
}

func (w *writer) page(p *claims.Page) {
	w.paragraph("# %s", name(p.Title))
	w.blocks(p.Summary)
	w.basis(p.Scenarios)
	w.paragraph("%s", strings.TrimSpace(fmt.Sprintf("%s [The first page](%s) has the method.", w.score(p), w.link(IndexFile))))
	if all := claimsOf(p); all != nil {
		rows := [][]markdown{{"Claim", "The paper says", "Verdict"}}
		for i, c := range all {
			rows = append(rows, []markdown{count(i + 1), w.prose(c.Says), markdown(w.overall(c))})
		}
		w.table(rows)
	}
	w.blocks(p.Body)
	w.scenarios(p.Scenarios)
}

func claimsOf(p *claims.Page) (all []claims.Claim) {
	for _, b := range slices.Concat(p.Summary, p.Body) {
		if c, ok := b.(claims.Claim); ok {
			all = append(all, c)
		}
	}
	return all
}

func (w *writer) overall(c claims.Claim) claims.Verdict {
	var cases []claims.Verdict
	for _, one := range c.Cases {
		cases = append(cases, one.Paper.Judge(w.evidence.Measure(one.Figure)))
	}
	return claims.Overall(cases)
}

var overallVerdicts = []claims.Verdict{claims.Holds, claims.InPart, claims.DoesNotHold, claims.Undecided, claims.NotRun, claims.RunFailed}

func (w *writer) count(p *claims.Page) map[claims.Verdict]int {
	counts := map[claims.Verdict]int{}
	for _, c := range claimsOf(p) {
		counts[w.overall(c)]++
	}
	return counts
}

// tally has a column for "not run" and for failed runs only where some claim needs it.
func (w *writer) tally(book *claims.Book) [][]string {
	rows := [][]string{{"Paper", "Claims"}}
	var counts []map[claims.Verdict]int
	for _, p := range book.Pages {
		if n := len(claimsOf(p)); n > 0 {
			rows, counts = append(rows, []string{oneLine(p.Title), strconv.Itoa(n)}), append(counts, w.count(p))
		}
	}
	for _, v := range overallVerdicts {
		if (v == claims.NotRun || v == claims.RunFailed) && !slices.ContainsFunc(counts, func(c map[claims.Verdict]int) bool { return c[v] > 0 }) {
			continue
		}
		rows[0] = append(rows[0], strings.ToUpper(string(v[:1]))+string(v[1:]))
		for i, c := range counts {
			rows[i+1] = append(rows[i+1], strconv.Itoa(c[v]))
		}
	}
	return rows
}

// score says how many of a page's claims hold.
func (w *writer) score(p *claims.Page) string {
	phrases := map[claims.Verdict][2]string{
		claims.Holds: {"holds", "hold"}, claims.InPart: {"holds in part", "hold in part"}, claims.DoesNotHold: {"does not hold", "do not hold"},
		claims.Undecided: {"is undecided", "are undecided"}, claims.NotRun: {"was not run", "were not run"}, claims.RunFailed: {"has a failed run", "have a failed run"},
	}
	var parts []string
	counts := w.count(p)
	for _, v := range overallVerdicts {
		if n := counts[v]; n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, phrases[v][min(n-1, 1)]))
		}
	}
	if parts == nil {
		return ""
	}
	return fmt.Sprintf("**Of %s, %s.**", words.Count(len(claimsOf(p)), "claim"), series(parts))
}

func series[Text ~string](parts []Text) Text {
	if last := len(parts) - 1; last > 0 {
		return join(parts[:last], ", ") + " and " + parts[last]
	}
	return join(parts, "")
}

func join[Text ~string](parts []Text, between Text) (all Text) {
	for i, part := range parts {
		if i > 0 {
			all += between
		}
		all += part
	}
	return all
}

// basis says what the figures rest on, so that a trial cannot pass for the full study.
func (w *writer) basis(scenarios []*claims.Shape) {
	bySeeds, builds, seen := map[int]int{}, map[string]bool{}, map[string]bool{}
	var absent, changed, failed int
	for _, shape := range scenarios {
		if seen[shape.Name] {
			continue
		}
		seen[shape.Name] = true
		s := w.evidence[shape.Name]
		if s == nil {
			absent++
			continue
		}
		bySeeds[len(s.Seeds)]++
		builds[s.Build], changed = true, changed+min(len(s.Changed), 1)
		for _, g := range s.Groups {
			failed += g.Failed
		}
	}
	var seeds, sentences []string
	for _, n := range slices.Sorted(maps.Keys(bySeeds)) {
		seeds = append(seeds, words.Count(bySeeds[n], "scenario")+" with "+words.Count(n, "seed"))
	}
	say := func(needed bool, format string, args ...any) {
		if needed {
			sentences = append(sentences, fmt.Sprintf(format, args...))
		}
	}
	say(seeds != nil, "The figures come from %s.", series(seeds))
	say(seeds != nil && failed == 0, "No run broke a check.")
	say(failed > 0, "**%s broke a check.**", words.Count(failed, "run"))
	say(bySeeds[1] > 0, "**One seed gives no interval, and so decides nothing.**")
	say(changed > 0, "**The runs of %s had other settings than the scenario gives.**", words.Count(changed, "scenario"))
	say(len(builds) > 1, "**The runs were made by %d different builds of dtnemu.**", len(builds))
	say(absent > 0, "There are no results for %s, and the paragraphs and charts that need those are left out.", words.Count(absent, "scenario"))
	if sentences != nil {
		w.paragraph("%s", strings.Join(sentences, " "))
	}
}

func (w *writer) scenarios(all []*claims.Shape) {
	if all == nil {
		return
	}
	w.paragraph("## Scenarios")
	rows, notes := [][]markdown{{"Scenario", "What it is", "Trace", "Nodes", "Contacts", "Seeds"}}, []markdown(nil)
	for _, shape := range slices.SortedFunc(slices.Values(all), func(a, b *claims.Shape) int { return strings.Compare(a.Name, b.Name) }) {
		row := []markdown{code(shape.Name), plain(shape.Description), markdown(claims.NotRun), none, none, none}
		if s := w.evidence[shape.Name]; s != nil {
			row = append(row[:2], code(s.Trace), count(s.Nodes), count(s.Contacts), count(len(s.Seeds)))
			if s.Changed != nil {
				notes = append(notes, markdownf("%s was run with %s.", code(shape.Name), join(each(code, s.Changed), ", ")))
			}
		}
		rows = append(rows, row)
	}
	w.table(rows)
	for _, note := range notes {
		w.paragraph("%s", note)
	}
}
