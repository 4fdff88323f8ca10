package coding

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// product multiplies bit by bit, modulo x⁸ + x⁴ + x³ + x² + 1.
func product(a, b byte) (p byte) {
	for ; b != 0; b >>= 1 {
		if b&1 != 0 {
			p ^= a
		}
		a = a<<1 ^ 0x1d*(a>>7)
	}
	return p
}

// slowRank eliminates without division, so it shares nothing with the code under test.
func slowRank(packets []Packet, count int) (rank int) {
	var rows [][]byte
	for _, p := range packets {
		rows = append(rows, slices.Clone(p[:count]))
	}
	for column := range count {
		i := slices.IndexFunc(rows, func(row []byte) bool { return row[column] != 0 })
		if i < 0 {
			continue
		}
		pivot := rows[i]
		rows, rank = slices.Delete(rows, i, i+1), rank+1
		for _, row := range rows {
			factor := row[column]
			for j := range row {
				row[j] = product(row[j], pivot[column]) ^ product(pivot[j], factor)
			}
		}
	}
	return rank
}

// drawPackets returns content and combinations of it. Few coefficient values make dependent sets common.
func drawPackets(t *rapid.T) (content []byte, count int, packets []Packet) {
	count = rapid.IntRange(1, 12).Draw(t, "count")
	size := count * rapid.IntRange(1, 70).Draw(t, "payload")
	content = rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "content")
	natives := Split(content, count)
	for range rapid.IntRange(1, 2*count).Draw(t, "packets") {
		p := make(Packet, len(natives[0]))
		for _, native := range natives {
			factor := rapid.SampledFrom([]byte{0, 0, 1, 2, 0x8e, 0xff}).Draw(t, "coefficient")
			for j := range p {
				p[j] ^= product(factor, native[j])
			}
		}
		packets = append(packets, p)
	}
	return content, count, packets
}

func TestRankIsRightAndEveryFullSetDecodes(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		content, count, packets := drawPackets(t)
		s := NewSpan(count)
		for i, p := range packets {
			before, want := slices.Clone(p), slowRank(packets[:i+1], count)
			raises := want > s.Rank()
			if s.Innovative(p) != raises || s.Contains(p) == raises || s.Add(p) != raises || s.Rank() != want || !bytes.Equal(p, before) {
				t.Fatalf("packet %d: rank %d, want %d", i, s.Rank(), want)
			}
			if got, ok := s.Decode(); ok != (want == count) || (ok && !bytes.Equal(got, content)) {
				t.Fatalf("at rank %d of %d, decoded %x (%v), want %x", want, count, got, ok, content)
			}
		}
	})
}

func TestRecodingNeverRaisesTheRank(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		_, count, packets := drawPackets(t)
		r, s, rank := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), NewSpan(count), slowRank(packets, count)
		for _, p := range packets {
			s.Add(p)
		}
		for range 2 * count {
			p := Recode(r, packets...)
			packets = append(packets, p)
			if !s.Contains(p) {
				t.Fatalf("%x is not in the span", p)
			}
			forged := slices.Clone(p)
			forged[len(p)-1]++
			if s.Contains(forged) {
				t.Fatalf("%x is in the span with a wrong payload", forged)
			}
		}
		if got := slowRank(packets, count); got != rank {
			t.Fatalf("recoding changed the rank from %d to %d", rank, got)
		}
	})
}

func TestContentSurvivesTwoRelaysWithItsPadding(t *testing.T) {
	r, packets := rand.New(rand.NewPCG(1, 2)), Split([]byte("contact"), 3)
	for range 2 {
		packets = []Packet{Recode(r, packets...), Recode(r, packets...), Recode(r, packets...), Recode(r, packets...)}
	}
	s := NewSpan(3)
	for _, p := range packets {
		s.Add(p)
	}
	if got, _ := s.Decode(); string(got) != "contact\x00\x00" {
		t.Errorf("decoded %q", got)
	}
}

func randomNatives(r *rand.Rand, count, payload int) []Packet {
	content := make([]byte, count*payload)
	for i := range content {
		content[i] = byte(r.Uint32())
	}
	return Split(content, count)
}

// BenchmarkRecode combines 32 packets, with the library's vector instructions and with a plain table.
func BenchmarkRecode(b *testing.B) {
	var products [256][256]byte
	for i := range 256 * 256 {
		products[i/256][i%256] = product(byte(i/256), byte(i))
	}
	byTable := func(r *rand.Rand, packets ...Packet) Packet {
		sum := make(Packet, len(packets[0]))
		for _, p := range packets {
			row := &products[1+r.UintN(255)]
			for i, v := range p[:len(sum)] {
				sum[i] ^= row[v]
			}
		}
		return sum
	}
	for _, payload := range []int{32, 1024} {
		r := rand.New(rand.NewPCG(1, 2))
		packets := randomNatives(r, 32, payload)
		if !bytes.Equal(Recode(rand.New(rand.NewPCG(3, 4)), packets...), byTable(rand.New(rand.NewPCG(3, 4)), packets...)) {
			b.Fatal("the two ways differ")
		}
		run := func(name string, recode func(*rand.Rand, ...Packet) Packet) {
			b.Run(fmt.Sprintf("%s/payload=%d", name, payload), func(b *testing.B) {
				b.SetBytes(int64(len(packets) * len(packets[0])))
				for b.Loop() {
					recode(r, packets...)
				}
			})
		}
		run("vector", Recode)
		run("table", byTable)
	}
}

func BenchmarkDecode(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	natives, coded := randomNatives(r, 32, 32), make([]Packet, 34)
	for i := range coded {
		coded[i] = Recode(r, natives...)
	}
	for b.Loop() {
		s := NewSpan(32)
		for _, p := range coded {
			s.Add(p)
		}
		if _, ok := s.Decode(); !ok {
			b.Fatal("not full")
		}
	}
}
