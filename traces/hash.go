package traces

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
)

// Hash identifies the normalised trace, whatever file it came from: its names, contacts, rates, origin and length.
func (t *Trace) Hash() string {
	h := sha256.New()
	var buf []byte
	put := func(values ...int64) {
		for _, v := range values {
			buf = binary.LittleEndian.AppendUint64(buf, uint64(v))
		}
		if len(buf) > 1<<14 {
			h.Write(buf)
			buf = buf[:0]
		}
	}
	put(int64(t.Origin), int64(t.Length), int64(len(t.Names)))
	for _, name := range t.Names {
		put(int64(len(name)))
		buf = append(buf, name...)
	}
	for _, c := range t.Contacts {
		put(int64(c.pair()), int64(c.Start), int64(c.End))
	}
	for _, rate := range t.rates {
		put(int64(rate))
	}
	h.Write(buf)
	return hex.EncodeToString(h.Sum(nil)[:16])
}
