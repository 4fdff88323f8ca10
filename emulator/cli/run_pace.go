package cli

import (
	"fmt"
	"math"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
)

// paceWindow is the share of a run over which its pace is taken. A warm-up is quicker than what follows.
const paceWindow = 0.1

// pace follows one run.
type pace []pacePoint

type pacePoint struct {
	elapsed time.Duration
	share   float64
}

// describe notes how far the run has come after so long, and puts that into words.
func (p *pace) describe(elapsed time.Duration, at engine.Progress) string {
	var since pacePoint
	for _, point := range *p {
		if point.share <= at.Share-paceWindow {
			since = point
		}
	}
	*p = append(*p, pacePoint{elapsed, at.Share})
	text := fmt.Sprintf("at %s of %s", roughSeconds(at.Played.Seconds()), roughSeconds(at.Length.Seconds()))
	if gained := at.Share - since.share; gained > 0 {
		text += fmt.Sprintf(", about %s left", roughSeconds(math.Ceil((elapsed-since.elapsed).Seconds()*(1-at.Share)/gained)))
	}
	return text
}
