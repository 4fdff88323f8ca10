package stress

import (
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	// A state is rare while at most one in rareShare of the seeds so far has reached it.
	rareShare = 16
	// Up to one seed in variantShare varies one that reached a rare state, and each such seed has variantsEach.
	variantShare, variantsEach = 4, 4
)

// guide chooses the seeds. It goes by whole batches, so that its choice does not depend on the workers.
type guide struct {
	next units.Seed
	// waiting holds the variants that are yet to be tried.
	waiting []units.Seed
}

func (g *guide) batch(n int) []units.Seed {
	variants := min(len(g.waiting), n/variantShare)
	seeds := append(make([]units.Seed, 0, n), g.waiting[:variants]...)
	for g.waiting = g.waiting[variants:]; len(seeds) < n; g.next++ {
		seeds = append(seeds, g.next)
	}
	return seeds
}

// learn takes a seed's rare states, after the verdict has counted them.
func (g *guide) learn(seed units.Seed, reached []result.Count, v *Verdict) {
	if seed >= variantStep || len(g.waiting) >= batch {
		return
	}
	for _, r := range reached {
		for _, total := range v.Coverage.Rarities {
			if r.Count > 0 && total.Name == r.Name && (total.Count == 1 || total.Count*rareShare <= int64(v.Ran)) {
				for k := range units.Seed(variantsEach) {
					g.waiting = append(g.waiting, seed+(k+1)*variantStep)
				}
				return
			}
		}
	}
}
