package units

import (
	"math/rand/v2"

	"github.com/cespare/xxhash/v2"
)

// Seed is the source of all randomness in a run.
type Seed uint64

// Stream returns the random stream for a purpose and, where there is one, a
// node's name. Streams are derived, never drawn from each other, so that using
// one cannot shift another.
func (s Seed) Stream(purpose, name string) *rand.Rand {
	hash := func(salt string) uint64 {
		d := xxhash.NewWithSeed(uint64(s))
		_, _ = d.WriteString(salt + "\x00" + purpose + "\x00" + name) // a digest's writes cannot fail
		return d.Sum64()
	}
	return rand.New(rand.NewPCG(hash("high"), hash("low")))
}
