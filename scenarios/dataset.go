package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
)

const datasetKey = "dataset"

// traceFolder finds traces by name. Without a dir it finds none.
type traceFolder struct {
	dir     string
	notices []string
}

// find returns the entry with the name, or else the one whose name starts with it in any letter case, or else "".
func (t *traceFolder) find(name *document.Node, key string) (string, error) {
	if t.dir == "" || !name.IsText() || name.Text == "" {
		return "", nil
	}
	entries, err := os.ReadDir(t.dir)
	if err != nil {
		return "", name.Errorf(key, "looking for %s in the folder of traces: %w", name.Text, err)
	}
	var found []string
	for _, e := range entries {
		if strings.HasPrefix(strings.ToLower(e.Name()), strings.ToLower(name.Text)) {
			found = append(found, e.Name())
		}
	}
	switch {
	case slices.Contains(found, name.Text):
		found = []string{name.Text}
	case len(found) == 0:
		t.notices = append(t.notices, fmt.Sprintf("no file in %s has a name that starts with %q", t.dir, name.Text))
		return "", nil
	case len(found) > 1:
		return "", name.Errorf(key, "several files in %s have a name that starts with %q (%s); choose one with --trace FILE",
			t.dir, name.Text, strings.Join(found, ", "))
	}
	path, err := filepath.Abs(filepath.Join(t.dir, found[0]))
	t.notices = append(t.notices, fmt.Sprintf("the trace %s is %s", name.Text, path))
	return path, err
}

// supplyDataset gives a scenario that only names its trace the file of that name.
func (t *traceFolder) supplyDataset(root *document.Node) (*document.Node, error) {
	trace := root.Get("trace")
	name := trace.Get(datasetKey)
	if name == nil || slices.ContainsFunc(traceSources, func(source string) bool { return trace.Get(source) != nil }) {
		return root, nil
	}
	path, err := t.find(name, "trace."+datasetKey)
	if path == "" || err != nil {
		return root, err
	}
	found := &document.Node{Position: name.Position, Kind: document.String, Text: path}
	return override{Position: name.Position, key: "trace.file", value: found}.apply(root)
}

// supplyFiles has the decoder take from the folder each trace file that has a bare name and is not where that points.
func (t *traceFolder) supplyFiles(d *keys.Decoder, root *document.Node, axes []axis) error {
	const key = "trace.file"
	traces := []*document.Node{root.Get("trace")}
	for _, a := range axes {
		if slices.Contains(a.keys, key) || slices.Contains(a.keys, "trace") {
			traces = append(traces, a.values...)
		}
	}
	for _, trace := range traces {
		name := orElse(trace.Get("file"), trace)
		if t.dir == "" || !isBareFileName(name) {
			continue
		}
		path, err := d.Path(name, key)
		if err != nil {
			return err
		}
		if _, err := os.Lstat(path); err == nil {
			continue
		}
		if path, err = t.find(name, key); err != nil {
			return err
		} else if path != "" {
			d.Paths[name] = path
		}
	}
	return nil
}

// isBareFileName reports whether a value names a file with no folder, and not the standard input.
func isBareFileName(n *document.Node) bool {
	if n == nil || !n.IsText() {
		return false
	}
	return n.Text != "-" && !strings.ContainsAny(n.Text, `/\`)
}
