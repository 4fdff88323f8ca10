package model

import (
	"math"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func met(seconds ...time.Duration) history.Record {
	var h history.Contacts
	for _, s := range seconds {
		h.Start(1, 0)
		h.End(1, schemes.Time(s*time.Second))
	}
	return h.With(1)
}

func TestMeanDurationByHand(t *testing.T) {
	for name, c := range map[string]struct {
		record history.Record
		want   float64
	}{
		"shape 5 ÷ (4 ln 2) = 1.8034":  {met(100, 100, 200, 200, 400), 224.4760},
		"shape 5 ÷ (11 ln 2), below 1": {met(100, 400, 400, 800, 1600), 660},
		"too few for a fit":            {met(100, 100, 200, 400), 200},
		"all alike":                    {met(120, 120, 120, 120, 120), 120},
	} {
		if got := meanDuration(c.record, true); math.Abs(got-c.want) > 1e-3 {
			t.Errorf("%s: mean %g s, want %g", name, got, c.want)
		}
	}
}

// In a tenth of the history, the members are met 0.5, 0.2 and 0 times, so with chances of 0.39347, 0.18127 and 0.
// Equation 9 gives (0.5 × 224.476 + 0.2 × 450) ÷ 0.57474 = 351.88 s of airtime, or 330.58 s with the sample's mean of 200 s.
func TestCentralityAndBoundByHand(t *testing.T) {
	three := []history.Record{met(100, 100, 200, 200, 400), met(300, 600), {}}
	for name, c := range map[string]struct {
		change     func(*Outlook)
		members    []history.Record
		centrality float64
		bound      int
	}{
		"3.52 packets of 100 s": {func(*Outlook) {}, three, 0.191580, 4},
		"35.19 packets of 10 s": {func(o *Outlook) { o.PacketSize /= 10 }, three, 0.191580, 36},
		"the sample's mean":     {func(o *Outlook) { o.PacketSize, o.Fit = o.PacketSize/10, false }, three, 0.191580, 34},
		"the item is smaller":   {func(o *Outlook) { o.Packets = 3 }, three, 0.191580, 3},
		"an unlimited link":     {func(o *Outlook) { o.Rate = units.UnlimitedRate }, three, 0.191580, 64},
		// Two contacts, not 2000: 900 s ÷ 0.86466.
		"a short history":    {func(o *Outlook) { o.Watched = time.Second }, three[1:2], 0.864665, 11},
		"a contact not over": {func(*Outlook) {}, []history.Record{{Count: 1, Open: true}}, 0.095163, 0},
		"no community":       {func(*Outlook) {}, nil, 0, 0},
	} {
		o := Outlook{10_000 * time.Second, 8000, true, Description{Packets: 64, PacketSize: 100 * units.Kilobyte, Patience: 1000 * time.Second}}
		c.change(&o)
		if centrality, bound := o.Estimate(len(c.members), func(i int) history.Record { return c.members[i] }); math.Abs(centrality-c.centrality) > 1e-6 || bound != c.bound {
			t.Errorf("%s: centrality %.6f and bound %d, want %.6f and %d", name, centrality, bound, c.centrality, c.bound)
		}
	}
}
