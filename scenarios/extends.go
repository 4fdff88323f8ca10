package scenarios

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
)

const extendsKey = "extends"

// layers is a scenario laid over those that it extends.
type layers struct {
	root *document.Node
	// overSweep holds the keys that were written above the layer with the sweep. Like --set, they win over it.
	overSweep []override
	notices   []string
}

// flatten reads a scenario and all below it. above lists those that extend it, from the top.
func flatten(f file, above []file) (layers, error) {
	root, err := document.Read(f.Source, f.text)
	if err != nil {
		return layers{}, err
	}
	if err := checkVersion(root); err != nil {
		return layers{}, err
	}
	named := root.Get(extendsKey)
	if named == nil {
		return layers{root: root}, nil
	}
	chain := append(slices.Clone(above), f)
	base, err := openBase(named, chain)
	if err != nil {
		return layers{}, err
	}
	below, err := flatten(base, chain)
	if err != nil {
		return layers{}, base.explain(err)
	}
	return below.cover(root.With(extendsKey, nil), base.notices())
}

// openBase finds the scenario that the last of the chain extends: a file beside it, or else a bundled one.
func openBase(named *document.Node, chain []file) (file, error) {
	if !named.IsText() || strings.TrimSpace(named.Text) == "" {
		return file{}, named.Errorf(extendsKey, "expected one scenario file or bundled name, found %s", named.Shape())
	}
	base, bundled := bundledFile(named.Text)
	if !chain[len(chain)-1].bundled { // a bundled scenario is the same in any folder
		path, err := new(keys.Decoder).Path(named, extendsKey)
		if err != nil {
			return file{}, err
		}
		if info, err := os.Stat(path); !bundled || err == nil && !info.IsDir() {
			if base, err = open(shorten(path)); err != nil {
				return file{}, named.Errorf(extendsKey, "%w", err)
			}
		}
	} else if !bundled {
		return file{}, named.Errorf(extendsKey, "%w", notFound(named.Text))
	}
	if i := slices.IndexFunc(chain, base.same); i >= 0 {
		cycle := base.Name
		for _, f := range slices.Backward(chain[i:]) {
			cycle = fmt.Sprintf("%s extends %s", f.Name, cycle)
		}
		return file{}, named.Errorf(extendsKey, "the scenarios form a cycle: %s", cycle)
	}
	return base, nil
}

// shorten spells a path below the working folder as a user would, unless that would pass for a bundled name.
func shorten(path string) string {
	here, err := os.Getwd()
	relative, relErr := filepath.Rel(here, path)
	if _, bundled := readBundled(relative); bundled || errors.Join(err, relErr) != nil || !filepath.IsLocal(relative) {
		return path
	}
	return relative
}

// cover lays a scenario over the layers.
func (l layers) cover(top *document.Node, notices []string) (layers, error) {
	if top.Get("sweep") != nil {
		l.overSweep = nil
	} else {
		l.overSweep = append(l.overSweep, writtenKeys(top, "")...)
	}
	// The name gives the result folder, which two scenarios must not share.
	base, top := align(l.root.With("name", nil).With("description", nil), top, "")
	root, err := document.Merge(base, top)
	return layers{root, l.overSweep, append(l.notices, notices...)}, err
}

// writtenKeys lists the values in a set of keys by their dotted keys.
func writtenKeys(n *document.Node, done string) (written []override) {
	for _, f := range n.Fields {
		key, value := document.Join(done, f.Key), f.Value
		if key == "trace" && value.IsText() {
			value = keys.Expand(value, shorthand(key)...)
		}
		if value.Kind == document.Map {
			written = append(written, writtenKeys(value, key)...)
		} else {
			written = append(written, override{Position: f.Position, key: key, value: value})
		}
	}
	return written
}

// listKeys are the keys whose value is a list of sets of keys.
var listKeys = []string{"schemes", "faults", "sweep", "groups", "workload.script"}

// align readies two values of a key for merging. It spells out their short forms, and drops what
// of the base cannot go with the top: the trace's other source, or the keys of another workload.
func align(base, top *document.Node, key string) (_, _ *document.Node) {
	eitherNull := top.Kind == document.Null || base.Kind == document.Null
	if eitherNull || (base.IsText() && top.IsText()) {
		return base, top
	}
	if slices.Contains(listKeys, key) { // one entry may stand alone, and is still the whole list
		return &document.Node{Position: base.Position, Kind: document.List}, top
	}
	short := shorthand(key)
	base, top = keys.Expand(base, short...), keys.Expand(top, short...)
	if base.Kind != document.Map || top.Kind != document.Map {
		return base, top
	}
	was, is := base.Get("kind"), top.Get("kind")
	otherKind := was != nil && is != nil && !strings.EqualFold(was.Text, is.Text)
	switch {
	case key == "workload" && otherKind:
		return &document.Node{Position: base.Position, Kind: document.Map}, top
	case key == "trace":
		for _, source := range append(slices.Clone(traceSources), datasetKey) {
			if given := top.Get(source); given != nil && given.Kind != document.Null {
				base = withoutOtherSources(base, source)
			}
		}
	}
	const maxAligned = 100 // no right set of keys is larger
	for _, f := range top.Fields[:min(len(top.Fields), maxAligned)] {
		if old := base.Get(f.Key); old != nil {
			below, above := align(old, f.Value, document.Join(key, f.Key))
			if below != old {
				base = base.With(f.Key, below)
			}
			if above != f.Value {
				top = top.With(f.Key, above)
			}
		}
	}
	return base, top
}
