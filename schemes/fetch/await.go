package fetch

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/check"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
)

type awaited struct {
	key   schemes.Key
	until schemes.Time
	timer schemes.Timer
}

// Await notes that the node's user waits for data that the node lacks, and asks for new bids.
// The wait ends at the deadline, or once [Hooks.Arrived] has been given the data.
func (f *Fetcher) Await(k schemes.Key, until schemes.Time) {
	schemes.Tell(f.node, check.Awaiting{Key: k, Until: until})
	if i := f.wait(k); i >= 0 {
		until = max(until, f.awaited[i].until)
		f.endWait(k)
	}
	period := model.LookEvery(until.Sub(f.node.Now()))
	var look func()
	look = func() {
		schemes.Tell(f.node, check.Looking{Key: k})
		if f.node.Now() >= until {
			f.endWait(k)
			return
		}
		if f.of(k) < 0 {
			f.board.Refresh(period)
		}
		f.awaited[f.wait(k)].timer = f.node.After(period, look)
	}
	f.awaited = append(f.awaited, awaited{k, until, f.node.After(period, look)})
	f.Review()
}

// Awaits reports whether the user waits for some data, and until when.
func (f *Fetcher) Awaits(k schemes.Key) (until schemes.Time, waits bool) {
	if i := f.wait(k); i >= 0 && f.awaited[i].until > f.node.Now() {
		return f.awaited[i].until, true
	}
	return 0, false
}

func (f *Fetcher) wait(k schemes.Key) int {
	return slices.IndexFunc(f.awaited, func(a awaited) bool { return a.key == k })
}

func (f *Fetcher) endWait(k schemes.Key) {
	if i := f.wait(k); i >= 0 {
		f.awaited[i].timer.Stop()
		f.awaited = slices.Delete(f.awaited, i, i+1)
	}
}
