package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// Trace says where a run's contacts come from: a file, a generator or a list.
type Trace struct {
	File     string     `key:"file" short:"true" as:"path" doc:"the trace file, relative to the scenario"`
	Generate *Generator `key:"generate" doc:"a synthetic trace, in place of a file"`
	Dataset  string     `key:"dataset" doc:"the name by which the file is found in the folder of traces"`
	Obtain   string     `key:"obtain" doc:"where to get the trace, if the scenario has none"`

	Format      string        `key:"format" oneof:"intervals one sociopatterns haggle ion hdtn pons positions gps sumo ns2 bonnmotion" doc:"the file's format; by default detected"`
	Columns     string        `key:"columns" as:"list" doc:"what the file's columns hold"`
	TimeUnit    time.Duration `key:"time_unit" above:"0s" doc:"unit of the file's times; by default 1s"`
	Range       float64       `key:"range" as:"distance" above:"0" doc:"radio range, for a file of movement; in metres unless it has a unit"`
	MaxGap      time.Duration `key:"max_gap" above:"0s" doc:"time after which a node with no new position has left; by default the format's"`
	SkipBadRows bool          `key:"skip_bad_rows" doc:"drop and count the rows that cannot be read"`
	FirstDown   bool          `key:"first_down" doc:"end a link at its first down in either direction, as The ONE does"`
	Nodes       string        `key:"nodes" as:"list" doc:"keep only these names and ranges"`
	MinDuration time.Duration `key:"min_duration" min:"0s" doc:"widen shorter records to this length"`
	From        units.Span    `key:"from" doc:"drop what lies before this time"`
	Until       units.Span    `key:"until" doc:"drop what lies after this time"`
	Thin        float64       `key:"thin" above:"0" max:"1" doc:"keep each contact with this probability"`
	ThinSeed    units.Seed    `key:"thin_seed" min:"1" doc:"seed of the thinning, which all runs share; by default 1"`
	Redraw      *Redraw       `key:"redraw" doc:"draw the contacts' durations anew, from a Pareto distribution"`

	Names    []string      `key:"names" doc:"all nodes of the listed contacts, with those that meet nobody"`
	Length   time.Duration `key:"length" min:"0s" doc:"when the listed contacts' trace ends; by default with the last of them"`
	Contacts []string      `key:"contacts" doc:"contacts such as 'a b 10s 20s' or 'a b 10s 20s 2Mb/s', in place of a file; their times are not shifted"`
}

// Generator describes a synthetic trace. Zero fields take the model's defaults.
type Generator struct {
	Model    string        `key:"model" short:"true" oneof:"conference campus poisson" doc:"how the nodes meet"`
	Nodes    int           `key:"nodes" min:"2" doc:"number of nodes"`
	Duration time.Duration `key:"duration" above:"0s" doc:"length of the trace"`
	Seed     units.Seed    `key:"seed" doc:"seed of the trace, which all runs share"`
}

// Redraw describes the Pareto distribution that replaces a trace's contact durations.
type Redraw struct {
	Shape float64       `key:"shape" short:"true" above:"0" doc:"the higher, the shorter the contacts"`
	Scale time.Duration `key:"scale" above:"0s" doc:"the shortest duration; by default min_duration"`
	Seed  units.Seed    `key:"seed" doc:"seed of the durations, which all runs share"`
}

// ErrNoTrace is the error of loading a trace that the user has yet to supply.
var ErrNoTrace = errors.New("this scenario needs your copy of its trace: add --trace FILE")

// Key is equal for equal settings, and differs otherwise.
func (t Trace) Key() string { return t.encode().Flow() }

// Load reads or generates the trace.
func (t Trace) Load() (*traces.Trace, *traces.Report, error) {
	trace, report, err := t.load()
	if r := t.Redraw; r != nil && err == nil {
		trace, err = trace.Redraw(r.Shape, cmp.Or(r.Scale, t.MinDuration), r.Seed)
	}
	return trace, report, err
}

func (t Trace) load() (*traces.Trace, *traces.Report, error) {
	options := traces.Options{
		Format: t.Format, Columns: t.Columns, TimeUnit: t.TimeUnit, Range: t.Range, MaxGap: t.MaxGap, SkipBadRows: t.SkipBadRows, FirstDown: t.FirstDown,
		Nodes: t.Nodes, MinDuration: t.MinDuration, From: t.From, Until: t.Until, Thin: t.Thin, ThinSeed: t.ThinSeed,
	}
	var whole *traces.Trace
	var err error
	switch g := t.Generate; {
	case t.File != "":
		return traces.Load(t.File, options)
	case g != nil:
		whole, err = traces.Generate(traces.Model{Name: g.Model, Nodes: g.Nodes, Duration: g.Duration, Seed: g.Seed})
	case t.isListed():
		whole, err = t.listed()
	default:
		err = fmt.Errorf("%w\n%s", ErrNoTrace, t.whereToGet())
	}
	if err != nil {
		return nil, nil, err
	}
	return whole.Apply(options)
}

func (t Trace) whereToGet() string {
	text := strings.TrimSpace(t.Obtain)
	if t.Dataset != "" {
		text += fmt.Sprintf("\nA file whose name starts with %q needs no --trace if its folder is given by --trace-dir or DTNEMU_TRACE_DIR.", t.Dataset)
	}
	return strings.TrimSpace(text)
}

func (t Trace) isListed() bool { return len(t.Contacts) > 0 || len(t.Names) > 0 }

