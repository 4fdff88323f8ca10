package experiment

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// TraceInfo is what the tables and the report need of a trace, which may be gone when they are made.
type TraceInfo struct {
	Source string        `json:"source"`
	Hash   string        `json:"hash"`
	Origin time.Duration `json:"origin"`
	Stats  traces.Stats  `json:"stats"`
}

// Plan is an experiment that is ready to run.
type Plan struct {
	Manifest *Manifest

	settings map[Key]*scenarios.Settings
	traces   []*traces.Trace
}

// NewPlan gives each run of a scenario its key. traceOf returns the loaded trace of some settings.
func NewPlan(s *scenarios.Scenario, traceOf func(scenarios.Settings) *traces.Trace, version string) (*Plan, error) {
	build, err := thisBuild()
	if err != nil {
		return nil, err
	}
	m := &Manifest{
		Format: format, Name: s.Name, Description: s.Description, Version: version, Build: build,
		Scenario: ResolvedYAML(s, traceOf), Swept: s.Swept,
	}
	p := &Plan{Manifest: m, settings: map[Key]*scenarios.Settings{}}
	inputs := inputs{}
	for i := range s.Runs {
		run, settings := &s.Runs[i], s.Runs[i].Settings
		// A result serves every label with these settings, so no label may find its way into one, as through a notice.
		settings.Scheme.Label = settings.Scheme.Definition.Name
		// A derived default gives the same run as its value, and so the same key.
		settings.Scheme.Params = derive(settings, traceOf(settings))
		trace := p.addTrace(settings.Trace, traceOf(settings))
		key, err := inputs.key(settings, m.Traces[trace].Hash, build)
		if err != nil {
			return nil, inputErrorf("run %s: %w", run.Name, err)
		}
		p.settings[key] = &settings
		m.Runs = append(m.Runs, Run{
			Name: run.Name, Label: run.Settings.Scheme.Label, Scheme: settings.Scheme.Definition.Name,
			Workload: settings.Workload.Params.Kind(), Seed: settings.Seed, Point: run.Point, Trace: trace, Key: key,
		})
	}
	return p, nil
}

func (p *Plan) addTrace(settings scenarios.Trace, trace *traces.Trace) int {
	if i := slices.Index(p.traces, trace); i >= 0 {
		return i
	}
	source := "listed in the scenario"
	if settings.File != "" {
		source = filepath.Base(settings.File)
	} else if settings.Generate != nil {
		source = "generated: " + settings.Generate.Model
	}
	p.traces = append(p.traces, trace)
	p.Manifest.Traces = append(p.Manifest.Traces, TraceInfo{source, trace.Hash(), trace.Origin, traces.Describe(trace)})
	return len(p.traces) - 1
}

// inputs holds the hashes of input files, by path.
type inputs map[string]string

// key hashes what decides a run's result. A file counts by its content and not
// by its path, so that moving it costs no runs.
func (in inputs) key(s scenarios.Settings, traceHash, build string) (Key, error) {
	s.Trace.File, s.Trace.Obtain = traceHash, ""
	var errWorkload, errScheme error
	s.Workload.Params, errWorkload = withContent(in, s.Workload.Params)
	s.Scheme.Params, errScheme = withContent(in, s.Scheme.Params)
	if err := cmp.Or(errWorkload, errScheme); err != nil {
		return "", err
	}
	hash, err := hashOf(bytes.NewReader(fmt.Appendf(nil, "%s\n%s", build, s.YAML())))
	return Key(hash), err
}

// withContent returns a copy of a parameter struct with a hash of the file in place of each path.
func withContent[P any](in inputs, params P) (P, error) {
	original := reflect.ValueOf(params)
	if original.Kind() != reflect.Struct {
		return params, nil
	}
	copied := reflect.New(original.Type()).Elem()
	copied.Set(original)
	for _, field := range reflect.VisibleFields(copied.Type()) {
		if field.Tag.Get("as") != "path" {
			continue
		}
		if path := copied.FieldByIndex(field.Index); path.String() != "" {
			hash, err := in.hash(path.String())
			if err != nil {
				return params, err
			}
			path.SetString(hash)
		}
	}
	return copied.Interface().(P), nil
}

func (in inputs) hash(path string) (string, error) {
	if hash, known := in[path]; known {
		return hash, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	in[path], err = hashOf(file)
	return in[path], err
}
