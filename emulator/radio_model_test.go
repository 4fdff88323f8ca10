package emulator_test

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// slowRadios is the manual's model of shared radios in exact fractions. At every event it works out all shares from nothing.
type slowRadios struct {
	halfDuplex bool
	// rates is in bytes a second, and ends holds the end of each pair's one contact.
	rates [5]int64
	ends  [5][5]time.Duration

	now time.Duration
	// blobs is in the order in which they came first on their link, and then in that of queueing.
	blobs     []*slowBlob
	quiet     [5]time.Duration
	linkQuiet [5][5]time.Duration
	seen      []string
	payload   schemes.Size
}

type slowBlob struct {
	errand
	first       bool
	done, share *big.Rat
}

func rat(n int64) *big.Rat { return big.NewRat(n, 1) }

func (m *slowRadios) radios(e errand) []schemes.NodeID {
	if m.halfDuplex {
		return []schemes.NodeID{e.from, e.to}
	}
	return []schemes.NodeID{e.from}
}

func (m *slowRadios) resumes(e errand) time.Duration {
	at := max(m.now, m.linkQuiet[e.from][e.to])
	for _, node := range m.radios(e) {
		at = max(at, m.quiet[node])
	}
	return at
}

func (m *slowRadios) spare(node schemes.NodeID) *big.Rat {
	left := rat(m.rates[node])
	for _, b := range m.blobs {
		if slices.Contains(m.radios(b.errand), node) {
			left.Sub(left, b.share)
		}
	}
	return left
}

// room returns by how much each of the blobs' shares could rise before this one meets a limit.
func (m *slowRadios) room(b *slowBlob, rising []*slowBlob) *big.Rat {
	limits := []*big.Rat{new(big.Rat).Sub(rat(min(m.rates[b.from], m.rates[b.to])), b.share)}
	for _, node := range m.radios(b.errand) {
		users := int64(0)
		for _, other := range rising {
			if slices.Contains(m.radios(other.errand), node) {
				users++
			}
		}
		limits = append(limits, new(big.Rat).Quo(m.spare(node), rat(users)))
	}
	return slices.MinFunc(limits, (*big.Rat).Cmp)
}

func (m *slowRadios) share() {
	var waiting []*slowBlob
	for _, b := range m.blobs {
		b.share = rat(0)
		if b.first {
			waiting = append(waiting, b)
		}
	}
	slices.SortStableFunc(waiting, func(a, b *slowBlob) int { return cmp.Compare(a.turn, b.turn) })
	stuck := func(b *slowBlob) bool { return m.room(b, []*slowBlob{b}).Sign() == 0 }
	for len(waiting) > 0 {
		var rising []*slowBlob
		var served [5]bool
		waiting = slices.DeleteFunc(slices.DeleteFunc(waiting, stuck), func(b *slowBlob) bool {
			if served[b.from] {
				return false
			}
			rising, served[b.from] = append(rising, b), b.turn > 0
			return true
		})
		for len(rising) > 0 {
			var steps []*big.Rat
			for _, b := range rising {
				steps = append(steps, m.room(b, rising))
			}
			for _, b := range rising {
				b.share.Add(b.share, slices.MinFunc(steps, (*big.Rat).Cmp))
			}
			rising = slices.DeleteFunc(rising, stuck)
		}
	}
}

// runUntil moves the blobs on, and stops at each one that ends.
func (m *slowRadios) runUntil(until time.Duration) {
	for m.now < until {
		m.share()
		next := until
		for _, b := range m.blobs {
			if b.share.Sign() > 0 {
				wait := new(big.Rat).Sub(rat(int64(b.bytes)), b.done)
				wait.Mul(wait.Quo(wait, b.share), rat(-1e9))
				next = min(next, m.resumes(b.errand)-time.Duration(floor(wait)))
			}
		}
		for _, b := range m.blobs {
			b.done.Add(b.done, new(big.Rat).Mul(b.share, big.NewRat(int64(max(0, next-m.resumes(b.errand))), 1e9)))
		}
		m.now = next
		m.remove("whole", func(b *slowBlob) bool { return b.done.Cmp(rat(int64(b.bytes))) >= 0 })
	}
}

func floor(r *big.Rat) int64 { return new(big.Int).Div(r.Num(), r.Denom()).Int64() }

func (m *slowRadios) remove(why string, match func(*slowBlob) bool) {
	m.blobs = slices.DeleteFunc(m.blobs, func(b *slowBlob) bool {
		if !match(b) {
			return false
		}
		payload := max(0, min(schemes.Size(floor(b.done)), b.bytes)-blobHeader)
		m.payload += payload
		if why == "whole" {
			m.seen = append(m.seen, sighting(b.from, b.to, why, m.now))
		} else if why == "cut" && payload > 0 {
			m.seen = append(m.seen, sighting(b.from, b.to, fmt.Sprint(int(payload)), m.now))
		}
		return true
	})
	for _, b := range slices.Clone(m.blobs) {
		if !slices.ContainsFunc(m.blobs, func(other *slowBlob) bool { return other.first && other.from == b.from && other.to == b.to }) {
			b.first = true
			m.blobs = append(slices.DeleteFunc(m.blobs, func(other *slowBlob) bool { return other == b }), b)
		}
	}
}

