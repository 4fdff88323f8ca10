package scenarios

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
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
}

// Scenario is a loaded scenario, expanded into its runs.
type Scenario struct {
	Name, Description string
	// Swept names the axes of the sweep, each by its first key.
	Swept []string
	// Runs is ordered by sweep point, scheme and seed. It is never empty.
	// Runs share slices, so nobody may change those.
	Runs []Run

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
	info, err := os.Stat(source)
	if err != nil || info.IsDir() {
		if text, ok := readBundled(source); ok {
			return parse(&document.Source{Name: source}, text, o)
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, notFound(source)
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder, not a scenario file", source)
	}
	file, err := textfile.Open(source)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, document.MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return parse(fileSource(source), text, o)
}

// Parse loads a scenario from memory. The name is that of its file: it gives
// the format (by default YAML) and the folder that paths are relative to.
func Parse(name string, text []byte, o Options) (*Scenario, error) {
	text, err := textfile.Decode(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return parse(fileSource(name), text, o)
}

func fileSource(name string) *document.Source {
	return &document.Source{Name: name, Dir: filepath.Dir(name)}
}

func parse(source *document.Source, text []byte, o Options) (*Scenario, error) {
	if len(text) > document.MaxBytes {
		return nil, fmt.Errorf("%s: a scenario is at most %d MiB; if this is a trace, give it with --trace", source.Name, document.MaxBytes>>20)
	}
	if o.Registry == nil {
		o.Registry = &schemes.Registry{}
	}
	doc, err := document.Read(source, text)
	if err != nil {
		return nil, err
	}
	overrides, err := applyOptions(doc, o)
	if err != nil {
		return nil, err
	}
	l := &loader{registry: o.Registry}
	s := &Scenario{written: doc.Root()}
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

// header reads the keys that belong to no run.
func (l *loader) header(s *Scenario) error {
	root := s.written
	version := formatVersion
	if err := l.Into(&version, root.Get("version"), "version"); err != nil {
		return err
	}
	switch {
	case version > formatVersion:
		return root.Get("version").Errorf("version", "the scenario has format version %d, but this dtnemu reads only up to %d: upgrade dtnemu", version, formatVersion)
	case version < 1:
		return root.Get("version").Errorf("version", "format versions start at 1")
	}
	if err := keys.Known(root, "", append(keys.Names(Settings{}), sectionKeys...)); err != nil {
		return err
	}
	if err := l.Into(&s.Description, root.Get("description"), "description"); err != nil {
		return err
	}
	s.Description = strings.TrimSpace(s.Description)

	// The name becomes that of the result folder.
	unusable := func(name string) bool {
		return strings.Trim(name, ". ") == "" || strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl)
	}
	base := filepath.Base(root.Source.Name)
	if s.Name = strings.TrimSuffix(base, filepath.Ext(base)); unusable(s.Name) {
		s.Name = "scenario"
	}
	if err := l.Into(&s.Name, root.Get("name"), "name"); err != nil {
		return err
	}
	if unusable(s.Name) {
		return root.Get("name").Errorf("name", "%q cannot name the result folder: write a word without slashes", s.Name)
	}
	return nil
}

// Locate returns where a top-level key was written, as "file:line", for messages about it.
func (s *Scenario) Locate(key string) string {
	if s.written == nil {
		return s.Name
	}
	for _, f := range s.written.Fields {
		if f.Key == key {
			return f.String()
		}
	}
	return s.written.String()
}
