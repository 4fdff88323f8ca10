package claims

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

func TestEveryPaperScenarioServesThePages(t *testing.T) {
	registry, err := builtin.Registry()
	xt.Must(t, err)
	book, err := Load("", registry)
	xt.Must(t, err)
	for _, name := range scenarios.Bundled() {
		if name, ok := strings.CutPrefix(name, bundledPapers); ok && book.shapes[name] == nil {
			t.Errorf("no claims file uses %s", name)
		}
	}
}

func TestErrorsNameFileAndLine(t *testing.T) {
	const claim = "- claim: c\n  figure: success_ratio of toy at 1m in s\n"
	for body, want := range map[string]string{
		"- {claim: c":                   ": did not find expected",
		"- {words: c}":                  ":3: a block needs one of",
		claim:                           `:3: the key "cases" is missing`,
		claim + "  case: {a: vs base}":  `:5: unknown key "case"; did you mean "cases"`,
		claim + "  cases: {a: vs base}": ":5: the case has no expectation",
		claim + "  cases: {a: is about 1%, a: is about 2%}":   `:5: "a" is repeated`,
		claim + "  cases: {a: vs bose is higher}":             `:5: s has no label "bose"; did you mean "base"`,
		claim + "  cases: {a: at 3m is about 1%}":             `:5: s has no point "3m"; its points are 1m 2m`,
		claim + "  cases: {a: in t is about 1%}":              ":5: papers/t: no such file",
		claim + "  cases: {a: vs toy is higher}":              ":5: the figure compares toy with itself",
		claim + "  cases: {a: vs base base is higher}":        `:5: cannot read "base"`,
		claim + "  cases: {a: is about 12}":                   ":5: 12 needs a % sign",
		claim + "  cases: {a: is 9% to 5%}":                   ":5: in \"9% to 5%\" the lower end",
		claim + "  cases: {a: is higher}":                     `:5: "higher" needs a figure with vs or minus`,
		claim + "  paper: +5%\n  cases:\n    a: minus base":   `:5: "+5%" needs a figure with vs`,
		claim + "  paper: holds\n  cases:\n    a: minus base": `:5: cannot read "holds"`,
		"- |\n  one\n  two {{of toy at 1m in s}}":             ":5: the figure names no metric",
		"- a {{answered of toy at 1m in s":                    ":3: {{ is not closed",
		"- a {{answered of toy at 1m in s | up | down}}":      ":3: a choice of words",
		"- {text: a, if: answered of toy at 1m in s}":         ":3: write a condition",
		"- {chart: a, figure: answered of toy in s}":          ":3: a chart's figure is",
		"- {chart: a, figure: ../answered in s}":              ":3: \"../answered\" cannot be part",
		"- {ranking: a, settings: {x: of toy at 1m in s}}":    ":3: a ranking's setting is",
		"- {table: a, columns: {x: answered}}":                ":3: the figure names no scenario",
		"\t- a":                                               "indent with spaces",
		"- a\n---\nb: c":                                      ":4: a second document",
	} {
		dir := filepath.Join(t.TempDir(), "claims")
		xt.Must(t, os.Mkdir(dir, 0o777))
		for name, text := range map[string]string{
			"../s.yaml":  "trace: {contacts: [a b 1s 2s]}\nschemes: [toy, base]\nsweep: [{key: workload.ttl, values: [1m, 2m]}]",
			"index.yaml": "title: T\npages: [p]",
			"p.yaml":     "title: P\nbody:\n" + body,
		} {
			xt.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
		}
		_, err := Load(dir, xt.Registry(t))
		if err == nil || !strings.HasPrefix(err.Error(), filepath.Join(dir, "p.yaml:")) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %s", body, err, want)
		}
	}
}
