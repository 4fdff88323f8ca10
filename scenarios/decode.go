package scenarios

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// sectionKeys are the top-level keys that are not tagged fields of [Settings].
var sectionKeys = []string{"version", "name", "description", "workload", "schemes", "faults", "sweep", "seeds"}

// defaults returns the settings of a scenario that gives only its kind of workload.
func (k WorkloadKind) defaults() Settings {
	return Settings{
		Link:     Link{Rate: 2_100_000, Latency: time.Millisecond, Sharing: NoSharing, ContactRates: true}, // Bluetooth EDR, as in the papers
		Buffer:   k.Buffer,
		Transit:  AutoTransit,
		Battery:  SizeRange{Min: units.Unlimited, Max: units.Unlimited},
		Warmup:   k.Warmup,
		Workload: Workload{Params: k.Defaults},
	}
}

// point decodes a scenario that has its swept values in place: what its runs share, and its schemes.
func (l *loader) point(root *document.Node) (Settings, []Scheme, error) {
	for _, key := range []string{"trace", "schemes"} {
		if len(keys.Items(root.Get(key))) == 0 {
			return Settings{}, nil, orElse(root.Get(key), root).Errorf(key, "missing; a scenario needs trace and schemes")
		}
	}
	list, err := l.schemes(root.Get("schemes"))
	if err != nil {
		return Settings{}, nil, err
	}
	s, err := l.shared(root, list)
	return s, list, err
}

func orElse(n, fallback *document.Node) *document.Node {
	if n == nil {
		return fallback
	}
	return n
}

func (l *loader) shared(root *document.Node, list []Scheme) (Settings, error) {
	workload := keys.Expand(orElse(root.Get("workload"), &document.Node{Position: root.Position}), "kind")
	kind, err := l.workloadKind(workload, root.Get("schemes"), list)
	if err != nil {
		return Settings{}, err
	}
	s := kind.defaults()
	if err := l.Into(&s, root, "", sectionKeys...); err != nil {
		return s, err
	}
	if s.Workload, err = l.workload(workload, kind); err != nil {
		return s, err
	}
	if s.Faults, err = l.faults(root.Get("faults")); err != nil {
		return s, err
	}
	if err := s.Trace.check(root.Get("trace")); err != nil {
		return s, err
	}
	if s.Warmup.Percent >= 100 {
		return s, root.Get("warmup").Errorf("warmup", "must be below 100%%, or nothing is measured")
	}
	if err := s.checkNetwork(root); err != nil {
		return s, err
	}
	if err := s.Buffer.check(root.Get("buffer"), "buffer"); err != nil {
		return s, err
	}
	return s, s.Battery.check(root.Get("battery"), "battery")
}

func (r *SizeRange) check(n *document.Node, key string) error {
	switch {
	case r == nil:
	case (r.Min == units.Unlimited) != (r.Max == units.Unlimited):
		return n.Errorf(key, "a range needs both min and max, and neither may be unlimited")
	case r.Min > r.Max:
		return n.Errorf(key, "min (%s) is above max (%s)", r.Min, r.Max)
	}
	return nil
}

// choose finds which of the options the entry n names under its key selector.
func choose[T any](l *loader, n *document.Node, key, selector, what string, options []T, nameOf func(T) string) (none T, _ error) {
	names := make([]string, len(options))
	for i, option := range options {
		names[i] = nameOf(option)
	}
	given := n.Get(selector)
	if given == nil {
		return none, n.Errorf(key, "expected a %s, or keys that include %q (%s)", what, selector, strings.Join(names, ", "))
	}
	var name string
	if err := l.Into(&name, given, document.Join(key, selector)); err != nil {
		return none, err
	}
	if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, strings.TrimSpace(name)) }); i >= 0 {
		return options[i], nil
	}
	return none, given.Errorf(key, "unknown %s %.60q; %s", what, name, nearest.Hint(name, names))
}

func (l *loader) schemes(n *document.Node) ([]Scheme, error) {
	var list []Scheme
	labels := map[string]string{}
	for _, entry := range keys.Items(n) {
		s, err := l.scheme(keys.Expand(entry, "name"))
		if err != nil {
			return nil, err
		}
		folded := strings.ToLower(slug(s.Label))
		switch other, taken := labels[folded]; {
		case other == s.Label:
			return nil, entry.Errorf("schemes", "the label %q is repeated; give each entry a label of its own", s.Label)
		case taken:
			return nil, entry.Errorf("schemes", "the labels %q and %q are too alike to name runs", other, s.Label)
		}
		labels[folded] = s.Label
		list = append(list, s)
	}
	return list, nil
}

func (l *loader) scheme(entry *document.Node) (s Scheme, err error) {
	const maxLabel = 80
	s.Definition, err = choose(l, entry, "schemes", "name", "scheme", l.registry.All(), func(d schemes.Definition) string { return d.Name })
	if err != nil {
		return s, err
	}
	s.Label = s.Definition.Name
	if label := entry.Get("label"); label != nil {
		if err := l.Into(&s.Label, label, "schemes."+s.Label+".label"); err != nil {
			return s, err
		}
		if slug(s.Label) == "" || len(s.Label) > maxLabel || strings.ContainsFunc(s.Label, unicode.IsControl) {
			return s, label.Errorf("schemes."+s.Definition.Name+".label", "must be one line of at most %d bytes, with a letter or digit", maxLabel)
		}
	}
	s.Params, err = l.Over(s.Definition.Defaults, entry, "schemes."+s.Label, "name", "label")
	return s, err
}

