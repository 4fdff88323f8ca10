package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/cli"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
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
