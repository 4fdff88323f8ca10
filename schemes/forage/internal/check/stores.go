package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// stock is the record of a node's store.
type stock struct {
	// held is in the order of arrival. While the node decides it stays as it was, and the changes wait in moves.
	held, moves []stored
	// decide returns the changes that are due. It is nil unless the node is deciding.
	decide  func() []stored
	loads   []load
	spurned []spurned
}

// stored is data in some areas, or in none once it has gone.
type stored struct {
	schemes.Data
	areas schemes.Area
}

type spurned struct {
	item  schemes.ItemID
	until schemes.Time
}

func find(held []stored, item schemes.ItemID) int {
	return slices.IndexFunc(held, func(h stored) bool { return h.Item == item })
}

// after returns a store as it is after some changes, in place.
func after(held []stored, moves ...stored) []stored {
	for _, move := range moves {
		if i := find(held, move.Item); i >= 0 {
			held[i] = move
		} else {
			held = append(held, move)
		}
	}
	return slices.DeleteFunc(held, func(h stored) bool { return h.areas == 0 })
}

func (m *mind) stored(d schemes.Data, areas schemes.Area) {
	if m.decide != nil {
		m.moves = append(m.moves, stored{d, areas})
	} else {
		m.held = after(m.held, stored{d, areas})
	}
}

// expectDecision puts off the working out until the node has told the appraisals that it needs.
func (m *mind) expectDecision(decide func() []stored) {
	m.decide = decide
	m.decides.Owe(witness.Own(m.id), 0)
}

func (m *mind) decided() {
	if m.decide == nil {
		return
	}
	m.decides.Met(witness.Own(m.id))
	due := m.decide()
	want := after(slices.Clone(m.held), due...)
	m.held = after(m.held, m.moves...)
	m.decide, m.moves = nil, nil
	same := slices.EqualFunc(m.held, want, func(a, b stored) bool { return a.Key == b.Key && a.areas == b.areas })
	if !m.stores.Holds(same) {
		m.stores.Fail(m.id, "stores %s, where its worths give %s", m.describe(m.held), m.describe(want))
	}
}

func (m *mind) describe(held []stored) string {
	var names []string
	for _, h := range held {
		name := m.name(h.Item)
		if h.areas&schemes.Transit != 0 {
			name += " in transit"
		}
		names = append(names, name)
	}
	return "[" + strings.Join(names, ", ") + "]"
}

func (m *mind) arrived(f Arrived) {
	m.cuts = m.cuts.With(0)
	m.granted = m.wished(f.Data.Item) != nil
	if m.granted {
		m.grant(f.Data.Item)
	}
	m.expectDecision(func() []stored {
		m.expectVouching()
		return m.place(f)
	})
}

func (m *mind) place(f Arrived) []stored {
	d, only := f.Data, cmp.Or(f.Only, model.Cutoff(m.second()+1))
	help, until := m.errand(d.Item, only)
	t := m.trade(stored{Data: d}, f.Means, 0)
	evictsForErrand := len(t.victims) > 0 && t.gain <= help
	canCarry := help > 0 && d.Size <= f.Means.Transit
	if !canCarry || (t.gains && !evictsForErrand) {
		return m.keep(d, t)
	}
	left := until.Sub(m.now())
	m.loads = append(m.loads, load{Carrying{d.Item, only}, m.audit.Now().Add(left)})
	m.ends.Owe(witness.OwnAbout(m.id, d.Item), left)
	return []stored{{d, schemes.Transit}}
}

func (m *mind) keep(d schemes.Data, t trade) (moves []stored) {
	if !t.gains {
		m.spurn(d.Item)
		return []stored{{Data: d}}
	}
	for _, victim := range t.victims {
		m.spurn(victim.Item)
		moves = append(moves, stored{Data: victim})
	}
	return append(moves, stored{d, schemes.Cache})
}

func (m *mind) spurn(item schemes.ItemID) {
	m.spurned = slices.DeleteFunc(m.spurned, func(s spurned) bool { return s.until <= m.now() })
	m.spurned = append(m.spurned, spurned{item, m.now().Add(m.patience() / 10)})
	m.spurned = m.spurned[max(0, len(m.spurned)-model.SpurnLimit):]
}

func (m *mind) spurns(item schemes.ItemID) bool {
	return slices.ContainsFunc(m.spurned, func(s spurned) bool { return s.item == item && s.until > m.now() })
}

// cut has a cache give way to its user's item, if they have one budget and that can make enough room.
func (m *mind) cut(f Cut) {
	m.cuts = m.cuts.With(1)
	w := m.wished(f.Item)
	if w != nil && f.Size > 0 {
		w.room = f.Size
	}
	m.expectDecision(func() (moves []stored) {
		if w == nil || !f.Means.OneBudget || !m.canFree(f.Size, f.Means) {
			return nil
		}
		free := f.Means.Cache
		for _, c := range m.cheapestFirst() {
			if free < f.Size {
				moves = append(moves, stored{Data: c})
				free += c.Size
			}
		}
		return moves
	})
}

func (m *mind) canFree(room schemes.Size, means Means) bool {
	free := means.Cache
	for _, h := range m.held {
		if h.areas == schemes.Cache {
			free += h.Size
		}
	}
	return room > 0 && room <= free
}
