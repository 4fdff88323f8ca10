package observe

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

// digest hashes the frames that arrive, with their times and ends.
type digest struct {
	hash   xxhash.Digest
	buffer []byte
}

func (d *digest) add(now schemes.Time, from, to schemes.NodeID, f *clock.Frame) {
	b := binary.LittleEndian.AppendUint64(d.buffer[:0], uint64(now))
	b = binary.LittleEndian.AppendUint32(b, uint32(from))
	b = binary.LittleEndian.AppendUint32(b, uint32(to))
	b = binary.LittleEndian.AppendUint64(b, uint64(f.Payload))
	d.buffer = append(b, f.Bytes...)
	_, _ = d.hash.Write(d.buffer) // it cannot fail
}
