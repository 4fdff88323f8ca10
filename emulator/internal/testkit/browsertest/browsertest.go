// Package browsertest opens pages in Chromium.
package browsertest

import (
	"context"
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
)

// Browser is a tab that notes each error, and each request for anything but the page itself.
type Browser struct {
	context.Context
	mu         sync.Mutex
	page       string
	complaints []string
}

// Start starts Chromium for the time of a test, or skips the test.
func Start(tb testing.TB) *Browser {
	var program string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && program == "" {
			program = path
		}
	}
	if program == "" {
		tb.Skip("no Chromium on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1200, 900), chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, giveUp := context.WithTimeout(context.Background(), 5*time.Minute) // an action waits for its element without end
	tb.Cleanup(giveUp)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	tb.Cleanup(stopBrowser)
	b := &Browser{}
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(b.note))
	tb.Cleanup(closeTab)
	b.Context = ctx
	return b
}

func (b *Browser) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if e.Request.URL != b.page && !strings.HasPrefix(e.Request.URL, "data:") {
			b.complaints = append(b.complaints, "request for "+e.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		b.complaints = append(b.complaints, "script error: "+e.ExceptionDetails.Text)
	case *runtime.EventConsoleAPICalled:
		b.complaints = append(b.complaints, "the script wrote to the console")
	case *log.EventEntryAdded:
		b.complaints = append(b.complaints, "console: "+e.Entry.Text)
	}
}

// Open goes to a file, and forgets the complaints so far.
func (b *Browser) Open(tb testing.TB, file string) {
	tb.Helper()
	page := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")}).String()
	b.mu.Lock()
	b.page, b.complaints = page, nil
	b.mu.Unlock()
	if err := chromedp.Do(b, chromedp.Navigate(page)); err != nil {
		tb.Fatal(err)
	}
}

// Complaints lists the errors and requests since the page was opened.
func (b *Browser) Complaints() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.complaints)
}
