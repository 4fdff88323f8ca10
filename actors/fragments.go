package actors

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// fragment is the beginning of some data, left by an interrupted transfer.
// Fragments use the transit area's free room, and the oldest gives way first.
type fragment struct {
	Fragment
	expires schemes.Time
}

func (s *store) findFragment(k schemes.Key) int {
	return slices.IndexFunc(s.fragments, func(f fragment) bool { return f.Key == k })
}

func (s *store) Received(k schemes.Key) schemes.Size {
	if i := s.findFragment(k); i >= 0 {
		return s.fragments[i].Bytes
	}
	return 0
}

func (s *store) Abandon(k schemes.Key) { s.dropFragment(k) }

func (s *store) keepFragment(d schemes.Data, bytes schemes.Size) {
	if bytes <= s.Received(d.Key) {
		return
	}
	if bytes > s.Free(schemes.Transit) {
		s.node.Report(Refusal{d.Key})
		return
	}
	s.dropFragment(d.Key)
	s.makeRoom(bytes)
	f := Fragment{Key: d.Key, Bytes: bytes}
	s.fragments = append(s.fragments, fragment{f, d.Expires})
	s.nextExpiry = min(s.nextExpiry, d.Expires)
	s.node.Report(f)
}

func (s *store) dropFragment(k schemes.Key) {
	if i := s.findFragment(k); i >= 0 {
		s.fragments = slices.Delete(s.fragments, i, i+1)
		s.node.Report(Fragment{Key: k})
	}
}

func (s *store) makeRoom(need schemes.Size) {
	for _, f := range s.fragments {
		need += f.Bytes
	}
	for len(s.fragments) > 0 && need > s.Free(schemes.Transit) {
		need -= s.fragments[0].Bytes
		s.dropFragment(s.fragments[0].Key)
	}
}

// expireFragments returns when the next one expires.
func (s *store) expireFragments(now schemes.Time) schemes.Time {
	next := units.Never
	for i := len(s.fragments) - 1; i >= 0; i-- {
		if f := s.fragments[i]; f.expires <= now {
			s.dropFragment(f.Key)
		} else {
			next = min(next, f.expires)
		}
	}
	return next
}
