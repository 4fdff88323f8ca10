package claims

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces/nearest"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

const (
	indexName     = "index"
	bundledPapers = "papers/"
	bundledClaims = bundledPapers + "claims/"
)

// Load reads the claims files in dir, whose scenarios lie in the folder above it or are bundled.
// Without a dir it reads the bundled claims.
func Load(dir string, registry *schemes.Registry) (*Book, error) {
	b := &Book{shapes: map[string]*Shape{}, metrics: map[string]map[string]string{}}
	index := &reader{book: b, dir: dir, registry: registry}
	fields := index.read(indexName, "pages")
	for _, n := range index.list(fields["pages"]) {
		name := index.name(n, index.text(n))
		if name == indexName || slices.ContainsFunc(b.Pages, func(p *Page) bool { return p.Name == name }) {
			index.fail(n, "the page %s is there already", name)
		}
		if index.err != nil {
			break
		}
		r := &reader{book: b, dir: dir, registry: registry}
		r.read(name)
		if errors.Is(r.err, os.ErrNotExist) {
			index.fail(n, "%w", r.err)
		} else if r.err != nil {
			return nil, r.err
		}
		b.Pages = append(b.Pages, r.page)
	}
	if index.err != nil {
		return nil, index.err
	}
	b.Index = index.page
	return b, nil
}

// reader reads one file. It keeps the first error, and goes on with empty values.
type reader struct {
	book     *Book
	dir      string
	registry *schemes.Registry

	file string
	page *Page
	err  error
}

func (r *reader) fail(n *yaml.Node, format string, args ...any) {
	r.err = cmp.Or(r.err, fmt.Errorf("%s: %w", r.place(n), fmt.Errorf(format, args...)))
}

func (r *reader) place(n *yaml.Node) string { return fmt.Sprintf("%s:%d", r.file, max(n.Line, 1)) }

func (r *reader) read(name string, more ...string) map[string]*yaml.Node {
	r.page = &Page{Name: name}
	text, err := r.open(name)
	if err != nil {
		r.err = err
		return nil
	}
	root := r.parse(text)
	fields := r.fields(root, append(more, "title", "summary", "body")...)
	r.page.Title = r.line(r.need(root, fields, "title"))
	r.page.Summary, r.page.Body = r.blocks(fields["summary"]), r.blocks(fields["body"])
	return fields
}

func (r *reader) open(name string) ([]byte, error) {
	if r.dir == "" {
		r.file = bundledClaims + name + ".yaml"
		return scenarios.BundledText(bundledClaims + name)
	}
	r.file = filepath.Join(r.dir, name+".yaml")
	file, err := textfile.Open(r.file)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.file, err)
	} else if file.Legacy() {
		return nil, fmt.Errorf("%s is not Unicode: save it as UTF-8", r.file)
	}
	return text, nil
}

var syntaxError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func (r *reader) parse(text []byte) *yaml.Node {
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(string(text)))
	err := decoder.Decode(&document)
	if err == nil {
		err = decoder.Decode(&second)
		if err == nil {
			r.fail(&second, "a second document begins here; a claims file has one")
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		line := "1"
		if match := syntaxError.FindStringSubmatch(err.Error()); match != nil {
			line = cmp.Or(match[1], line)
		}
		r.err = fmt.Errorf("%s:%s: %s", r.file, line, syntaxError.ReplaceAllString(err.Error(), ""))
		for _, damage := range [][2]string{{"\n\t", "indent with spaces, not tabs"}, {"\u00a0", "retype the no-break spaces"}, {"```", "remove any Markdown fence around the file"}} {
			if strings.Contains(string(text), damage[0]) {
				r.err = fmt.Errorf("%w; %s", r.err, damage[1])
			}
		}
	}
	if len(document.Content) == 0 {
		return &document
	}
	return document.Content[0]
}

func followed(n *yaml.Node) *yaml.Node { return cmp.Or(n.Alias, n) }

