package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
)

// runProgress shows how far an experiment is: as a bar on a terminal, and elsewhere only during a long run.
type runProgress struct {
	w   io.Writer
	now func() time.Time

	mu     sync.Mutex
	bar    *progressbar.ProgressBar
	reused int
	failed int
	// told is when a long run last said how far it is.
	told time.Time
}

func newRunProgress(w io.Writer, total, reused int) *runProgress {
	p := &runProgress{w: w, now: time.Now, reused: reused}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && total > reused {
		p.bar = progressbar.NewOptions(total-reused,
			progressbar.OptionSetWriter(w), progressbar.OptionSetDescription("runs"), progressbar.OptionSetWidth(12),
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
		}
		bar.Describe(p.title())
		return bar.Add(1)
	})
}

func (p *runProgress) title() string {
	if p.failed > 0 {
		return fmt.Sprintf("runs (%d failed)", p.failed)
	}
	return "runs"
}

// follow returns the function that a run which begins now calls as it goes on. A short run stays silent.
func (p *runProgress) follow(name string) func(engine.Progress) {
	longRun, pause := 15*time.Second, 30*time.Second
	if p.bar != nil {
		longRun, pause = 3*time.Second, time.Second
	}
	var pace pace
	start := p.now()
	return func(at engine.Progress) {
		now := p.now()
		text := name + ": " + pace.describe(now.Sub(start), at)
		p.mu.Lock()
		defer p.mu.Unlock()
		if now.Sub(start) < longRun || now.Sub(p.told) < pause {
			return
		}
		p.told = now
		if p.bar != nil {
			p.bar.Describe(text + "; " + p.title())
		} else {
			fmt.Fprintln(p.w, text)
		}
	}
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
