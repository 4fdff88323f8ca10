package cli

import (
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
)

func TestALongRunTellsItsVirtualTimeAndWhatIsLeft(t *testing.T) {
	const day = 24 * time.Hour
	var log strings.Builder
	var elapsed time.Duration
	start, progress := time.Now(), newRunProgress(&log, 1, 0)
	progress.now = func() time.Time { return start.Add(elapsed) }
	tell := progress.follow("ncl, seed 1")
	for _, step := range []struct {
		elapsed, played time.Duration
		share           float64
	}{
		{5 * time.Second, day / 2, 0.125}, // too early for a log
		{20 * time.Second, day, 0.25},     // an eighth took 15 s, and six are left
		{30 * time.Second, 3 * day, 0.5},  // too soon after the last line
		{130 * time.Second, 4 * day, 0.625},
	} {
		elapsed = step.elapsed
		tell(engine.Progress{Played: step.played, Length: 6 * day, Share: step.share})
	}
	if want := "ncl, seed 1: at 24h of 6d, about 90s left\nncl, seed 1: at 4d of 6d, about 300s left\n"; log.String() != want {
		t.Errorf("got\n%swant\n%s", log.String(), want)
	}
}
