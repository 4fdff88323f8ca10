package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// initAndCheck returns what went wrong with a trace that trace stats accepts, or "".
func initAndCheck(t *testing.T, name, text string, flags ...string) string {
	dir := t.TempDir()
	trace, scenario := filepath.Join(dir, name), filepath.Join(dir, "s.yaml")
	if err := os.WriteFile(trace, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	passes := func(args ...string) bool { out.Reset(); return cli.Run(t.Context(), args, nil, &out, &out) == 0 }
	switch {
	case !passes(append([]string{"trace", "stats", trace}, flags...)...) && len(flags) > 0: // the options left nothing
	case !passes(append([]string{"init", trace, "-o", scenario}, flags...)...), !passes("check", scenario):
		return out.String()
	}
	return ""
}

func TestWhatInitWritesPassesCheck(t *testing.T) {
	flags := [][]string{nil, nil, {"--min-duration", "2m"}, {"--from", "10%"}, {"--until", "50%"}, {"--thin", "0.5", "--thin-seed", "3"},
		{"--nodes", "0-3"}, {"--skip-bad-rows"}, {"--columns", "a=1, b=2"}, {"--format", "Intervals"}}
	proptest.Check(t, func(rt *rapid.T) {
		nodes, scale := rapid.IntRange(2, 30).Draw(rt, "nodes"), rapid.SampledFrom([]string{"e-9", "e-6", "e-3", "", "e2", "e4", "e6"}).Draw(rt, "scale")
		text := "a,b,start,end,rate\n"
		for range rapid.IntRange(1, 40).Draw(rt, "records") {
			a, start := rapid.IntRange(0, nodes-2).Draw(rt, "a"), rapid.IntRange(0, 1000).Draw(rt, "start")
			text += fmt.Sprintf("%d,%d,%d%s,%d%[4]s,%[6]s\n", a, rapid.IntRange(a+1, nodes-1).Draw(rt, "b"), start, scale,
				start+rapid.IntRange(1, 200).Draw(rt, "length"), rapid.SampledFrom([]string{"", "", "1", "unlimited"}).Draw(rt, "rate"))
		}
		name := rapid.SampledFrom([]string{"t.csv", "1e3", "null", "it's #1, [é].csv", "$HOME", "~"}).Draw(rt, "name")
		if problem := initAndCheck(t, name, text, rapid.SampledFrom(flags).Draw(rt, "flags")...); problem != "" {
			rt.Fatal(problem)
		}
	})
}

// A tenth of these nodes is more central nodes than ncl takes.
func TestInitOnManyPassersBy(t *testing.T) {
	if testing.Short() {
		t.Skip("left out with -short")
	}
	var text strings.Builder
	text.WriteString("a,b,start,end\n")
	for i := range 11_500 {
		fmt.Fprintf(&text, "%d,%d,%d,%d\n", i%36, 100+i, 80*i, 80*i+600)
	}
	if problem := initAndCheck(t, "t.csv", text.String()); problem != "" {
		t.Fatal(problem)
	}
}
