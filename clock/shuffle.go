package clock

import (
	"cmp"
	"slices"
)

// shuffle reorders each run of arrivals, contact ends or contact starts by peer.
// The events of one peer keep their order.
func shuffle(s *Step, salt uint64) {
	rank := func(e Event) uint64 {
		// SplitMix64's finaliser.
		x := salt ^ uint64(s.Now)*0x9e3779b97f4a7c15 ^ uint64(s.Node)<<32 ^ uint64(e.Peer)
		x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
		x = (x ^ x>>27) * 0x94d049bb133111eb
		return x ^ x>>31
	}
	for rest := s.Events; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Kind == rest[0].Kind {
			n++
		}
		if rest[0].Kind != Commanded {
			slices.SortStableFunc(rest[:n], func(a, b Event) int { return cmp.Compare(rank(a), rank(b)) })
		}
		rest = rest[n:]
	}
}