func (t Trace) listed() (*traces.Trace, error) {
	list := newContactList(t)
	for i, line := range t.Contacts {
		if err := list.add(line); err != nil {
			return nil, fmt.Errorf("contacts.%d: %w", i, err)
		}
	}
	return traces.NewWithRates(list.names, list.contacts, list.rates, t.Length)
}

// contactList reads the contacts that a scenario lists.
type contactList struct {
	trace    Trace
	names    []string
	ids      map[string]traces.NodeID
	contacts []traces.Contact
	rates    []units.Rate
}

func newContactList(t Trace) *contactList {
	list := &contactList{trace: t, ids: map[string]traces.NodeID{}}
	for _, name := range t.Names {
		list.id(name)
	}
	return list
}

func (l *contactList) id(name string) traces.NodeID {
	id, ok := l.ids[name]
	if !ok {
		id = traces.NodeID(len(l.names))
		l.ids[name], l.names = id, append(l.names, name)
	}
	return id
}

func (l *contactList) add(line string) error {
	words := strings.Fields(line)
	if len(words) != 4 && len(words) != 5 {
		return fmt.Errorf(`%.60q is not a contact such as "a b 10s 20s" or "a b 10s 20s 2Mb/s"`, line)
	}
	var rate units.Rate
	if len(words) == 5 {
		var err error
		if rate, err = units.ParseRate(words[4]); err != nil {
			return err
		} else if rate == 0 {
			return fmt.Errorf("%q must have a rate above zero", line)
		}
	}
	for _, name := range words[:2] {
		if _, known := l.ids[name]; !known && len(l.trace.Names) > 0 {
			return fmt.Errorf("node %q is not in trace.names; %s", name, nearest.Hint(name, l.names))
		}
	}
	start, startErr := units.ParseDuration(words[2])
	end, endErr := units.ParseDuration(words[3])
	switch {
	case startErr != nil:
		return startErr
	case endErr != nil:
		return endErr
	case words[0] == words[1]:
		return fmt.Errorf("%q joins a node to itself", line)
	case start < 0 || end <= start:
		return fmt.Errorf("%q must start at 0s or later, and end after it starts", line)
	case l.trace.Length > 0 && end > l.trace.Length:
		return fmt.Errorf("%q ends after trace.length", line)
	}
	l.contacts = append(l.contacts, traces.Contact{A: l.id(words[0]), B: l.id(words[1]), Start: start, End: end})
	l.rates = append(l.rates, rate)
	return nil
}

// check refuses keys that contradict each other. n is where they were written.
func (t Trace) check(n *document.Node) error {
	var sources []string
	for i, given := range []bool{t.File != "", t.Generate != nil, t.isListed()} {
		if given {
			sources = append(sources, traceSources[i])
		}
	}
	switch {
	case len(sources) > 1:
		return n.Errorf("trace", "give only one of %s", strings.Join(sources, " and "))
	case len(sources) > 0 && t.Dataset != "":
		return n.Errorf("trace", "give only one of %s and %s", sources[0], datasetKey)
	case len(sources) == 0 && t.Obtain == "" && t.Dataset == "":
		return n.Errorf("trace", "needs file, generate or contacts; or add --trace FILE")
	case t.Redraw != nil && t.Redraw.Shape == 0:
		return n.Get("redraw").Errorf("trace.redraw", "needs shape")
	case t.Redraw != nil && t.Redraw.Scale == 0 && t.MinDuration == 0:
		return n.Get("redraw").Errorf("trace.redraw", "needs scale, the shortest duration to draw, since there is no min_duration")
	case t.ThinSeed != 0 && t.Thin == 0:
		return n.Get("thin_seed").Errorf("trace.thin_seed", "goes only with thin")
	case t.Length != 0 && !t.isListed():
		return n.Get("length").Errorf("trace.length", "goes only with contacts; to cut a trace short, use until")
	}
	if seed := n.Get("generate").Get("seed"); seed != nil && t.Generate.Seed == 0 {
		return seed.Errorf("trace.generate.seed", "must be at least 1") // 0 would repeat the default seed's trace
	}
	written := t.encode()
	for _, key := range []string{"format", "columns", "time_unit", "range", "max_gap", "skip_bad_rows", "first_down"} {
		if written.Get(key) != nil && (t.Generate != nil || t.isListed()) {
			return n.Get(key).Errorf("trace."+key, "goes only with a file")
		}
	}
	list := newContactList(t)
	for i, line := range t.Contacts {
		if err := list.add(line); err != nil {
			return keys.Items(n.Get("contacts"))[i].Errorf(document.Index("trace.contacts", i), "%w", err)
		}
	}
	return checkUntil(n, "trace", "from", t.From, t.Until)
}

// traceSources are the keys of which a trace has one.
var traceSources = []string{"file", "generate", "contacts"}

// checkUntil refuses a written until that does not follow the start. A zero one would pass for "never".
func checkUntil(n *document.Node, key, startKey string, start, until units.Span) error {
	if order, ordered := keys.CompareSpans(until, start); n.Get("until") != nil && ordered && order <= 0 {
		return n.Get("until").Errorf(key+".until", "must be later than %s (%s)", startKey, start)
	}
	return nil
}

func (t Trace) encode() *document.Node {
	n := keys.Changes(t, Trace{})
	if t.Generate != nil {
		n = n.With("generate", keys.Changes(*t.Generate, Generator{}))
	}
	if t.Redraw != nil {
		n = n.With("redraw", keys.Changes(*t.Redraw, Redraw{}))
	}
	return n
}