// workloadKind finds the workload that the scenario names or its schemes imply, and checks that all of them run on it.
func (l *loader) workloadKind(n, entries *document.Node, list []Scheme) (kind WorkloadKind, err error) {
	first := list[0].Definition
	named := n.Get("kind") != nil
	if !named && n.Kind == document.Map {
		n = n.With("kind", &document.Node{Position: entries.Position, Kind: document.String, Text: string(first.Workload)})
	}
	kind, err = choose(l, n, "workload", "kind", "workload", WorkloadKinds(), func(k WorkloadKind) string { return string(k.Defaults.Kind()) })
	if err != nil {
		return kind, err
	}
	for i, s := range list {
		switch entry, d := keys.Items(entries)[i], s.Definition; {
		case d.Workload == kind.Defaults.Kind():
		case named:
			return kind, entry.Errorf("schemes", "%s runs on the %s workload, but workload.kind is %s", d.Name, d.Workload, kind.Defaults.Kind())
		default:
			return kind, entry.Errorf("schemes", "%s runs on the %s workload and %s on %s; a scenario has one workload", d.Name, d.Workload, first.Name, first.Workload)
		}
	}
	return kind, nil
}

func (l *loader) workload(n *document.Node, kind WorkloadKind) (Workload, error) {
	params, err := l.Over(kind.Defaults, n, "workload", "kind", "script")
	if err != nil {
		return Workload{}, err
	}
	w := Workload{Params: params.(WorkloadParams)}
	script := n.Get("script")
	if script == nil || script.Kind == document.Null {
		return w, nil
	}
	w.Script = []Step{} // an empty script is not the lack of one
	if err := l.Into(&w.Script, script, "workload.script"); err != nil {
		return w, err
	}
	for i, step := range w.Script {
		if step.Do == "" {
			return w, keys.Items(script)[i].Errorf(document.Index("workload.script", i), `a step needs the key "do"`)
		}
	}
	return w, nil
}

func (l *loader) faults(n *document.Node) ([]Fault, error) {
	var faults []Fault
	for i, entry := range keys.Items(n) {
		f, err := l.fault(keys.Expand(entry, "kind"), document.Index("faults", i))
		if err != nil {
			return nil, err
		}
		// A written count of 0 strikes nobody, so that a sweep can start with no fault.
		if entry.Get("count") == nil || f.Count > 0 {
			faults = append(faults, f)
		}
	}
	return faults, nil
}

func (l *loader) fault(entry *document.Node, key string) (Fault, error) {
	info, err := choose(l, entry, key, "kind", "fault", FaultKinds(), func(i FaultInfo) string { return string(i.Defaults.Kind) })
	if err != nil {
		return Fault{}, err
	}
	f, entry := info.Defaults, entry.With("kind", nil)
	for _, field := range entry.Fields {
		if !slices.Contains(info.Keys, field.Key) && slices.Contains(keys.Names(f), field.Key) {
			return f, field.Errorf(key+"."+field.Key, "%s does not take this key; it takes %s", f.Kind, strings.Join(info.Keys, ", "))
		}
	}
	if err := keys.Known(entry, key, info.Keys); err != nil {
		return f, err
	}
	if err := l.Into(&f, entry, key); err != nil {
		return f, err
	}
	for _, required := range info.Required {
		if entry.Get(required) == nil {
			return f, entry.Errorf(key, "%s needs the key %q", f.Kind, required)
		}
	}
	if n := entry.Get("probability"); f.Nth > 0 && n != nil {
		return f, n.Errorf(key+".probability", "a fault with nth is certain; leave one of the two out")
	} else if f.Nth > 0 {
		f.Probability = 0
	}
	if n := entry.Get("message"); n != nil && f.Nth == 0 && (f.Kind == Crash || f.Kind == Cut) {
		return f, n.Errorf(key+".message", "%s takes this key only with nth", f.Kind)
	}
	if n := entry.Get("until"); n != nil && f.Nth == 0 && f.Kind == Crash {
		return f, n.Errorf(key+".until", "crash takes this key only with nth; restart_after ends a crash")
	}
	// Left out, these two mean "all nodes" and "never"; written empty, they must not.
	if n := entry.Get("nodes"); n != nil && strings.TrimSpace(f.Nodes) == "" {
		return f, n.Errorf(key+".nodes", "names no node")
	}
	if n := entry.Get("restart_after"); n != nil && f.RestartAfter == 0 {
		return f, n.Errorf(key+".restart_after", "must be above 0s; leave it out for a node that stays down")
	}
	return f, checkUntil(entry, key, "at", f.At, f.Until)
}

func (l *loader) seeds(n *document.Node) ([]units.Seed, error) {
	var seeds []units.Seed
	if n != nil && n.Kind == document.List {
		if err := l.Into(&seeds, n, "seeds"); err != nil {
			return nil, err
		}
		if len(seeds) == 0 {
			return nil, n.Errorf("seeds", "the list is empty")
		}
		if i := firstRepeat(seeds); i >= 0 {
			return nil, n.Items[i].Errorf("seeds", "seed %d is repeated", seeds[i])
		}
		return seeds, nil
	}
	count := 1
	if err := l.Into(&count, n, "seeds"); err != nil {
		return nil, err
	}
	if count < 1 || count > maxRuns {
		return nil, n.Errorf("seeds", "must be a count from 1 to %d, or a list of seeds such as [%d]", maxRuns, max(count, 0))
	}
	for i := range count {
		seeds = append(seeds, units.Seed(i+1))
	}
	return seeds, nil
}

// firstRepeat returns the index of the first value that equals an earlier one, or -1.
func firstRepeat[T comparable](values []T) int {
	seen := make(map[T]bool, len(values))
	for i, v := range values {
		if seen[v] {
			return i
		}
		seen[v] = true
	}
	return -1
}
