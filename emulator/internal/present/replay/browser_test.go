package replay_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/browsertest"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/realdata"
)

// replayOf runs a scenario of one run, and returns its folder and the replay in it.
func replayOf(tb testing.TB, scenario, run string) (dir, file string) {
	tb.Helper()
	dir = tb.TempDir()
	source, file := filepath.Join(dir, "s.yaml"), filepath.Join(dir, "page.html")
	xt.Must(tb, os.WriteFile(source, []byte(scenario), 0o666))
	for _, args := range [][]string{{"run", source, "--out", dir, "--requests"}, {"replay", dir, "--run", run, "-o", file}} {
		var output strings.Builder
		if status := cli.Run(tb.Context(), args, nil, &output, &output); status != 0 {
			tb.Fatalf("%q: status %d\n%s", args, status, &output)
		}
	}
	return dir, file
}

func readTable(t *testing.T, dir, name string) (rows []map[string]string) {
	all, err := csv.NewReader(strings.NewReader(xt.Files(t, dir, name)[name])).ReadAll()
	xt.Must(t, err)
	for _, cells := range all[1:] {
		row := map[string]string{}
		for i, key := range all[0] {
			row[key] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

type tab struct {
	*browsertest.Browser
	t testing.TB
}

func evaluate[T any](b tab, format string, args ...any) T {
	b.t.Helper()
	value, err := chromedp.Run(b, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	xt.Must(b.t, err)
	return value
}

func (b tab) await(condition string) {
	b.t.Helper()
	for start := time.Now(); !evaluate[bool](b, "%s", condition); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			b.t.Fatalf("%s never held; %q", condition, b.Complaints())
		}
	}
}

func (b tab) open(file string) {
	b.Open(b.t, file)
	b.await(`"readyAfter" in document.body.dataset`)
}

func (b tab) press(key string) { xt.Must(b.t, chromedp.Do(b, chromedp.KeyEvent(key))) }

func (b tab) seconds() float64 {
	return evaluate[float64](b, `document.getElementById("time").value / 1000`)
}

// set changes a control as a user's hand would.
func (b tab) set(id, event string, value any) {
	evaluate[bool](b, `Object.assign(document.getElementById(%q), {value: "%v"}).dispatchEvent(new Event(%q))`, id, value, event)
}

// pick chooses an entry of a list, and returns the panel's text.
func (b tab) pick(kind, name string) string {
	b.set(kind, "focus", "")
	b.set(kind, "change", evaluate[string](b, `[...document.getElementById(%q).options].find(o => o.textContent.split(" (")[0] == %q).value`, kind, name))
	return b.panel()
}

func (b tab) panel() string {
	return evaluate[string](b, `document.getElementById("panel").textContent`)
}

func (b tab) wantQuiet() {
	if complaints := b.Complaints(); len(complaints) > 0 {
		b.t.Errorf("%q", complaints)
	}
}

func TestInBrowser(t *testing.T) {
	b := tab{browsertest.Start(t), t}
	dir, file := replayOf(t, `trace: {generate: {model: conference, nodes: 20, duration: 2d}}
battery: 20GB
schemes: [{name: ncl, centrals: 3}]
faults: [{kind: crash, at: 27h, nodes: "role:central", count: 2}]`, "ncl_s1")
	b.open(file)
	b.checkPlaying()
	b.checkRoles(readTable(t, dir, "roles.csv"))
	b.checkPicking(readTable(t, dir, "requests.csv"))
	b.wantQuiet()

	const odd = `</script><img/src=x/onerror=alert(1)>&amp;`
	_, file = replayOf(t, fmt.Sprintf(`trace: {contacts: [%[1]q]}
workload: {script: [{at: 0s, do: send, node: %[2]q, to: __proto__, item: %[2]q, size: 1kB, lifetime: 20s}]}
schemes: [epidemic]`, odd+" __proto__ 10s 30s", odd), "epidemic_s1")
	b.open(file)
	for kind, title := range map[string]string{"node": "Node ", "item": "Item ", "request": "Request "} {
		if text := b.pick(kind, odd); !strings.HasPrefix(text, title+odd) || evaluate[int](b, `document.querySelectorAll("img, script").length`) != 1 {
			t.Errorf("the %s's name did not stay text: %s", kind, text)
		}
	}
	b.wantQuiet()

	for scheme, keys := range map[string]string{"dac": "workload: {packet_size: 1MB}", "itm": ""} {
		dir, file = replayOf(t, "trace: {generate: {model: conference, nodes: 10, duration: 1d}}\nschemes: ["+scheme+"]\n"+keys, scheme+"_s1")
		b.open(file)
		b.checkPicking(readTable(t, dir, "requests.csv"))
		b.wantQuiet()
	}
}

func (b tab) checkPlaying() {
	start := b.seconds()
	b.press(" ")
	b.await(fmt.Sprintf(`document.getElementById("time").value > %f`, 1000*start))
	xt.Must(b.t, chromedp.Do(b, chromedp.Click(chromedp.CSS("#play"))))
	if label := evaluate[string](b, `document.getElementById("play").textContent`); label != "Play" {
		b.t.Errorf("paused, the button says %s", label)
	}
	// At two days, the first speed is 2 min a second, and the next 5 min.
	for _, step := range []struct {
		keys string
		want float64
	}{{kb.Home, 0}, {kb.ArrowRight, 120}, {"+" + kb.ArrowRight, 420}, {kb.ArrowLeft, 120}, {"n", 27 * 3600}} {
		b.press(step.keys)
		if b.seconds() != step.want {
			b.t.Errorf("after %q: at %v s, want %v s", step.keys, b.seconds(), step.want)
		}
	}
	if counts := evaluate[string](b, `document.getElementById("counts").textContent`); !strings.Contains(counts, "down2") {
		b.t.Errorf("at the crash: %s", counts)
	}
}

func (b tab) checkRoles(stays []map[string]string) {
	origin := evaluate[float64](b, `parseFloat(document.getElementById("trace-time").textContent)`) - b.seconds()
	seen := 0
	for at := 20*3600 + 0.5; at < 47*3600; at += 4321 {
		var want []string
		for _, s := range stays {
			from, _ := strconv.ParseFloat(s["from_s"], 64)
			if until, _ := strconv.ParseFloat(s["until_s"], 64); from <= origin+at && origin+at < until {
				want = append(want, s["node"]+" "+s["role"]+" "+s["group"])
			}
		}
		b.set("time", "input", int64(1000*at))
		got := evaluate[[]string](b, `[...document.querySelectorAll("[data-role]")].map(e => [e.textContent, e.dataset.role, e.dataset.group].join(" "))`)
		slices.Sort(got)
		slices.Sort(want)
		seen += len(want)
		if !slices.Equal(got, want) {
			b.t.Errorf("at %v s the page has %q, and roles.csv %q", at, got, want)
		}
	}
	if seen == 0 {
		b.t.Error("no node had a role")
	}
}

func (b tab) checkPicking(requests []map[string]string) {
	i := slices.IndexFunc(requests, func(r map[string]string) bool { return r["outcome"] == "from_source" })
	if i < 0 {
		b.t.Fatal("no request was answered by its source")
	}
	r := requests[i]
	for _, c := range []struct{ kind, name, want string }{
		{"request", r["request"], "by node " + r["source"] + ": the data came from its source"},
		{"request", r["request"], " → " + r["node"]},
		{"item", r["item"], "node " + r["source"]},
		{"node", r["source"], "Holds"},
	} {
		if text := b.pick(c.kind, c.name); !strings.Contains(text, c.want) {
			b.t.Errorf("%s %s lacks %q: %s", c.kind, c.name, c.want, text)
		}
	}
	b.press(kb.Escape)
	if !strings.Contains(b.panel(), "so far") || strings.HasPrefix(b.panel(), "Node ") {
		b.t.Errorf("after Escape: %s", b.panel())
	}
	if !evaluate[bool](b, `(() => {
		const stage = document.getElementById("stage"), box = stage.getBoundingClientRect();
		for (let x = 10; x < box.width; x += 20) for (let y = 10; y < box.height; y += 20) {
			const at = { clientX: box.x + x, clientY: box.y + y };
			stage.dispatchEvent(new PointerEvent("pointermove", at));
			if (!stage.title) continue;
			stage.dispatchEvent(new MouseEvent("click", at));
			return document.querySelector("h2").textContent == stage.title;
		}
		return false;
	})()`) {
		b.t.Error("a click on a node did not pick it")
	}
}

// BenchmarkOpenInfocom06 reports the page's size, and the time from its navigation to its first picture.
func BenchmarkOpenInfocom06(b *testing.B) {
	_, file := replayOf(b, fmt.Sprintf("trace: {file: %q, nodes: 21-98, min_duration: 120s}\nschemes: [ncl]", realdata.Path(b, "traces/infocom06.txt.gz")), "ncl_s1")
	browser, ready := tab{browsertest.Start(b), b}, 0.0
	for b.Loop() {
		browser.open(file)
		ready += evaluate[float64](browser, `Number(document.body.dataset.readyAfter)`)
	}
	info, err := os.Stat(file)
	xt.Must(b, err)
	b.ReportMetric(ready/float64(b.N), "ms-to-open")
	b.ReportMetric(float64(info.Size())/1e6, "page-MB")
}
