package faults

import (
	"encoding/binary"
	"math/rand/v2"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// subject is what a fault decides about: a frame, or with no message a contact.
type subject struct {
	from, to schemes.NodeID
	message  actors.MessageType
}

// draws gives each frame and contact random numbers of its own, derived from its
// nodes' names, its type, its second and its place among its like in that second.
// With one sequence for all, taking a contact out of a failing case would move every later fault.
type draws struct {
	*rand.Rand
	source rand.PCG
	salt   uint64
	names  []string

	second int64
	seen   map[subject]uint64
	key    []byte
}

func newDraws(seed *rand.Rand, names []string) *draws {
	d := &draws{salt: seed.Uint64(), names: names, seen: map[subject]uint64{}}
	d.Rand = rand.New(&d.source)
	return d
}

// turnTo starts the numbers of the next subject.
func (d *draws) turnTo(now units.Time, s subject) {
	if second := int64(now) / int64(time.Second); second != d.second {
		d.second = second
		clear(d.seen)
	}
	d.seen[s]++
	d.key = append(append(append(d.key[:0], d.names[s.from]...), 0), d.names[s.to]...)
	for _, word := range [...]uint64{d.salt, uint64(d.second), uint64(s.message), d.seen[s]} {
		d.key = binary.LittleEndian.AppendUint64(d.key, word)
	}
	d.source.Seed(xxhash.Sum64(d.key), d.salt)
}
