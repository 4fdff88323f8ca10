package scenarios

import (
	"bytes"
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
	return read(source, file, o)
}

// Parse loads a scenario from memory. The name is that of its file: it gives
// the format (by default YAML) and the folder that paths are relative to.
func Parse(name string, text []byte, o Options) (*Scenario, error) {
	file, err := textfile.NewReader(bytes.NewReader(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return read(name, file, o)
}

func read(name string, file *textfile.Reader, o Options) (*Scenario, error) {
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, document.MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(text) > document.MaxBytes {
		return nil, fmt.Errorf("%s: a scenario is at most %d MiB; if this is a trace, give it with --trace", name, document.MaxBytes>>20)
	}
	var notices []string
	if file.Legacy() {
		notices = append(notices, name+" is not Unicode, and was read as Windows-1252; save it as UTF-8 if its names look wrong")
	}
	s, err := parse(&document.Source{Name: name, Dir: filepath.Dir(name)}, text, o)
	if err != nil {
		for _, cause := range append(notices, pastingDamage(text)...) {
			err = fmt.Errorf("%w\n%s", err, cause)
		}
		return nil, err
	}
	s.Notices = notices
	return s, nil
}

// pastingDamage points out what copying from a web page or a word processor leaves behind, since an editor hardly shows it.
func pastingDamage(text []byte) []string {
	var found []string
	for _, d := range []struct{ mark, what string }{
		{"\u00a0", "a no-break space; retype it"},
		{"\u200b", "a zero-width space; retype the line"},
		{"\u201c", "curly quotes; write straight ones"},
		{"```", "a Markdown fence; remove it"},
	} {
		if before, _, ok := bytes.Cut(text, []byte(d.mark)); ok {
			found = append(found, fmt.Sprintf("line %d holds %s", 1+bytes.Count(before, []byte("\n")), d.what))
		}
	}
	return found
}

func parse(source *document.Source, text []byte, o Options) (*Scenario, error) {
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
		return root.Get("name").Errorf("name", "%q cannot name the result folder: write one line that is not empty and has no slashes", s.Name)
	}
	return nil
}
