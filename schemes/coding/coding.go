// Package coding is random linear network coding over GF(2⁸) (Chou, Wu and
// Jain, "Practical network coding", 2003).
//
// Content is split into native packets. Any holder of packets can recode them,
// and any set of packets with full rank decodes to the content.
//
// It is for users whose scheme runs on the download workload.
package coding

import (
	"math/rand/v2"
	"slices"

	"github.com/klauspost/reedsolomon"
)

// Packet is a coefficient for each native packet, followed by that combination
// of their payloads. The packets of one content have the same length.
type Packet = []byte

// addScaled adds factor × p to sum.
func addScaled(sum Packet, factor byte, p Packet) {
	reedsolomon.LowLevel{}.GalMulSliceXor(factor, p, sum)
}

// Split cuts content into count native packets, and pads its end with zeros. The count must be above zero.
func Split(content []byte, count int) []Packet {
	size := (len(content) + count - 1) / count
	packets := make([]Packet, count)
	for i := range packets {
		packets[i] = make(Packet, count+size)
		packets[i][i] = 1
		content = content[copy(packets[i][count:], content):]
	}
	return packets
}

// Recode returns a new random combination of one or more packets. Each takes
// part, so a combination of independent packets is never zero.
func Recode(r *rand.Rand, packets ...Packet) Packet {
	sum := make(Packet, len(packets[0]))
	for _, p := range packets {
		addScaled(sum, byte(1+r.UintN(255)), p)
	}
	return sum
}

// Span is all that can be combined from the packets added to it.
type Span struct {
	// rows is in echelon form: rows[i] is nil, or begins with i zeros and a one.
	rows    []Packet
	rank    int
	scratch Packet
}

// NewSpan returns the empty span for content of count native packets.
func NewSpan(count int) *Span { return &Span{rows: make([]Packet, count)} }

// Rank returns the number of independent packets that have been added.
func (s *Span) Rank() int { return s.rank }

// Full reports whether the content can be decoded.
func (s *Span) Full() bool { return s.rank == len(s.rows) }

// reduce eliminates a copy of p in scratch, and returns the first column that no row covers, or -1.
func (s *Span) reduce(p Packet) int {
	s.scratch = append(s.scratch[:0], p...)
	for column, row := range s.rows {
		switch factor := s.scratch[column]; {
		case factor == 0:
		case row == nil:
			return column
		default:
			addScaled(s.scratch, factor, row)
		}
	}
	return -1
}

// Innovative reports whether a packet would raise the rank. Only its coefficients decide.
func (s *Span) Innovative(p Packet) bool { return !s.Full() && s.reduce(p) >= 0 }

// Contains reports whether a packet, with its payload, is a combination of those added.
func (s *Span) Contains(p Packet) bool {
	return s.reduce(p) < 0 && !slices.ContainsFunc(s.scratch, func(b byte) bool { return b != 0 })
}

// Add takes a copy of a packet if it is innovative, and reports whether it was.
func (s *Span) Add(p Packet) bool {
	if s.Full() {
		return false
	}
	column := s.reduce(p)
	if column < 0 {
		return false
	}
	row := make(Packet, len(p))
	addScaled(row, reedsolomon.Inv(s.scratch[column]), s.scratch)
	s.rows[column] = row
	s.rank++
	return true
}

// Decode returns the content, with the padding of [Split], if the span is full.
func (s *Span) Decode() (content []byte, ok bool) {
	if !s.Full() {
		return nil, false
	}
	for column, row := range slices.Backward(s.rows) {
		for _, above := range s.rows[:column] {
			if factor := above[column]; factor != 0 {
				addScaled(above, factor, row)
			}
		}
	}
	for _, row := range s.rows {
		content = append(content, row[len(s.rows):]...)
	}
	return content, true
}
