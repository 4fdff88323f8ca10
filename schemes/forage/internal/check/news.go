package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// talk is what a node is about to say.
type talk struct {
	// greeting is whether a contact has just started that it must open with news.
	greeting bool
	// news is what it must send next, and to whom.
	news model.News
	to   schemes.NodeID
	// pauseEnds is a true time, or 0 while no news is waiting.
	pauseEnds schemes.Time
	// granted is whether its user has just been answered. That starts a pause, once the node has vouched.
	granted bool
}

func (m *mind) gossips() bool { return m.p.Without != model.Gossip && len(m.queries) > 0 }

func (m *mind) hear(from schemes.NodeID, news *model.News) {
	onward := model.RelayLoss
	p := m.member(from)
	if p != nil {
		p.Notes.reach = float32(news.Reach)
		onward *= model.Chance(m.odds(p, m.patience()))
	}
	reports := slices.Clone(news.Queries)
	for i, r := range reports {
		reports[i].Near = model.Level(float64(r.Near) * onward)
	}
	before := m.mark
	m.merge(reports...)
	if news.Greeting && m.heard > 0 {
		m.asked = float64((m.asked + news.Asked) / 2)
		m.began = min(m.began, news.Began)
	}
	if m.mark == before {
		return
	}
	if p != nil && p.Notes.told == before {
		p.Notes.told = m.mark
	}
	m.expectPause()
	m.expectVouching()
	m.expectUnloading()
	m.reviews.Owe(witness.Own(m.id), 0)
}

// untold lists the members in contact for which the node has news.
func (m *mind) untold() (peers []schemes.NodeID) {
	for _, p := range m.members {
		if m.gossips() && p.Open && p.Notes.told != m.mark {
			peers = append(peers, p.ID)
		}
	}
	return peers
}

func (m *mind) expectGreeting(peer schemes.NodeID) {
	m.greeting = m.gossips()
	if m.greeting {
		m.greets.Owe(witness.ToPeer(m.id, peer), 0)
	}
}

func (m *mind) expectPause() {
	if m.pauseEnds == 0 && len(m.untold()) > 0 {
		pause := model.Pause(m.contact, m.patience())
		m.pauseEnds = m.audit.Now().Add(pause)
		m.pauses.Owe(witness.Own(m.id), pause)
	}
}

// vouched takes the fact that the node has vouched, or has no need to since it rests.
func (m *mind) vouched() {
	m.vouches.Met(witness.Own(m.id))
	if m.granted {
		m.granted = false
		m.expectPause()
	}
}

func (m *mind) spreading() {
	m.pauses.Met(witness.Own(m.id))
	if !m.says.Holds(m.pauseEnds != 0 && m.audit.Now() >= m.pauseEnds) {
		m.says.Fail(m.id, "passes news on without a whole pause")
	}
	m.pauseEnds = 0
	for _, peer := range m.untold() {
		m.spreads.Owe(witness.ToPeer(m.id, peer), 0)
	}
}

// telling works out the news for a peer.
func (m *mind) telling(f Telling) {
	o := witness.ToPeer(m.id, f.Peer)
	if !m.says.Holds(m.gossips() && f.Greeting == m.greeting) {
		m.says.Fail(m.id, "has no business to tell %s such news now", m.audit.Name(f.Peer))
	}
	m.greeting = false
	m.greets.Met(o)
	m.spreads.Met(o)
	m.survey()
	told := 0
	if p := m.member(f.Peer); p != nil {
		told, p.Notes.told = p.Notes.told, m.mark
	}
	m.to = f.Peer
	m.news = model.News{
		Reach: wire.Round(m.reach), Asked: wire.Round(m.asked), Began: m.began,
		Greeting: f.Greeting, Queries: m.reports(told, f.Greeting),
	}
	if f.Greeting || len(m.news.Queries) > 0 {
		m.sends.Owe(o, 0)
	}
}

func (m *mind) reports(told int, greeting bool) (reports []model.Rumour) {
	var nearby, others int
	for _, q := range slices.Backward(m.queries) {
		fresh := q.changed > told
		due := fresh || (greeting && m.isOpen(q))
		withheld := m.resting && q.ID.Node() != m.id
		if !due || withheld || len(reports) == 2*model.TellLimit {
			continue
		}
		r := model.Rumour{ID: q.ID, Item: q.Item, Made: q.Made, Deadline: q.Deadline, Need: q.Need}
		if q.Deadline > m.second() {
			r.Near = model.LevelOf(m.near(q))
		}
		switch {
		case r.Near == model.Certain, r.Near >= model.Nearby && nearby < model.TellLimit:
			nearby++
		case fresh && others < model.TellLimit:
			others++
		default:
			continue
		}
		reports = append(reports, r)
	}
	slices.Reverse(reports)
	return reports
}

func (m *mind) sent(to schemes.NodeID, got *model.News) {
	m.sends.Met(witness.ToPeer(m.id, to))
	want := m.news
	m.news = model.News{}
	wanted := to == m.to && got.Greeting == want.Greeting && (want.Greeting || len(want.Queries) > 0)
	if !m.says.Holds(wanted && slices.Equal(got.Queries, want.Queries)) {
		m.says.Fail(m.id, "tells %s of the queries %v, where its news is %v", m.audit.Name(to), got.Queries, want.Queries)
	}
	if !m.says.Holds(got.Reach == want.Reach && got.Asked == want.Asked && got.Began == want.Began) {
		m.says.Fail(m.id, "tells of a reach of %g and %g queries since %v, where it has seen %g and %g since %v",
			got.Reach, got.Asked, got.Began, want.Reach, want.Asked, want.Began)
	}
}

func (m *mind) summarised(to schemes.NodeID) {
	m.announces.Met(witness.ToPeer(m.id, to))
	if !m.says.Holds(!m.greeting) {
		m.says.Fail(m.id, "sends %s its summary before its news", m.audit.Name(to))
	}
}
