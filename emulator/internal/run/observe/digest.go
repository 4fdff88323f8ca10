package observe

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

// digestBatch is how many bytes are gathered before they are hashed, since most frames are shorter than the hash's own blocks.
const digestBatch = 2 << 10

// digest hashes the frames that arrive, with their times and ends.
type digest struct {
	hash    xxhash.Digest
	pending []byte
}

func (d *digest) add(now schemes.Time, from, to schemes.NodeID, f *clock.Frame) {
	b := binary.LittleEndian.AppendUint64(d.pending, uint64(now))
	b = binary.LittleEndian.AppendUint32(b, uint32(from))
	b = binary.LittleEndian.AppendUint32(b, uint32(to))
	b = binary.LittleEndian.AppendUint64(b, uint64(f.Payload))
	d.pending = append(b, f.Bytes...)
	if len(d.pending) >= digestBatch {
		d.flush()
	}
}

func (d *digest) flush() {
	_, _ = d.hash.Write(d.pending) // its writes cannot fail
	d.pending = d.pending[:0]
}

func (d *digest) sum() uint64 {
	d.flush()
	return d.hash.Sum64()
}
