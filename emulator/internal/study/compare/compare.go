// Package compare sets the settings and the results of two folders side by side.
package compare

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/schemes"
)

// Comparison is how folder B differs from folder A.
type Comparison struct {
	A, B     *experiment.Results
	Settings []Setting
	Pairs    []Pair
	// OnlyA and OnlyB name the groups of runs that have no counterpart.
	OnlyA, OnlyB []string
}

// Pair is one scheme at one sweep point, in both folders.
type Pair struct {
	Name string
	// A and B have only the common seeds, if they are paired.
	A, B *experiment.Group
	// Unpaired, unless empty, says why a seed is not the same workload in both.
	Unpaired   string
	SameFrames bool
	Metrics    []Metric
}

// Metric has a metric's two means, and B's minus A's.
type Metric struct {
	Name             string
	A, B, Difference stats.Estimate
}

// Equal reports whether nothing about the metric differs.
func (m Metric) Equal() bool {
	return m.A.N == m.B.N && m.A.Mean == m.B.Mean && m.A.Margin == m.B.Margin && m.Difference.Margin == 0
}

// entry is a group with its circumstances.
type entry struct {
	*experiment.Group
	name    string
	values  map[string]string
	results *experiment.Results
	matched bool
}

func entriesOf(r *experiment.Results, s *settings) []*entry {
	var entries []*entry
	for _, p := range r.Points {
		at := ""
		for i, key := range r.Manifest.Swept {
			at += ", " + key + " = " + p.Values[i]
		}
		values := s.at(r.Manifest.Swept, p.Values)
		for _, g := range p.Groups {
			entries = append(entries, &entry{Group: g, name: g.Label + at, values: values, results: r})
		}
	}
	return entries
}

// Folders compares the groups that have the same label and swept values. Two folders of one scheme each are compared whatever their labels.
func Folders(a, b *experiment.Results) (*Comparison, error) {
	settingsA, err := settingsOf(a)
	if err != nil {
		return nil, err
	}
	settingsB, err := settingsOf(b)
	if err != nil {
		return nil, err
	}
	c := &Comparison{A: a, B: b, Settings: differences(settingsA, settingsB)}
	inA, inB := entriesOf(a, settingsA), entriesOf(b, settingsB)
	swept := slices.Concat(a.Manifest.Swept, b.Manifest.Swept)
	common := slices.DeleteFunc(slices.Clone(a.Manifest.Swept), func(key string) bool { return !slices.Contains(b.Manifest.Swept, key) })
	// Where only one folder sweeps a key, its point with the other's value is the counterpart. Without one, all are.
	for _, keys := range [][]string{swept, common} {
		for _, x := range inA {
			for _, y := range inB {
				sameScheme := x.Label == y.Label || (len(a.Labels) == 1 && len(b.Labels) == 1)
				if sameScheme && !slices.ContainsFunc(keys, func(key string) bool { return x.values[key] != y.values[key] }) {
					c.Pairs, x.matched, y.matched = append(c.Pairs, pairOf(x, y)), true, true
				}
			}
		}
		if len(c.Pairs) > 0 {
			break
		}
	}
	c.OnlyA, c.OnlyB = unmatched(inA), unmatched(inB)
	return c, nil
}

func unmatched(entries []*entry) (names []string) {
	for _, e := range entries {
		if !e.matched {
			names = append(names, e.name)
		}
	}
	return names
}

func pairOf(a, b *entry) Pair {
	p := Pair{Name: a.name, A: withSeedsOf(a.Group, b.Group), B: withSeedsOf(b.Group, a.Group)}
	if a.name != b.name {
		p.Name += " against " + b.name
	}
	p.Unpaired = whyUnpaired(a, b, p)
	if p.Unpaired != "" {
		p.A, p.B = a.Group, b.Group
	} else {
		p.SameFrames = slices.EqualFunc(p.A.Passed, p.B.Passed, func(x, y experiment.Row) bool { return x.Result.Digest == y.Result.Digest })
	}
	for i, name := range slices.Concat(a.results.Metrics, b.results.Metrics) {
		m := Metric{Name: name, A: p.A.Estimate(name), B: p.B.Estimate(name), Difference: p.B.Difference(p.A, name)}
		if p.Unpaired != "" {
			m.Difference = stats.Difference(m.B, m.A)
		}
		if m.A.N+m.B.N > 0 && (i < len(a.results.Metrics) || !slices.Contains(a.results.Metrics, name)) {
			p.Metrics = append(p.Metrics, m)
		}
	}
	return p
}

// withSeedsOf returns a group's runs whose seed has passed in the other too, by seed.
func withSeedsOf(g, other *experiment.Group) *experiment.Group {
	kept := *g
	kept.Passed = slices.DeleteFunc(slices.Clone(g.Passed), func(row experiment.Row) bool {
		return !slices.ContainsFunc(other.Passed, func(theirs experiment.Row) bool { return theirs.Seed == row.Seed })
	})
	slices.SortFunc(kept.Passed, func(x, y experiment.Row) int { return cmp.Compare(x.Seed, y.Seed) })
	return &kept
}

func whyUnpaired(a, b *entry, p Pair) string {
	if len(p.A.Passed) == 0 {
		return "no seed has passed in both"
	}
	x, y := p.A.Passed[0], p.B.Passed[0]
	if a.results.Manifest.Traces[x.Trace].Hash != b.results.Manifest.Traces[y.Trace].Hash {
		return "the traces differ"
	}
	for _, key := range slices.Sorted(maps.Keys(a.values)) {
		// A key that one folder lacks is a later version's. The link decides how long the access point's contacts last.
		section, _, _ := strings.Cut(key, ".")
		shapes := section == "workload" || section == "warmup" || (section == "link" && x.Workload == schemes.Download)
		if theirs, known := b.values[key]; shapes && known && theirs != a.values[key] {
			return key + " differs"
		}
	}
	// This shows a file that has changed, or a version that draws otherwise. A refresh's requests depend on the scheme.
	for i, x := range p.A.Passed {
		if x.Workload != schemes.Refresh && planned(x) != planned(p.B.Passed[i]) {
			return "the seeds made other requests"
		}
	}
	return ""
}

// planned counts a run's requests with those that faults took away.
func planned(row experiment.Row) float64 {
	made, _ := row.Result.Metric(experiment.RequestCount)
	skipped, _ := row.Result.Metric("requests_skipped")
	return made + skipped
}

// WriteCSV writes a row for each pair and metric.
func WriteCSV(w io.Writer, comparisons []*Comparison) error {
	rows := [][]string{{"folder_a", "folder_b", "group", "metric", "paired", "n_a", "n_b", "mean_a", "mean_b", "difference", "ci95_low", "ci95_high", "p"}}
	for _, c := range comparisons {
		for _, p := range c.Pairs {
			for _, m := range p.Metrics {
				d := m.Difference
				rows = append(rows, []string{
					c.A.Dir, c.B.Dir, p.Name, m.Name, strconv.FormatBool(p.Unpaired == ""), strconv.Itoa(m.A.N), strconv.Itoa(m.B.N),
					experiment.Number(m.A.Mean, m.A.N > 0), experiment.Number(m.B.Mean, m.B.N > 0), experiment.Number(d.Mean, d.N > 0),
					experiment.Number(d.Low(), d.HasInterval()), experiment.Number(d.High(), d.HasInterval()), experiment.Number(d.P()),
				})
			}
		}
	}
	return experiment.WriteCSV(w, rows)
}