// entry is a key of a map with its value.
type entry struct{ key, value *yaml.Node }

func (r *reader) entries(n *yaml.Node) (all []entry) {
	if n == nil {
		return nil
	}
	n = followed(n)
	if n.Kind != yaml.MappingNode || len(n.Content) == 0 {
		r.fail(n, "expected keys with values")
		return nil
	}
	for pair := range slices.Chunk(n.Content, 2) {
		key := r.text(pair[0])
		if slices.ContainsFunc(all, func(e entry) bool { return e.key.Value == key }) {
			r.fail(pair[0], "%q is repeated", key)
		}
		all = append(all, entry{followed(pair[0]), followed(pair[1])})
	}
	return all
}

func (r *reader) fields(n *yaml.Node, known ...string) map[string]*yaml.Node {
	fields := map[string]*yaml.Node{}
	for _, e := range r.entries(n) {
		if !slices.Contains(known, e.key.Value) {
			r.fail(e.key, "unknown key %q; %s", e.key.Value, nearest.Hint(e.key.Value, known))
		}
		fields[e.key.Value] = e.value
	}
	return fields
}

func (r *reader) need(n *yaml.Node, fields map[string]*yaml.Node, key string) *yaml.Node {
	if fields[key] == nil {
		r.fail(n, "the key %q is missing", key)
	}
	return fields[key]
}

// list takes any other value for a list of one.
func (r *reader) list(n *yaml.Node) (items []*yaml.Node) {
	if n == nil {
		return nil
	} else if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	for _, item := range n.Content {
		items = append(items, followed(item))
	}
	return items
}

func (r *reader) text(n *yaml.Node) string {
	if n == nil {
		return ""
	}
	n = followed(n)
	if n.Kind != yaml.ScalarNode || strings.TrimSpace(n.Value) == "" {
		r.fail(n, "expected some text; if it starts with a brace or holds a colon, put it in quotes")
	}
	return strings.TrimSpace(n.Value)
}

// line is a text that fits a heading or a cell.
func (r *reader) line(n *yaml.Node) string { return strings.Join(strings.Fields(r.text(n)), " ") }

// name checks a word that becomes part of a file's name.
func (r *reader) name(n *yaml.Node, name string) string {
	if name != experiment.FileName(name) || strings.ContainsAny(name, `/\`) {
		r.fail(n, "%q cannot be part of a file's name", name)
	}
	return name
}

// shape loads a scenario, without its trace. After an error the shape is empty.
func (r *reader) shape(n *yaml.Node, name string) *Shape {
	if name == "" {
		r.fail(n, `the figure names no scenario; add "in SCENARIO"`)
	} else {
		r.name(n, name)
	}
	if r.err == nil && r.book.shapes[name] == nil {
		source := filepath.Join(r.dir, "..", name+".yaml")
		if _, err := os.Stat(source); r.dir == "" || err != nil {
			source = bundledPapers + name
		}
		if s, err := scenarios.Load(source, scenarios.Options{Registry: r.registry}); err != nil {
			r.fail(n, "%w", err)
		} else {
			r.book.shapes[name], r.book.metrics[name] = shapeOf(name, s), map[string]string{}
		}
	}
	if r.err != nil {
		return &Shape{}
	}
	shape := r.book.shapes[name]
	if !slices.Contains(r.page.Scenarios, shape) {
		r.page.Scenarios = append(r.page.Scenarios, shape)
	}
	return shape
}

func shapeOf(name string, s *scenarios.Scenario) *Shape {
	shape := &Shape{Name: name, Description: s.Description, Swept: s.Swept, resolved: s.YAML()}
	for _, run := range s.Runs {
		if label := run.Settings.Scheme.Label; !slices.Contains(shape.Labels, label) {
			shape.Labels = append(shape.Labels, label)
		}
		if point := pointName(run.Point); !slices.Contains(shape.Points, point) {
			shape.Points = append(shape.Points, point)
		}
	}
	return shape
}
