package actors

import (
	"iter"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// store implements [schemes.Store], and reports every change to the observer.
type store struct {
	node    *node
	entries map[schemes.Key]*entry
	// order holds the entries by arrival. Dead ones stay until they are half of it.
	order []arrival
	// With one budget, cached leaves out what is also carried.
	cached, carried schemes.Size
	nextExpiry      schemes.Time
	onExpiry        []func(schemes.Data)
	fragments       []fragment
	// disk holds what survives a crash, until the next boot.
	disk []Holding
	// reports backs the step's Holding facts.
	reports []Holding
}

type entry struct {
	Holding
	carriers int
}

// arrival lets the search for expired data pass over an entry without reading it.
type arrival struct {
	*entry
	// due is no later than the entry expires.
	due schemes.Time
}

// size returns the room that the entry takes so far.
func (e *entry) size() schemes.Size {
	if e.Areas == 0 {
		return 0
	}
	return e.Data.Size
}

func (s *store) init(n *node) {
	*s = store{node: n, entries: map[schemes.Key]*entry{}, nextExpiry: units.Never}
}

func (s *store) Get(k schemes.Key) (schemes.Data, bool) {
	if e := s.entries[k]; e != nil {
		return e.Data, true
	}
	return schemes.Data{}, false
}

func (s *store) Areas(k schemes.Key) schemes.Area {
	if e := s.entries[k]; e != nil {
		return e.Areas
	}
	return 0
}

func (s *store) All(a schemes.Area) iter.Seq[schemes.Data] {
	return func(yield func(schemes.Data) bool) {
		for _, e := range s.order {
			if e.Areas&a != 0 && !yield(e.Data) {
				return
			}
		}
	}
}

func (s *store) Capacity(a schemes.Area) schemes.Size {
	switch c := &s.node.config; {
	case a == schemes.Cache && c.OneBudget:
		return c.Cache - s.carried
	case a == schemes.Cache || c.OneBudget:
		return c.Cache
	default:
		return c.Transit
	}
}

func (s *store) oneBudget() bool { return s.node.config.OneBudget }

func (s *store) Free(a schemes.Area) schemes.Size {
	if a == schemes.Cache|schemes.Transit && s.oneBudget() {
		return -units.Unlimited // see [schemes.OneBudget]
	}
	if a == schemes.Cache || s.oneBudget() {
		return s.Capacity(schemes.Cache) - s.cached
	}
	return s.node.config.Transit - s.carried
}

func (s *store) Cache(d schemes.Data) {
	if e := s.entry(d); e.Areas&schemes.Own == 0 {
		if s.oneBudget() {
			s.makeRoom(d.Size - e.size())
		}
		s.set(e, d, e.Areas|schemes.Cache)
	}
}

func (s *store) Evict(k schemes.Key) {
	if e := s.entries[k]; e != nil && e.Areas&schemes.Cache != 0 {
		s.set(e, e.Data, e.Areas&^schemes.Cache)
	}
}

func (s *store) CanCarry(d schemes.Data) bool {
	if d.Size <= s.Free(schemes.Transit) {
		return true
	}
	areas := s.Areas(d.Key)
	fits := areas&(schemes.Own|schemes.Transit) != 0 || (areas != 0 && s.oneBudget())
	if !fits {
		s.node.Report(Refusal{d.Key})
	}
	return fits
}

func (s *store) Carry(d schemes.Data) {
	e := s.entry(d)
	e.carriers++
	if e.Areas&(schemes.Own|schemes.Cache) != 0 {
		s.node.Report((*Carried)(&e.Data.Key))
	}
	if e.Areas&(schemes.Own|schemes.Transit) == 0 {
		if e.Areas == 0 || !s.oneBudget() {
			s.makeRoom(d.Size)
		}
		s.set(e, e.Data, e.Areas|schemes.Transit)
	}
}

func (s *store) Release(k schemes.Key) {
	e := s.entries[k]
	if e == nil || e.carriers == 0 {
		return // it has expired meanwhile
	}
	e.carriers--
	if e.carriers == 0 && e.Areas&schemes.Transit != 0 {
		s.set(e, e.Data, e.Areas&^schemes.Transit)
	}
}

func (s *store) Disown(k schemes.Key) {
	if e := s.entries[k]; e != nil && e.Areas&schemes.Own != 0 {
		s.set(e, e.Data, 0)
	}
}

func (s *store) OnExpiry(f func(schemes.Data)) { s.onExpiry = append(s.onExpiry, f) }

func (s *store) own(d schemes.Data) { s.set(s.entry(d), d, schemes.Own) }

// entry finds or adds the entry for some data. A new one is in no area until it is set.
func (s *store) entry(d schemes.Data) *entry {
	e := s.entries[d.Key]
	if e == nil {
		if len(s.order) > 2*len(s.entries) {
			s.order = slices.DeleteFunc(s.order, func(a arrival) bool { return a.Areas == 0 })
		}
		e = &entry{Holding: Holding{Data: d}}
		s.entries[d.Key], s.order = e, append(s.order, arrival{e, d.Expires})
	}
	return e
}

func (s *store) set(e *entry, d schemes.Data, areas schemes.Area) {
	if d.Expires < e.Data.Expires {
		s.order[slices.IndexFunc(s.order, func(a arrival) bool { return a.entry == e })].due = d.Expires
	}
	s.count(e, -1)
	e.Data, e.Areas = d, areas
	s.count(e, +1)
	if areas == 0 {
		delete(s.entries, d.Key)
	} else {
		s.nextExpiry = min(s.nextExpiry, d.Expires)
	}
	s.reports = append(s.reports, e.Holding)
	s.node.Report(&s.reports[len(s.reports)-1])
}

func (s *store) count(e *entry, sign schemes.Size) {
	if e.Areas == schemes.Cache || (e.Areas&schemes.Cache != 0 && !s.oneBudget()) {
		s.cached += sign * e.Data.Size
	}
	if e.Areas&schemes.Transit != 0 {
		s.carried += sign * e.Data.Size
	}
}

func (s *store) beginStep() {
	s.reports = s.reports[:0]
	s.expire()
}

// expire runs when the node is next awake, since nobody can see its store before that.
func (s *store) expire() {
	now := s.node.Now()
	if now < s.nextExpiry {
		return
	}
	s.nextExpiry = s.expireFragments(now)
	first := len(s.reports)
	for i := range s.order {
		a := &s.order[i]
		if a.due <= now {
			if a.Areas != 0 && a.Data.Expires <= now {
				s.set(a.entry, a.Data, 0)
			}
			a.due = a.Data.Expires
			if a.Areas == 0 {
				a.due = units.Never
			}
		}
		s.nextExpiry = min(s.nextExpiry, a.due)
	}
	for _, gone := range s.reports[first:] {
		for _, f := range s.onExpiry {
			f(gone.Data)
		}
	}
}

// crash reports nothing: the observer knows what a crash leaves.
func (s *store) crash(keepCache bool) {
	keep := schemes.Own
	if keepCache {
		keep |= schemes.Cache
	}
	disk, reports := s.disk, s.reports
	for _, e := range s.order {
		if e.Areas&keep != 0 {
			disk = append(disk, Holding{e.Data, e.Areas & keep})
		}
	}
	s.init(s.node)
	s.disk, s.reports = disk, reports
}

func (s *store) mount() {
	for _, h := range s.disk {
		if h.Data.Expires > s.node.Now() {
			s.set(s.entry(h.Data), h.Data, h.Areas)
		}
	}
	s.disk = nil
}
