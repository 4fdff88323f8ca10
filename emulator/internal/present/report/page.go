// Package report presents an experiment's results: as a table for the terminal,
// and as one HTML page whose charts are also saved as SVG and PDF.
package report

import (
	"context"
	_ "embed" // the page's template
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

//go:embed page.html
var pageTemplate string

// page is what the template shows. All of its strings are text, and are escaped there.
type page struct {
	*experiment.Manifest
	Facts    string
	Warnings []string
	Failures *table
	Notices  []string
	Sections []*section
}

type section struct {
	Title string
	// Open sections show at once, and the others on a click.
	Open   bool
	Blocks []block
}

type block struct {
	Title, Text string
	Folded      bool
	List        []string
	Tables      []*table
	Figures     []*figure
}

type table struct {
	// Summary, unless empty, is all that shows until it is clicked.
	Summary string
	Header  []string
	Rows    [][]string
	// Left is the number of leading columns that hold names and not numbers.
	Left int
	// Prose lets the last column wrap.
	Prose bool
}

type figure struct {
	// File is the name of the chart's files, without the extension.
	File           string
	Title, Caption string
	SVG            template.HTML

	drawing *chart.Drawing
	place   place
}

// builder makes the page from the results.
type builder struct {
	*experiment.Results
	figures []*figure
}

// figure adds a chart. The name's parts may be any text.
func (b *builder) figure(d *chart.Drawing, caption string, name ...string) *figure {
	stem := experiment.FileName(strings.Join(name, "-"))
	f := &figure{File: stem, Title: d.Title, Caption: caption, drawing: d, SVG: template.HTML(d.SVG())} // the chart escapes its own text
	taken := func(other *figure) bool { return strings.EqualFold(other.File, f.File) }
	for n := 2; slices.ContainsFunc(b.figures, taken); n++ {
		f.File = fmt.Sprintf("%s-%d", stem, n)
	}
	b.figures = append(b.figures, f)
	return f
}

// style gives a label the same look in every chart.
func (b *builder) style(label string) chart.Style { return chart.Style(slices.Index(b.Labels, label)) }

// Write replaces the folder's report and charts. The width is that of the charts' own files.
func Write(ctx context.Context, r *experiment.Results, width chart.Width) error {
	b := &builder{Results: r}
	p, err := b.page(ctx)
	if err != nil {
		return err
	}
	if err := b.writeCharts(width); err != nil {
		return err
	}
	t, err := template.New("").Parse(pageTemplate)
	if err != nil {
		return err
	}
	return r.Write(experiment.ReportFile, func(w io.Writer) error { return t.Execute(w, p) })
}

// maxDetailed limits the sweep points that get a section of their own.
const maxDetailed = 8

func (b *builder) page(ctx context.Context) (*page, error) {
	p := &page{Manifest: b.Manifest, Facts: b.facts(), Notices: b.Notices()}
	b.warn(p)
	if len(b.Points) > 1 {
		p.Sections = append(p.Sections, b.sweep())
	}
	for _, point := range evenly(b.Points, maxDetailed) {
		s, err := b.point(ctx, point)
		if err != nil {
			return nil, err
		}
		p.Sections = append(p.Sections, s)
	}
	leading := slices.Compact([]*section{p.Sections[0], p.Sections[len(p.Sections)-1]})
	p.Sections = slices.Concat([]*section{b.findings(leading...)}, p.Sections, []*section{b.traces()})
	return p, nil
}

// evenly picks at most n elements, the first and the last among them.
func evenly[T any](all []T, n int) []T {
	if len(all) <= n {
		return all
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = all[i*(len(all)-1)/(n-1)]
	}
	return picked
}

func (b *builder) facts() string {
	seeds := map[uint64]bool{}
	for _, row := range b.Rows {
		seeds[uint64(row.Seed)] = true
	}
	facts := []string{string(b.Manifest.Runs[0].Workload) + " workload", words.Count(len(b.Labels), "scheme")}
	if len(b.Manifest.Swept) > 0 {
		facts = append(facts, words.Count(len(b.Points), "sweep point"))
	}
	method := "Figures are means over the seeds; ±, error bars and bands are 95% confidence intervals (Student's t)."
	if len(seeds) == 1 {
		method = "One seed gives no confidence intervals."
	}
	return strings.Join(append(facts, words.Count(len(seeds), "seed"), words.Count(len(b.Rows), "run")), " · ") + ". " + method
}

func (b *builder) warn(p *page) {
	const maxListed = 50
	if shard := b.Manifest.Shard; !shard.IsZero() {
		p.Warnings = append(p.Warnings, fmt.Sprintf("This is shard %v, with %d of the experiment's %d runs. Merge the shards for the whole picture.",
			shard, len(b.Rows), len(b.Manifest.Runs)))
	}
	failed := b.Failed()
	if len(failed) == 0 {
		return
	}
	p.Warnings = append(p.Warnings, fmt.Sprintf("%d of %s failed. They are left out of every figure on this page, and runs.csv lists them all.",
		len(failed), words.Count(len(b.Rows), "run")))
	p.Failures = &table{Header: []string{"Failed run", "Violation"}, Prose: true}
	for _, row := range failed[:min(len(failed), maxListed)] {
		p.Failures.Rows = append(p.Failures.Rows, []string{row.Name, row.Result.Violations[0].String()})
	}
}

// chartList names the charts that dtnemu wrote, so that it removes its own stale ones and nobody else's files.
const chartList = ".written"

func (b *builder) writeCharts(width chart.Width) error {
	if err := os.MkdirAll(b.Path(experiment.ChartsDir), 0o777); err != nil {
		return err
	}
	var names []string
	var drawings []*chart.Drawing
	for _, f := range b.figures {
		names = append(names, f.File)
		drawings = append(drawings, f.drawing.At(width))
	}
	if err := b.removeStaleCharts(names); err != nil {
		return err
	}
	write := func(name string, content []byte) error {
		return b.WriteBytes(filepath.Join(experiment.ChartsDir, name), content)
	}
	if err := write(chartList, []byte(strings.Join(names, "\n"))); err != nil {
		return err
	}
	font, err := chart.NewFont(drawings...)
	if err != nil {
		return err
	}
	for i, f := range b.figures {
		svg := []byte(f.SVG)
		if drawings[i] != f.drawing {
			svg = drawings[i].SVG()
		}
		if err := write(f.File+".svg", svg); err != nil {
			return err
		}
		if err := write(f.File+".pdf", drawings[i].PDF(font)); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) removeStaleCharts(current []string) error {
	list, _ := os.ReadFile(b.Path(experiment.ChartsDir, chartList)) // without the list, nothing is known to be ours
	for _, name := range strings.Fields(string(list)) {
		if slices.Contains(current, name) || name != filepath.Base(name) {
			continue
		}
		for _, extension := range []string{".svg", ".pdf"} {
			if err := os.Remove(b.Path(experiment.ChartsDir, name+extension)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