func (m *slowRadios) send(e errand) {
	end, start := m.ends[e.from][e.to], m.resumes(e)
	airtime := func(bytes, rate int64) time.Duration { return time.Duration(-floor(big.NewRat(-bytes*1e9, rate))) }
	linkRate := min(m.rates[e.from], m.rates[e.to])
	switch {
	case m.now >= end:
	case e.bytes > 0:
		m.blobs = append(m.blobs, &slowBlob{errand: e, done: rat(0), share: rat(0)})
		m.remove("", func(*slowBlob) bool { return false })
	case start < end:
		arrives := start + airtime(6, linkRate)
		m.linkQuiet[e.from][e.to] = arrives
		if arrives <= end {
			m.seen = append(m.seen, sighting(e.from, e.to, "ping", arrives))
		}
		for _, node := range m.radios(e) {
			if m.rates[node] == linkRate {
				m.quiet[node] = min(end, start+airtime(6, linkRate))
			} else {
				carried := min(6, int64(end-start)*linkRate/1e9)
				m.quiet[node] = max(m.now, m.quiet[node]) + airtime(carried, m.rates[node])
			}
		}
	}
}

func TestSharedRadiosMatchASlowModel(t *testing.T) {
	const latency = 10 * time.Millisecond
	proptest.Check(t, func(rt *rapid.T) {
		m := &slowRadios{halfDuplex: rapid.Bool().Draw(rt, "half duplex")}
		type event struct {
			at time.Duration
			do func()
		}
		var events []event
		// Each time has its own microseconds, so that the order within an instant does not matter.
		instant := func(from, to int) time.Duration {
			return time.Duration(rapid.IntRange(from, to).Draw(rt, "ms"))*time.Millisecond + time.Duration(7*len(events))*time.Microsecond
		}
		var contacts, groups []string
		for a := range schemes.NodeID(5) {
			m.rates[a] = rapid.SampledFrom([]int64{1000, 1000, 300, 2500}).Draw(rt, "rate")
			groups = append(groups, fmt.Sprintf("{nodes: %c, rate: %db/s}", 'a'+a, 8*m.rates[a]))
			for b := range a {
				end := instant(1000, 12000)
				m.ends[a][b], m.ends[b][a] = end, end
				contacts = append(contacts, fmt.Sprintf("%c %c 0s %dns", 'a'+a, 'a'+b, end))
				events = append(events, event{end, func() {
					m.remove("cut", func(k *slowBlob) bool { return min(k.from, k.to) == b && max(k.from, k.to) == a })
				}})
			}
		}
		errands := make([]errand, rapid.IntRange(4, 16).Draw(rt, "errands"))
		for i := range errands {
			pair := rapid.Permutation([]schemes.NodeID{0, 1, 2, 3, 4}).Draw(rt, "pair")
			e := errand{at: instant(1, 1500), from: pair[0], to: pair[1]}
			if rapid.IntRange(0, 3).Draw(rt, "kind") < 3 {
				e.bytes, e.turn = schemes.Size(rapid.IntRange(300, 2000).Draw(rt, "bytes")), rapid.Uint8Range(0, 2).Draw(rt, "turn")
			}
			if e.bytes > 0 && rapid.IntRange(0, 4).Draw(rt, "cancel") == 4 {
				e.cancelAt = instant(1600, 4000) + time.Microsecond
				events = append(events, event{e.cancelAt + latency, func() { m.remove("cancelled", func(k *slowBlob) bool { return k.errand == e }) }})
			}
			errands[i], events = e, append(events, event{e.at + latency, func() { m.send(e) }})
		}
		slices.SortFunc(events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
		for _, e := range events {
			m.runUntil(e.at)
			e.do()
		}
		sharing := map[bool]string{false: "sender", true: "half-duplex"}[m.halfDuplex]
		more := fmt.Sprintf("link: {latency: 10ms, sharing: %s}\ngroups: [%s]", sharing, strings.Join(groups, ", "))
		seen, payload := runErrands(t, strings.Join(contacts, ", "), more, errands)
		slices.Sort(m.seen)
		if !slices.Equal(seen, m.seen) || payload != m.payload {
			rt.Fatalf("%s: %d bytes and\n%s\nwant %d and\n%s", more, payload, strings.Join(seen, ", "), m.payload, strings.Join(m.seen, ", "))
		}
	})
}
