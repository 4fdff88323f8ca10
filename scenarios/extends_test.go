package scenarios_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// inFolder makes a working folder with the files, and returns a function that loads a scenario there.
func inFolder(t *testing.T, files map[string]string) func(source string, o scenarios.Options) (*scenarios.Scenario, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	return func(source string, o scenarios.Options) (*scenarios.Scenario, error) {
		o.Registry = registry
		return scenarios.Load(source, o)
	}
}

const baseScenario = `name: base
description: not for others
trace: {file: t.txt, nodes: 1-9, min_duration: 2m}
buffer: 1GB
workload: {kind: queries, lifetime: 3h, size: 1MB}
schemes: {name: ncl, centrals: 2}
seeds: 2
`

// Each case is a scenario that extends base, and the same written out by hand, apart from what it has in common with the first.
func TestExtendsEqualsTheScenarioWrittenOut(t *testing.T) {
	whole := map[string]string{
		"trace": "{file: lab/t.txt, nodes: 1-9, min_duration: 2m}", "buffer": "1GB", "seeds": "2",
		"workload": "{kind: queries, lifetime: 3h, size: 1MB}", "schemes": "[{name: ncl, centrals: 2}]",
	}
	for _, c := range []struct {
		top  string
		want map[string]string
	}{
		{"", nil},
		{"workload: {size: 2MB}", map[string]string{"workload": "{lifetime: 3h, size: 2MB}"}},
		{"workload: queries", nil},
		{"workload: messages\nschemes: direct", map[string]string{"workload": "messages", "schemes": "direct"}},
		{"schemes: {name: no-cache}", map[string]string{"schemes": "no-cache"}},
		{"buffer: {max: 2GB}", map[string]string{"buffer": "{min: 1GB, max: 2GB}"}},
		{"seeds: null\ntrace: {nodes: null}", map[string]string{"seeds": "1", "trace": "{file: lab/t.txt, min_duration: 2m}"}},
		{"trace: u.txt", map[string]string{"trace": "{file: u.txt, nodes: 1-9, min_duration: 2m}"}},
		{"trace: {generate: campus}", map[string]string{"trace": "{generate: campus, nodes: 1-9, min_duration: 2m}"}},
	} {
		text := "name: top\n"
		for key, value := range whole {
			if changed, ok := c.want[key]; ok {
				value = changed
			}
			text += key + ": " + value + "\n"
		}
		load := inFolder(t, map[string]string{
			"lab/base.yaml": baseScenario, "lab/middle.toml": `extends = "base.yaml"`,
			"top.yaml": "extends: lab/middle.toml\n" + c.top, "whole.yaml": text,
		})
		got, err := load("top.yaml", scenarios.Options{})
		want, wantErr := load("whole.yaml", scenarios.Options{})
		if err := errors.Join(err, wantErr); err != nil {
			t.Errorf("%q: %v", c.top, err)
		} else if string(got.YAML()) != string(want.YAML()) {
			t.Errorf("%q gives\n%s\nwant\n%s", c.top, got.YAML(), want.YAML())
		}
	}
}

func TestKeyWinsOverAnInheritedSweep(t *testing.T) {
	load := inFolder(t, map[string]string{
		"base.yaml": "extends: quickstart\nschemes: ncl\nseeds: 1\nworkload: {lifetime: 9h}\nsweep: {key: workload.lifetime, values: [1h, 2h]}",
		"top.yaml":  "extends: base.yaml\nworkload: {lifetime: 6h}",
	})
	for _, c := range []struct {
		source    string
		set, want []string
	}{
		{"base.yaml", nil, []string{"ncl_1h_s1", "ncl_2h_s1"}},
		{"top.yaml", nil, []string{"ncl_6h_s1"}},
		{"top.yaml", []string{"workload.lifetime=5h"}, []string{"ncl_5h_s1"}},
		{"top.yaml", []string{"sweep={key: workload.lifetime, values: [3h, 4h]}"}, []string{"ncl_3h_s1", "ncl_4h_s1"}},
	} {
		if s, err := load(c.source, scenarios.Options{Set: c.set}); err != nil {
			t.Error(err)
		} else if got := runNames(s); !slices.Equal(got, c.want) {
			t.Errorf("%s with %q has the runs %q, want %q", c.source, c.set, got, c.want)
		}
	}
}

