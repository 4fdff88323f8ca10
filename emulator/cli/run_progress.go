package cli

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/dtnemu/dtnemu/emulator/result"
)

// runProgress shows how far an experiment is: as a bar on a terminal, and not at all elsewhere.
type runProgress struct {
	w io.Writer

	mu     sync.Mutex
	bar    *progressbar.ProgressBar
	reused int
	failed int
}

func newRunProgress(w io.Writer, total, reused int) *runProgress {
	p := &runProgress{w: w, reused: reused}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && total > reused {
		p.bar = progressbar.NewOptions(total-reused,
			progressbar.OptionSetWriter(w), progressbar.OptionSetDescription("runs"), progressbar.OptionSetWidth(30),
			progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
	}
	return p
}

// draw changes the bar, if there is one. A terminal that cannot be written to is no reason to stop.
func (p *runProgress) draw(change func(*progressbar.ProgressBar) error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = change(p.bar)
	}
}

func (p *runProgress) finished(res *result.Run) {
	p.draw(func(bar *progressbar.ProgressBar) error {
		if res.Failed() {
			p.failed++
			bar.Describe(fmt.Sprintf("runs (%d failed)", p.failed))
		}
		return bar.Add(1)
	})
}

// advance counts a run whose outcome is told later.
func (p *runProgress) advance() {
	p.draw(func(bar *progressbar.ProgressBar) error { return bar.Add(1) })
}

// reached takes the number of all finished runs, with the reused ones.
func (p *runProgress) reached(done int) {
	p.draw(func(bar *progressbar.ProgressBar) error { return bar.Set(done - p.reused) })
}

func (p *runProgress) notify(format string, args ...any) {
	p.draw((*progressbar.ProgressBar).Clear)
	fmt.Fprintf(p.w, format+"\n", args...)
	p.draw((*progressbar.ProgressBar).RenderBlank)
}

func (p *runProgress) close() { p.draw((*progressbar.ProgressBar).Clear) }
