package chance

// Tally counts a path's hops by the contacts that were counted on each, so paths with one tally have one weight.
type Tally uint64

const (
	// tallyBits has room for [MaxHops].
	tallyBits = 3
	// MaxTallied is the greatest count that a [Tally] can hold.
	MaxTallied = 64 / tallyBits
)

// With returns the tally with one more hop, whose count is from 1 to [MaxTallied].
func (t Tally) With(count uint32) Tally { return t + 1<<(tallyBits*(count-1)&63) }

func (t Tally) counts() (c Counts) {
	for count := uint32(1); t != 0; count, t = count+1, t>>tallyBits {
		for range t & (1<<tallyBits - 1) {
			c.Add(count)
		}
	}
	return c
}

const memoBits = 12

// Memo remembers weights. Where contacts are few, all paths have one of a few hundred tallies.
type Memo [1 << memoBits]struct {
	tally            Tally
	perCount, weight float64
}

// Weight is [Scale.Weight] for a path of one hop or more.
func (m *Memo) Weight(s *Scale, t Tally) float64 {
	const goldenRatio = 0x9e3779b97f4a7c15 // Knuth's multiplicative hash
	slot := &m[t*goldenRatio>>(64-memoBits)]
	if slot.tally != t || slot.perCount != s.perCount {
		c := t.counts()
		slot.tally, slot.perCount, slot.weight = t, s.perCount, s.Weight(&c)
	}
	return slot.weight
}
