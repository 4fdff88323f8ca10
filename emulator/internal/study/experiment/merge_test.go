package experiment_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
)

func shard(t *testing.T, index, of int, set ...string) (dir string, made int) {
	dir, plan := t.TempDir(), xt.Plan(t, study, set...)
	plan.Manifest.Shard = experiment.Shard{Index: index, Of: of}
	return dir, xt.Fill(t, dir, plan, 2, engine)
}

func TestMergedShardsEqualTheLocalRun(t *testing.T) {
	local := t.TempDir()
	xt.Fill(t, local, xt.Plan(t, study), 1, engine)
	for _, of := range []int{1, 2, 4, 11} {
		var dirs []string
		total := 0
		for i := of; i >= 1; i-- {
			dir, made := shard(t, i, of)
			dirs, total = append(dirs, dir), total+made
		}
		if total != 9 {
			t.Errorf("%d shards made %d runs, want 9", of, total)
		}
		out := t.TempDir()
		f, err := experiment.Merge(t.Context(), out, dirs, t.Logf)
		xt.Must(t, err)
		f.Close()
		xt.Must(t, xt.Results(t, out).WriteTables(t.Context(), true))
		xt.Same(t, tables(t, out), tables(t, local))
		xt.Same(t, xt.Files(t, out, "*.json"), xt.Files(t, local, "*.json"))
	}
}

func TestMergeNamesWhatIsWrong(t *testing.T) {
	dir := func(index, of int, set ...string) string {
		dir, _ := shard(t, index, of, set...)
		return dir
	}
	one, two, three := dir(1, 3), dir(2, 3), dir(3, 3)
	twin, half, unfinished, empty := dir(2, 3), dir(1, 2), dir(3, 3), t.TempDir()
	settings, trace, whole := dir(3, 3, "link.latency=2ms"), dir(3, 3, "trace.contacts=['a b 0s 2h']"), dir(0, 0)
	xt.Must(t, os.Truncate(filepath.Join(unfinished, experiment.JournalFile), 100))
	experiment.PretendBuild(t, "other")
	build := dir(3, 3)
	for _, c := range []struct {
		dirs, want []string
	}{
		{[]string{two}, []string{"shard 1/3 is missing", "shard 3/3 is missing"}},
		{[]string{one, two, three, twin}, []string{fmt.Sprintf("shard 2/3 is repeated: %s and %s", two, twin)}},
		{[]string{settings, one, two}, []string{settings + " is foreign", "other settings", "shard 3/3 is missing"}},
		{[]string{one, two, trace}, []string{trace + " is foreign", "another trace"}},
		{[]string{one, two, build}, []string{build + " is foreign", "build other"}},
		{[]string{one, two, three, half}, []string{half + " is foreign", "one of 2 shards"}},
		{[]string{one, two, whole}, []string{whole + " is foreign"}},
		{[]string{one, two, unfinished}, []string{"shard 3/3 in " + unfinished + " is unfinished"}},
		{[]string{one, two, empty}, []string{empty + " is not a result folder"}},
	} {
		out := filepath.Join(t.TempDir(), "merged")
		_, err := experiment.Merge(t.Context(), out, c.dirs, t.Logf)
		wantError(t, err, c.want...)
		if _, err := os.Stat(out); err == nil {
			t.Errorf("%s: something was written", c.want[0])
		}
	}
	_, err := experiment.Merge(t.Context(), one, []string{one, two, three}, t.Logf)
	wantError(t, err, "is one of the shards")
}

func TestAnotherBuildReusesNothingAndDropsTheOldRuns(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, study), 1, engine)
	experiment.PretendBuild(t, "other")
	made := xt.Fill(t, dir, xt.Plan(t, study), 1, engine)
	if lines := strings.Count(xt.Files(t, dir, "*.jsonl")[experiment.JournalFile], "\n"); made != 9 || lines != 10 {
		t.Errorf("made %d runs and kept %d lines, want 9 and 10", made, lines)
	}
}

func TestParseShard(t *testing.T) {
	if s, err := experiment.ParseShard("2/8"); err != nil || s != (experiment.Shard{Index: 2, Of: 8}) {
		t.Errorf("got %v, %v", s, err)
	}
	for _, text := range []string{"", "2", "0/8", "9/8", "-1/8", "1/0", "1/2/3", "a/b", "1/99999999999"} {
		_, err := experiment.ParseShard(text)
		wantError(t, err, "is not I/N")
	}
}
