package scenarios

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	maxRuns = 100_000
	// maxExpanded bounds the values of all sweep points together, since each point has its own copy.
	maxExpanded = 10_000_000
	maxAxes     = 32
)

// axis is one entry of a sweep.
type axis struct {
	document.Position
	keys   []string
	values []*document.Node
	// labels stand for the values in results.
	labels []string
}

func (l *loader) sweep(n *document.Node, overrides []override) ([]axis, error) {
	var axes []axis
	var swept []string
	for i, entry := range keys.Items(n) {
		key := document.Index("sweep", i)
		a, err := l.axis(entry, key)
		if err != nil {
			return nil, err
		}
		for _, k := range a.keys {
			if slices.ContainsFunc(swept, func(earlier string) bool { return covers(k, earlier) }) {
				return nil, a.Errorf(key, "%s is swept already", k)
			}
			swept = append(swept, k)
			if len(swept) > maxAxes {
				return nil, a.Errorf(key, "a sweep has at most %d keys", maxAxes)
			}
		}
		if a, err = a.yieldTo(overrides); err != nil {
			return nil, err
		}
		axes = append(axes, a)
	}
	return axes, nil
}

// covers reports whether setting the key outer also decides the key inner.
func covers(outer, inner string) bool { return strings.HasPrefix(inner+".", outer+".") }

func (l *loader) axis(entry *document.Node, key string) (axis, error) {
	if err := keys.Known(entry, key, []string{"key", "keys", "values", "labels"}); err != nil {
		return axis{}, err
	}
	named := orElse(entry.Get("key"), entry.Get("keys"))
	if len(keys.Items(named)) == 0 || (entry.Get("key") != nil && entry.Get("keys") != nil) {
		return axis{}, entry.Errorf(key, `needs either "key" or "keys", as in {key: workload.lifetime, values: [1h, 3h]}`)
	}
	a := axis{Position: named.Position, values: keys.Items(entry.Get("values"))}
	if err := l.Into(&a.keys, named, key+".key"); err != nil {
		return a, err
	}
	for i := range a.keys {
		a.keys[i] = document.FoldKey(a.keys[i])
		section, _, _ := strings.Cut(a.keys[i], ".")
		if slices.Contains([]string{"version", "name", "description", "sweep", "seeds"}, section) {
			return a, a.Errorf(key, "%s belongs to the whole scenario, and cannot be swept", section)
		}
	}
	if !slices.ContainsFunc(a.values, func(v *document.Node) bool { return v.Kind != document.Null }) {
		return a, entry.Errorf(key, `needs a list of "values"`)
	}
	if err := l.Into(&a.labels, entry.Get("labels"), key+".labels"); err != nil {
		return a, err
	}
	if a.labels == nil {
		a.labels = spell(a.values)
	}
	if len(a.labels) != len(a.values) {
		return a, entry.Errorf(key, "has %d labels for %d values", len(a.labels), len(a.values))
	}
	if i := firstRepeat(a.labels); i >= 0 {
		return a, a.values[i].Errorf(key, "%.60q is repeated", a.labels[i])
	}
	return a, nil
}

func spell(values []*document.Node) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.Flow()
	}
	return texts
}

// yieldTo lets the command line win over the sweep: a key that it sets keeps that one value.
func (a axis) yieldTo(overrides []override) (axis, error) {
	for _, o := range overrides {
		for _, key := range a.keys {
			replacesSource := o.key == "trace.file" && (covers("trace.generate", key) || covers("trace.contacts", key))
			switch {
			case key == o.key && len(a.keys) == 1:
				a.values = []*document.Node{o.value}
				a.labels = spell(a.values)
			case covers(key, o.key) || replacesSource:
				return a, o.Errorf("", "the sweep at %s sets %s, and would undo this; change the sweep, or drop it with --set sweep=[]", a.Position, key)
			}
		}
	}
	return a, nil
}

// expand fills in the scenario's runs.
func (l *loader) expand(s *Scenario, axes []axis, seeds []units.Seed) error {
	tooMany := func() error {
		return orElse(s.written.Get("sweep"), s.written).Errorf("", "sweep, schemes and seeds make more than %d runs; split the scenario", maxRuns)
	}
	points := 1
	words := make([][]string, len(axes))
	for i, a := range axes {
		s.Swept, words[i] = append(s.Swept, a.keys[0]), a.nameWords()
		points *= len(a.values)
		if points > maxRuns/len(seeds) {
			return tooMany()
		}
	}
	expanded := 0
	for p := range points {
		root, point, suffix := s.written.With("sweep", nil).With("seeds", nil), []string(nil), ""
		stride := points
		for i, a := range axes {
			stride /= len(a.values)
			v := p / stride % len(a.values)
			for _, key := range a.keys {
				var err error
				if root, err = (override{a.Position, key, a.values[v], true}).apply(root); err != nil {
					return err
				}
			}
			point, suffix = append(point, a.labels[v]), suffix+"_"+words[i][v]
		}
		shared, list, err := l.point(root)
		if err != nil {
			return err
		}
		// Both limits are judged by what is to come, so that the refusal is quick.
		if len(s.Runs)+len(list)*len(seeds)*(points-p) > maxRuns {
			return tooMany()
		}
		size := root.Size()
		expanded += size
		if expanded+size*(points-p-1) > maxExpanded {
			return s.written.Errorf("sweep", "%d points of a scenario this long hold more than %d values; split the scenario", points, maxExpanded)
		}
		for _, scheme := range list {
			for _, seed := range seeds {
				shared.Scheme, shared.Seed = scheme, seed
				s.Runs = append(s.Runs, Run{fmt.Sprintf("%s%s_s%d", slug(scheme.Label), suffix, seed), point, shared})
			}
		}
		if p == 0 {
			s.resolved = shared.encode(list)
		}
	}
	s.resolved = l.resolve(s, axes, seeds)
	return nil
}

var (
	unsafeInName = regexp.MustCompile(`[^\pL\pN.+-]+`)
	plainWord    = regexp.MustCompile(`^[\pL\pN.+-]{1,16}$`)
	unitSymbols  = strings.NewReplacer("%", "pct", "/s", "ps", " ", "")
)

// slug spells a label for a run's name. It has no underscore, which separates the name's parts.
func slug(label string) string {
	return strings.Trim(unsafeInName.ReplaceAllString(label, "-"), "-.+")
}

// nameWords returns what stands for each value in a run's name: the value itself where all are short and safe.
func (a axis) nameWords() []string {
	words, folded := make([]string, len(a.labels)), make([]string, len(a.labels))
	plain := true
	for i, label := range a.labels {
		words[i] = unitSymbols.Replace(label)
		folded[i] = strings.ToLower(words[i]) // some file systems ignore case
		plain = plain && plainWord.MatchString(words[i])
	}
	if !plain || firstRepeat(folded) >= 0 {
		for i := range words {
			words[i] = fmt.Sprintf("v%d", i+1)
		}
	}
	return words
}
