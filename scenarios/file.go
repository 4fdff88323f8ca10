package scenarios

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// file is the text of one scenario.
type file struct {
	*document.Source
	text    []byte
	bundled bool
	// legacy is whether the text was not Unicode.
	legacy bool
}

func bundledFile(name string) (file, bool) {
	text, ok := readBundled(name)
	return file{Source: &document.Source{Name: name}, text: text, bundled: true}, ok
}

// open reads a file or, if there is no such file, the bundled scenario of that name.
func open(source string) (file, error) {
	info, err := os.Stat(source)
	if err != nil || info.IsDir() {
		if f, ok := bundledFile(source); ok {
			return f, nil
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return file{}, notFound(source)
	case err != nil:
		return file{}, err
	case info.IsDir():
		return file{}, fmt.Errorf("%s is a folder, not a scenario file", source)
	}
	reader, err := textfile.Open(source)
	if err != nil {
		return file{}, err
	}
	return read(source, reader)
}

func read(name string, reader *textfile.Reader) (file, error) {
	defer reader.Close()
	text, err := io.ReadAll(io.LimitReader(reader, document.MaxBytes+1))
	if err != nil {
		return file{}, fmt.Errorf("%s: %w", name, err)
	}
	if len(text) > document.MaxBytes {
		return file{}, fmt.Errorf("%s: a scenario is at most %d MiB; if this is a trace, give it with --trace", name, document.MaxBytes>>20)
	}
	return file{Source: &document.Source{Name: name, Dir: filepath.Dir(name)}, text: text, legacy: reader.Legacy()}, nil
}

// same reports whether two are one scenario, by whatever path they were reached.
func (f file) same(other file) bool {
	if f.bundled || other.bundled {
		return f.bundled == other.bundled && f.Name == other.Name
	}
	a, errA := os.Stat(f.Name)
	b, errB := os.Stat(other.Name)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

func (f file) notices() []string {
	if !f.legacy {
		return nil
	}
	return []string{document.LegacyNotice(f.Name)}
}

// explain adds to an error what about the text may have caused it.
func (f file) explain(err error) error {
	for _, cause := range append(f.notices(), document.PastingDamage(f.text)...) {
		err = fmt.Errorf("%w\n%s", err, cause)
	}
	return err
}
