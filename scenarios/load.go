package scenarios

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// formatVersion is the newest version of the scenario format.
const formatVersion = 1

// Options says how to load a scenario.
type Options struct {
	// Registry holds the schemes that a scenario may name.
	Registry *schemes.Registry
	// Set holds overrides as KEY=VALUE, applied in order.
	Set []string
	// TraceFile, unless empty, takes the place of the scenario's file, generator or contacts.
	TraceFile string
	// TraceDir, unless empty, is a folder in which traces are found by name.
	TraceDir string
}

// Scenario is a loaded scenario, expanded into its runs.
type Scenario struct {
	Name, Description string
	// Swept names the axes of the sweep, each by its first key.
	Swept []string
	// Runs is ordered by sweep point, scheme and seed. It is never empty.
	// Runs share slices, so nobody may change those.
	Runs []Run
	// Notices are sentences for the user about how the file was read.
	Notices []string

	written, resolved *document.Node
}

// Run is one scheme at one point of the sweep with one seed.
type Run struct {
	// Name is unique in the scenario, and safe in file names and on command lines.
	Name string
	// Point holds the values of [Scenario.Swept] as text.
	Point    []string
	Settings Settings
}

// Load loads a YAML, TOML or JSON file or, if there is no such file, the bundled scenario of that name.
func Load(source string, o Options) (*Scenario, error) {
	f, err := open(source)
	if err != nil {
		return nil, err
	}
	return f.load(o)
}

// Parse loads a scenario from memory. The name is that of its file: it gives
// the format (by default YAML) and the folder that paths are relative to.
func Parse(name string, text []byte, o Options) (*Scenario, error) {
	reader, err := textfile.NewReader(bytes.NewReader(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f, err := read(name, reader)
	if err != nil {
		return nil, err
	}
	return f.load(o)
}

func (f file) load(o Options) (*Scenario, error) {
	s, err := parse(f, o)
	if err != nil {
		return nil, f.explain(err)
	}
	return s, nil
}

func parse(f file, o Options) (*Scenario, error) {
	if o.Registry == nil {
		o.Registry = &schemes.Registry{}
	}
	all, err := flatten(f, nil)
	if err != nil {
		return nil, err
	}
	root, overrides, err := applyOptions(all.root, o)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(overrides, func(o override) bool { return o.key == "sweep" }) {
		overrides = append(all.overSweep, overrides...)
	}
	folder := &traceFolder{dir: o.TraceDir}
	if root, err = folder.supplyDataset(root); err != nil {
		return nil, err
	}
	l := &loader{registry: o.Registry}
	s := &Scenario{written: root}
	if err := l.header(s); err != nil {
		return nil, err
	}
	seeds, err := l.seeds(s.written.Get("seeds"))
	if err != nil {
		return nil, err
	}
	axes, err := l.sweep(s.written.Get("sweep"), overrides)
	if err != nil {
		return nil, err
	}
	if err := folder.supplyFiles(&l.Decoder, root, axes); err != nil {
		return nil, err
	}
	s.Notices = slices.Concat(f.notices(), all.notices, folder.notices)
	if err := l.expand(s, axes, seeds); err != nil {
		return nil, err
	}
	return s, nil
}

// loader decodes one scenario.
type loader struct {
	keys.Decoder
	registry *schemes.Registry
}

func checkVersion(root *document.Node) error {
	version := formatVersion
	if err := new(keys.Decoder).Into(&version, root.Get("version"), "version"); err != nil {
		return err
	}
	switch {
	case version > formatVersion:
		return root.Get("version").Errorf("version", "the scenario has format version %d, but this dtnemu reads only up to %d: upgrade dtnemu", version, formatVersion)
	case version < 1:
		return root.Get("version").Errorf("version", "format versions start at 1")
	}
	return nil
}

// header reads the keys that belong to no run.
func (l *loader) header(s *Scenario) error {
	root := s.written
	if err := checkVersion(root); err != nil {
		return err
	}
	if n := root.Get(extendsKey); n != nil {
		return n.Errorf(extendsKey, "can be given only in a scenario's file")
	}
	if err := keys.Known(root, "", slices.Concat(keys.Names(Settings{}), sectionKeys, []string{extendsKey})); err != nil {
		return err
	}
	if n := root.Get("description"); n != nil && n.Kind != document.Null {
		if err := l.Into(&s.Description, n, "description"); err != nil {
			return err
		}
	}
	s.Description = strings.TrimSpace(s.Description)

	// The name becomes that of the result folder.
	unusable := func(name string) bool {
		return strings.Trim(name, ". ") == "" || strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl)
	}
	base := filepath.Base(root.Source.Name)
	s.Name = strings.TrimSuffix(base, filepath.Ext(base))
	if unusable(s.Name) {
		s.Name = "scenario"
	}
	if err := l.Into(&s.Name, root.Get("name"), "name"); err != nil {
		return err
	}
	if unusable(s.Name) {
		return root.Get("name").Errorf("name", "%q cannot name the result folder: write one line that is not empty and has no slashes", s.Name)
	}
	return nil
}
