package cli_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// A released folder has no outcomes or roles. Its scenario is changed here, as a mended scheme would change its runs.
func TestReleasedFolderIsComparedAndItsBuildNamed(t *testing.T) {
	dir, fixture := t.TempDir(), "testdata/results-format-1"
	xt.Must(t, os.CopyFS(dir, os.DirFS(fixture)))
	manifest := strings.Replace(xt.Files(t, dir, "experiment.json")["experiment.json"], "latency: 1ms", "latency: 2ms", 1)
	xt.Must(t, os.WriteFile(filepath.Join(dir, "experiment.json"), []byte(manifest), 0o666))
	const build = "another build of dtnemu made it (version (devel), build 94dc40a73c7183139d77257f03201d1a)"
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"report", dir}, 0, "epidemic"},
		{[]string{"compare", fixture, dir}, 0, "epidemic, workload.ttl = 2h: paired by seed, on 2 seeds"},
		{[]string{"replay", dir, "--run", "epidemic_2h_s2"}, 1, build},
		{[]string{"explain", dir, "--run", "epidemic_2h_s2", "--request", "M1"}, 1, build},
	} {
		var output strings.Builder
		if status := cli.Run(t.Context(), c.args, nil, &output, &output); status != c.status || !strings.Contains(output.String(), c.want) {
			t.Errorf("%q: status %d\n%s", c.args, status, &output)
		}
	}
	for _, name := range []string{"roles.csv", "charts/outcomes-at-2h.svg"} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			t.Errorf("the folder has gained %s", name)
		}
	}
}

// The folder is as commit e0b308f wrote it, less the report and the charts. Never make it again.
func TestFolderOfTheSecondReleaseOpensWhole(t *testing.T) {
	const fixture = "testdata/results-e0b308f"
	dir := t.TempDir()
	for _, name := range []string{experiment.ManifestFile, experiment.JournalFile} {
		xt.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(xt.Files(t, fixture, name)[name]), 0o666))
	}
	var output strings.Builder
	if status := cli.Run(t.Context(), []string{"report", dir, "--requests"}, nil, &output, &output); status != 0 {
		t.Fatalf("status %d\n%s", status, &output)
	}
	xt.Same(t, xt.Files(t, dir, "*.csv"), xt.Files(t, fixture, "*.csv"))
	if page := xt.Files(t, dir, "*.html")["report.html"]; !strings.Contains(page, "crash") || !strings.Contains(page, "central") {
		t.Error("the report lacks the fault or the roles")
	}

	registry, err := builtin.Registry()
	xt.Must(t, err)
	stored, err := experiment.OpenRun(dir, "forage_shared_s2", registry)
	xt.Must(t, err)
	if s := stored.Settings; s.Seed != 2 || s.Transit != scenarios.SharedTransit || len(s.Groups) != 1 || len(stored.Result.Requests) == 0 || stored.SameBuild {
		t.Errorf("got %+v", stored)
	}
}

// Each file is a resolved.yaml of a released commit. Never make one again.
func TestReleasedScenariosKeepEveryKeyAndRun(t *testing.T) {
	registry, err := builtin.Registry()
	xt.Must(t, err)
	for _, name := range []string{"scenarios-released/0e2930d-queries.yaml", "scenarios-released/e0b308f-messages.yaml", "results-e0b308f/resolved.yaml"} {
		file := filepath.Join("testdata", name)
		text, err := os.ReadFile(file)
		xt.Must(t, err)
		s, err := scenarios.Load(file, scenarios.Options{Registry: registry})
		xt.Must(t, err)
		var stored, loaded any
		xt.Must(t, yaml.Unmarshal(text, &stored))
		xt.Must(t, yaml.Unmarshal(s.YAML(), &loaded))
		if !hasAllOf(loaded, stored) {
			t.Errorf("%s is loaded as\n%s", name, s.YAML())
		}
		var output strings.Builder
		if status := cli.Run(t.Context(), []string{"run", file, "--out", t.TempDir()}, nil, &output, &output); status != 0 {
			t.Errorf("%s: status %d\n%s", name, status, &output)
		}
	}
}

// hasAllOf reports whether a YAML value equals the stored one, apart from keys that it has gained.
func hasAllOf(value, stored any) bool {
	switch stored := stored.(type) {
	case map[string]any:
		keys, _ := value.(map[string]any)
		for key, want := range stored {
			if !hasAllOf(keys[key], want) {
				return false
			}
		}
		return true
	case []any:
		list, _ := value.([]any)
		return slices.EqualFunc(list, stored, hasAllOf)
	}
	return value == stored
}
