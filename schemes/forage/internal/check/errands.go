package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

type load struct {
	Carrying
	// ends is a true time.
	ends schemes.Time
}

func (m *mind) loaded(item schemes.ItemID) int {
	return slices.IndexFunc(m.loads, func(l load) bool { return l.Item == item })
}

func (m *mind) cutoff(item schemes.ItemID) model.Cutoff {
	if i := m.loaded(item); i >= 0 {
		return m.loads[i].Only
	}
	return model.AnyQuery
}

func (m *mind) isUseless(l load) bool {
	help, _ := m.errand(l.Item, l.Only)
	return help == 0 || m.audit.Now() >= l.ends
}

func (m *mind) expectUnloading() {
	for _, l := range m.loads {
		if m.isUseless(l) {
			m.ends.Owe(witness.OwnAbout(m.id, l.Item), 0)
		}
	}
}

func (m *mind) releasing(f Releasing) {
	m.ends.Met(witness.OwnAbout(m.id, f.Item))
	i := m.loaded(f.Item)
	if !m.keeps.Holds(i >= 0 && m.isUseless(m.loads[i])) {
		m.keeps.Fail(m.id, "ends an errand with %s that is still of use, or that it is not on", m.name(f.Item))
		return
	}
	m.loads = slices.Delete(m.loads, i, i+1)
	at := find(m.held, f.Item)
	if at < 0 {
		return // it has expired
	}
	h := m.held[at]
	delete(m.worths, f.Item)
	m.expectDecision(func() []stored { return m.keep(h.Data, m.trade(h, f.Means, 0)) })
	m.reviews.Owe(witness.Own(m.id), 0)
	for p := range m.peers.InContact() {
		m.announces.Owe(witness.ToPeer(m.id, p.ID), 0)
	}
}
