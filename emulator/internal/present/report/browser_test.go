package report_test

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/dtnemu/dtnemu/emulator/cli"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// browser is a tab that notes each error, and each request for anything but the page itself.
type browser struct {
	context.Context
	mu         sync.Mutex
	page       string
	complaints []string
}

func startBrowser(t *testing.T) *browser {
	var program string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && program == "" {
			program = path
		}
	}
	if program == "" {
		t.Skip("no Chromium on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1200, 900), chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopBrowser)
	b := &browser{}
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(b.note))
	t.Cleanup(closeTab)
	b.Context = ctx
	return b
}

func (b *browser) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if e.Request.URL != b.page && !strings.HasPrefix(e.Request.URL, "data:") {
			b.complaints = append(b.complaints, "request for "+e.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		b.complaints = append(b.complaints, "script error: "+e.ExceptionDetails.Text)
	case *log.EventEntryAdded:
		b.complaints = append(b.complaints, "console: "+e.Entry.Text)
	}
}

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

func (b *browser) inspect(t *testing.T, dir string) []string {
	page := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(dir), "/") + "/report.html"}).String()
	b.mu.Lock()
	b.page, b.complaints = page, nil
	b.mu.Unlock()
	xt.Must(t, chromedp.Do(b, chromedp.Navigate(page)))
	wrong, err := chromedp.Run(b, chromedp.Evaluate[[]string](inspection))
	xt.Must(t, err)
	b.mu.Lock()
	defer b.mu.Unlock()
	return append(wrong, b.complaints...)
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
	b := startBrowser(t)

	broken := t.TempDir()
	xt.Must(t, os.WriteFile(filepath.Join(broken, "report.html"), []byte(`<img src="elsewhere.png"><script>undefinedName()</script>`), 0o666))
	if got := fmt.Sprint(b.inspect(t, broken)); !strings.Contains(got, "request for") || !strings.Contains(got, "script error") {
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
		if wrong := b.inspect(t, dir); len(wrong) > 0 {
			t.Errorf("%s: %q", name, wrong)
		}
	}
}
