package verdicts

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
)

// ErrForeign is the error for a file that is in the way.
var ErrForeign = errors.New("was not written by this command, and would be overwritten: choose another --out")

// Save writes the pages into dir, and removes the charts that it wrote before and no longer has. It touches no other file.
func (p *Pages) Save(dir string) error {
	isOurs := func(name string) (bool, error) {
		text, err := os.ReadFile(filepath.Join(dir, name))
		return bytes.Contains(text, []byte(claims.Mark)), err
	}
	names := slices.Sorted(maps.Keys(p.Files))
	for _, name := range names {
		if ours, err := isOurs(name); !ours && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s %w", filepath.Join(dir, name), ErrForeign)
		}
	}
	if err := os.MkdirAll(filepath.Join(dir, folder), 0o777); err != nil {
		return err
	}
	for _, name := range names {
		if err := replace(filepath.Join(dir, name), p.Files[name]); err != nil {
			return err
		}
	}
	charts, err := fs.Glob(os.DirFS(dir), path.Join(folder, "*.svg"))
	for _, name := range charts {
		if ours, _ := isOurs(name); ours && p.Files[name] == nil { // what cannot be read stays
			err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
		}
	}
	return err
}

// replace keeps the old file if the new one cannot be written, for the figures may have no other copy.
func replace(file string, content []byte) error {
	temporary := filepath.Join(filepath.Dir(file), ".dtnemu.tmp")
	defer os.Remove(temporary)
	if err := os.WriteFile(temporary, content, 0o666); err != nil {
		return err
	}
	return os.Rename(temporary, file)
}
