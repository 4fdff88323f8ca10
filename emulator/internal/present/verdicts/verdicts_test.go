package verdicts_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/present/verdicts"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

func TestManualFollowsFromTheClaims(t *testing.T) {
	const docs = "../../../../docs"
	const remedy = "run: make verdicts PAGES=docs RESULTS=docs/" + verdicts.FiguresFile
	registry, err := builtin.Registry()
	xt.Must(t, err)
	book, err := claims.Load("", registry)
	xt.Must(t, err)
	evidence, err := book.Gather(filepath.Join(docs, verdicts.FiguresFile), t.Errorf)
	xt.Must(t, err)
	pages, err := verdicts.Render(book, evidence, ".")
	xt.Must(t, err)
	for name, want := range pages.Files {
		if got, _ := os.ReadFile(filepath.Join(docs, name)); strings.ReplaceAll(string(got), "\r\n", "\n") != string(want) {
			t.Errorf("docs/%s is not what the claims files and the charts' code give; %s", name, remedy)
		}
	}
	for name := range xt.Files(t, filepath.Join(docs, "reproduction"), "*") {
		if pages.Files["reproduction/"+name] == nil {
			t.Errorf("no claims file gives docs/reproduction/%s", name)
		}
	}
}

const scenario = `trace: {contacts: [a b 1s 2s]}
schemes: [toy, base]
sweep: [{key: link.latency, values: [1ms, 2ms, 3ms]}]
seeds: 3
`

const paper = `title: Toys
summary:
  - figure: success_ratio of toy in s minus base
    text: It {{at 1ms | leads | ties | trails}}, {{at 2ms | leads | ties | trails}} and {{at 3ms | leads | ties | trails}}, see [this](manual:a.md#b).
  - {chart: Over latency, figure: success_ratio in s}
body:
  - claim: Toy doubles success.
    figure: success_ratio of toy in s vs base
    paper: +100%
    cases: {Fast: at 1ms, Slow: at 2ms, Elsewhere: at 1ms in absent}
  - {text: Shown., if: success_ratio of toy at 1ms in s vs base is higher}
  - {text: Hidden by if., if: success_ratio of toy at 2ms in s vs base is higher}
  - {text: Hidden by unless., unless: success_ratio of toy at 1ms in s vs base is higher}
  - {text: Hidden as not run., unless: success_ratio of toy at 1ms in absent vs base is higher}
  - Hidden with {{answered of toy at 1ms in absent}}.
  - {table: All, figure: in s, columns: {Success: success_ratio, Copies: copies_mean}}
  - ranking: Who wins
    settings: {speed: at 1ms in s, delay: at 2ms in s, more delay: at 3ms in s}
`

// Of ten requests, base answers as many as the seed. Toy answers twice that at 1 ms, one fewer at 2 ms, and 3, 2 and 2 at 3 ms.
func answer(s scenarios.Settings) *result.Run {
	n := int(s.Seed)
	if s.Scheme.Label == "toy" {
		n = map[time.Duration]int{1: 2 * n, 2: n - 1, 3: max(4-n, 2)}[s.Link.Latency/time.Millisecond]
	}
	return xt.Answering(n)
}

func render(t *testing.T, engine xt.Engine, set ...string) map[string][]byte {
	dir := t.TempDir()
	xt.Must(t, os.Mkdir(filepath.Join(dir, "claims"), 0o777))
	for name, text := range map[string]string{"s.yaml": scenario, "absent.yaml": scenario, "claims/index.yaml": "title: All\npages: toys", "claims/toys.yaml": paper} {
		xt.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	xt.Fill(t, filepath.Join(dir, "s"), xt.Plan(t, scenario, set...), 1, engine)
	book, err := claims.Load(filepath.Join(dir, "claims"), xt.Registry(t))
	xt.Must(t, err)
	evidence, err := book.Gather(dir, t.Logf)
	xt.Must(t, err)
	pages, err := verdicts.Render(book, evidence, "../docs")
	xt.Must(t, err)
	return pages.Files
}

func wantAll(t *testing.T, page []byte, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page lacks %q:\n%s", want, page)
		}
	}
}

func TestPagesFollowTheResults(t *testing.T) {
	files := render(t, answer)
	page := files["reproduction/toys.md"]
	wantAll(t, files[verdicts.IndexFile],
		"| Toys | 1 | 0 | 0 | 0 | 1 |", "It ties, trails and ties, see [this](../docs/a.md#b).", "](reproduction/s-success_ratio.svg)",
		"1 scenario with 3 seeds. No run broke a check. There are no results for 1 scenario",
	)
	wantAll(t, page, "(../../docs/a.md#b)", "| Elsewhere | +100% | – | – | – | – | not run |", "| 1ms | `toy` | 40.0 ± 49.7% | – |")

	// The same three values, seven times over, make the leads significant.
	files = render(t, func(s scenarios.Settings) *result.Run { s.Seed = (s.Seed-1)%3 + 1; return answer(s) }, "seeds=21")
	page = files["reproduction/toys.md"]
	wantAll(t, page, "It leads, trails and ties", "Shown.", "| Fast | +100% | +100% | the same in every seed | 21 | 100.0% | holds |",
		"| Slow | +100% | −50% |", "| does not hold |", "**Of 1 claim, 1 holds in part.**",
		"`toy` comes first with speed. With delay **the winner changes**: `base` leads it by +10.0 points. The lead of `toy` is not significant with more delay.")
	if strings.Contains(string(page), "Hidden") || strings.Contains(string(page), "other settings") {
		t.Errorf("the page says too much:\n%s", page)
	}
}

func TestPagesOwnUpToTrialsAndFailures(t *testing.T) {
	wantAll(t, render(t, answer, "seeds=1", "link.rate=1MB/s")["reproduction/toys.md"],
		"One seed gives no interval", "| Fast | +100% | +100% | – | 1 | 100.0% | undecided |", "`s` was run with `link.rate=8Mb/s`")
	wantAll(t, render(t, func(s scenarios.Settings) *result.Run {
		if s.Seed == 2 && s.Scheme.Label == "toy" {
			return &result.Run{Violations: []result.Violation{{Check: "budget"}}}
		}
		return answer(s)
	})["reproduction/toys.md"], "**3 runs broke a check.**", "| 1 | Toy doubles success. | a run failed |")
}