func TestExtendsErrorsNameFileAndLine(t *testing.T) {
	for _, c := range []struct{ base, top, want string }{
		{baseScenario + "link:\n  rat: 1Mb/s", "link: {latency: 1s}", "base.yaml:9: link.rat: unknown key"},
		{baseScenario, "workload:\n  size: big", "top.yaml:3: workload.size"},
		{baseScenario, "buffer:", "top.yaml:2: buffer"},
		{baseScenario, "warmup: null", "top.yaml:2: warmup"},
		{"seeds: 1\nschemes: [", "", "base.yaml:2"},
		{"version: 99", "version: 1", "base.yaml:1: version"},
		{"seeds: 1\nextends: top.yaml", "", "base.yaml:2: extends: the scenarios form a cycle: top.yaml extends base.yaml extends top.yaml"},
		{"extends: ./base.yaml", "", "base.yaml:1: extends: the scenarios form a cycle: base.yaml extends base.yaml"},
		{"extends: quikstart", "", `base.yaml:1: extends: quikstart: no such file or bundled scenario; did you mean "quickstart"?`},
		{"extends: [a, b]", "", "base.yaml:1: extends: expected one scenario"},
		{"extend: quickstart", "", `base.yaml:1: extend: unknown key; did you mean "extends"?`},
	} {
		load := inFolder(t, map[string]string{"base.yaml": c.base, "top.yaml": "extends: base.yaml\n" + c.top})
		if _, err := load("top.yaml", scenarios.Options{}); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestTracesAreFoundByName(t *testing.T) {
	load := inFolder(t, map[string]string{
		"data/MIT-reality.txt": "", "data/infocom05.a": "", "data/infocom05.b": "", "data/near.txt": "", "data/far.txt": "", "near.txt": "",
		"sweep.yaml": "extends: quickstart\nschemes: ncl\nseeds: 1\nsweep: {key: trace.file, values: [near.txt, far.txt, mit]}",
	})
	for _, c := range []struct {
		source, trace string
		want          []string
	}{
		{"papers/ncl-fig6-mit", "", []string{"data/MIT-reality.txt"}},
		{"papers/ncl-fig6-mit", "far", []string{"data/far.txt"}},
		{"papers/ncl-fig6-infocom05", "near.txt", []string{"near.txt"}},
		{"sweep.yaml", "", []string{"near.txt", "data/far.txt", "data/MIT-reality.txt"}},
	} {
		s, err := load(c.source, scenarios.Options{TraceDir: "data", TraceFile: c.trace})
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range c.want {
			// The resolved scenario goes to a cluster's tasks, which need no folder.
			if got := s.Runs[i].Settings.Trace.File; got != abs(t, want) || !strings.Contains(string(s.YAML()), filepath.Base(want)) {
				t.Errorf("run %d of %s has the trace %s, want %s, in\n%s", i, c.source, got, want, s.YAML())
			}
		}
	}
	if _, err := load("papers/ncl-fig6-infocom05", scenarios.Options{TraceDir: "data"}); err == nil || !strings.Contains(err.Error(), "infocom05.a, infocom05.b") {
		t.Errorf("with two files that fit: %v", err)
	}
	s, err := load("papers/ncl-fig6-infocom06", scenarios.Options{TraceDir: "data"})
	if err == nil {
		_, _, err = s.Runs[0].Settings.Trace.Load()
	}
	if !errors.Is(err, scenarios.ErrNoTrace) {
		t.Errorf("with no file that fits: %v", err)
	}
}
