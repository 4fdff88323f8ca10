package check

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// circle is the record of a node's contacts. Members are in the order of their ids.
type circle struct {
	peers   witness.Peers[notes]
	members []*member
	since   schemes.Time
	contact time.Duration
	ended   int
}

type member = witness.Peer[notes]

type notes struct {
	isMember                  bool
	held                      holdings.Filter
	reach, encounters, chance float32
	// told is the table's mark when the member was last told its news.
	told int
}

// member returns nil for a node outside the circle.
func (c *circle) member(id schemes.NodeID) *member {
	if p := c.peers.Find(id); p != nil && p.Notes.isMember {
		return p
	}
	return nil
}

func (m *mind) meet(id schemes.NodeID) {
	p := m.peers.Connect(id, m.now())
	if p.Notes.isMember {
		p.Notes.encounters += model.Encounter(p.Met.Sub(p.Parted), m.contact)
		p.Notes.chance = model.InContact
		return
	}
	if len(m.members) == model.CircleLimit {
		absent := slices.DeleteFunc(slices.Clone(m.members), func(p *member) bool { return p.Open })
		if len(absent) == 0 {
			return
		}
		least := slices.MinFunc(absent, func(a, b *member) int { return cmp.Compare(m.odds(a, m.patience()), m.odds(b, m.patience())) })
		least.Notes = notes{}
		m.members = lists.Without(m.members, least)
	}
	p.Notes = notes{isMember: true, encounters: 1, chance: model.InContact}
	m.members = append(m.members, p)
	slices.SortFunc(m.members, func(a, b *member) int { return cmp.Compare(a.ID, b.ID) })
}

func (m *mind) part(id schemes.NodeID) {
	p := m.peers.Disconnect(id, m.now())
	if p == nil || !p.Notes.isMember {
		return
	}
	length := max(0, p.Parted.Sub(p.Met))
	m.ended = min(m.ended+1, model.ContactMemory)
	m.contact = max(time.Second, m.contact+(length-m.contact)/time.Duration(m.ended))
}

func (m *mind) sighted(f Sighted) {
	var held holdings.Filter
	for _, e := range f.Held {
		m.size = m.size.With(float64(e.Size))
		if model.Cutoff(e.Tag) == model.AnyQuery {
			held.Add(holdings.ProbeOf(e.Item))
		}
	}
	p := m.member(f.Peer)
	if p == nil {
		return
	}
	maps.DeleteFunc(m.worths, func(item schemes.ItemID, _ Appraised) bool {
		return held.Has(holdings.ProbeOf(item)) != p.Notes.held.Has(holdings.ProbeOf(item))
	})
	p.Notes.held = held
}

func (m *mind) odds(p *member, within time.Duration) float64 {
	last := p.Parted
	if p.Open {
		last = p.Met
	}
	return model.Odds(p.Notes.encounters, m.now().Sub(m.since), m.now().Sub(last), within)
}

func (m *mind) chance(p *member, within time.Duration) float64 {
	if p.Open {
		return model.InContact
	}
	return model.Chance(m.odds(p, within))
}

// holders is the number of an item's holders that the node expects to meet.
func (c *circle) holders(item schemes.ItemID) (sum float64) {
	for _, p := range c.members {
		if p.Notes.held.Has(holdings.ProbeOf(item)) {
			sum += float64(p.Notes.chance)
		}
	}
	return sum
}
