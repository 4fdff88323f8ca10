package report_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/browsertest"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// inspection opens every fold, and lists what is wrong with the layout.
const inspection = `(() => {
	document.querySelectorAll("details").forEach(d => d.open = true);
	const wrong = [...document.querySelectorAll("script, img")].map(e => "an element " + e.tagName);
	if (document.documentElement.scrollWidth > innerWidth) wrong.push("the page is too wide");
	if (document.querySelectorAll("figure svg").length < 5) wrong.push("charts are missing");
	for (const text of document.querySelectorAll("svg text")) {
		const inner = text.getBoundingClientRect(), outer = text.ownerSVGElement.getBoundingClientRect();
		if (text.textContent && (inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1))
			wrong.push("cut off: " + text.textContent);
	}
	return wrong;
})()`

func inspect(t *testing.T, b *browsertest.Browser, dir string) []string {
	b.Open(t, filepath.Join(dir, "report.html"))
	wrong, err := chromedp.Run(b, chromedp.Evaluate[[]string](inspection))
	xt.Must(t, err)
	return append(wrong, b.Complaints()...)
}

// runWith makes real runs of a small scenario with n labels, which take the workload's schemes in turn.
func runWith(t *testing.T, scenario string, workload schemes.Workload, n int) (dir string) {
	registry, err := builtin.Registry()
	xt.Must(t, err)
	fitting := slices.DeleteFunc(registry.All(), func(d schemes.Definition) bool { return d.Workload != workload })
	var entries []string
	for i := range n {
		entries = append(entries, fmt.Sprintf("{name: %s, label: %[1]s-%d}", fitting[i%len(fitting)].Name, i))
	}
	dir = t.TempDir()
	var output strings.Builder
	args := []string{"run", scenario, "--out", dir, "--set", "seeds=1", "--set", "schemes=[" + strings.Join(entries, ",") + "]"}
	if status := cli.Run(t.Context(), args, nil, &output, &output); status != 0 {
		t.Fatalf("%q: status %d\n%s", args, status, &output)
	}
	return dir
}

func TestInBrowser(t *testing.T) {
	b := browsertest.Start(t)

	broken := t.TempDir()
	xt.Must(t, os.WriteFile(filepath.Join(broken, "report.html"), []byte(`<img src="elsewhere.png"><script>undefinedName()</script>`), 0o666))
	if got := fmt.Sprint(inspect(t, b, broken)); !strings.Contains(got, "request for") || !strings.Contains(got, "script error") {
		t.Fatalf("a broken page gave only %s", got)
	}

	seven, marked := t.TempDir(), t.TempDir()
	yaml := trace + "seeds: 3\nsweep: [{key: workload.ttl, values: [1h, 2h, 6h]}, {key: link.rate, values: [1Mb/s, unlimited]}]\nschemes:\n"
	for i := range 7 {
		yaml += fmt.Sprintf("- {name: toy, label: %s%d, level: %[2]d}\n", strings.Repeat("long-", 2*i), i)
	}
	publish(t, seven, yaml, engine)
	publishMarkup(t, marked)
	folders := map[string]string{"long labels": seven, "markup": marked}
	for workload, scenario := range map[schemes.Workload]string{
		schemes.Queries: "stress", schemes.Messages: "stress-messages", schemes.Download: "stress-download", schemes.Refresh: "stress-refresh",
	} {
		for _, n := range []int{1, 7} {
			folders[fmt.Sprintf("%s, %d schemes", workload, n)] = runWith(t, scenario, workload, n)
		}
	}
	for name, dir := range folders {
		if wrong := inspect(t, b, dir); len(wrong) > 0 {
			t.Errorf("%s: %q", name, wrong)
		}
	}
}
