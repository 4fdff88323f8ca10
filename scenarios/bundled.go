package scenarios

import (
	"embed"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/dtnemu/dtnemu/traces/nearest"
)

//go:embed *.yaml papers
var bundle embed.FS

const bundledExtension = ".yaml"

// Bundled lists the names of the scenarios that ship with dtnemu.
func Bundled() []string {
	var names []string
	for _, folder := range []string{"", "papers/"} {
		files, _ := fs.Glob(bundle, folder+"*"+bundledExtension) // the pattern is valid
		for _, file := range files {
			names = append(names, strings.TrimSuffix(file, bundledExtension))
		}
	}
	return names
}

// BundledText returns a bundled scenario as it was written, with its comments.
func BundledText(name string) ([]byte, error) {
	text, ok := readBundled(name)
	if !ok {
		return nil, fmt.Errorf("no bundled scenario is called %q; %s", name, nearest.Hint(name, Bundled()))
	}
	return text, nil
}

func readBundled(name string) ([]byte, bool) {
	text, err := bundle.ReadFile(filepath.ToSlash(name) + bundledExtension)
	return text, err == nil
}

func notFound(source string) error {
	candidates := Bundled()
	for _, extension := range []string{"*.yaml", "*.yml", "*.toml", "*.json"} {
		files, _ := filepath.Glob(filepath.Join(filepath.Dir(source), extension)) // a bad pattern costs only the hint
		candidates = append(candidates, files...)
	}
	return fmt.Errorf("%s: no such file or bundled scenario; %s", source, nearest.Hint(source, candidates))
}
