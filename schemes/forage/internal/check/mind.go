package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// MindRules hold what each node says, bids and stores against what it has seen.
func MindRules(p model.Params) schemes.Rules {
	return schemes.Rules{Name: "forage/mind", Watch: append(holdings.Messages(), &model.News{}), New: func(a schemes.Audit) schemes.Witness {
		w := &minds{nodes: make([]*mind, a.Setup().Nodes), rules: newRules(a, p)}
		for node := range w.nodes {
			w.start(schemes.NodeID(node))
		}
		return w
	}}
}

// rules is what all minds share.
type rules struct {
	audit schemes.Audit
	p     model.Params

	says, values, bids, stores, keeps, rests, agrees schemes.Check
	greets, pauses, spreads, sends, reviews          schemes.Duty
	decides, vouches, ends, announces                schemes.Duty
}

func newRules(a schemes.Audit, p model.Params) *rules {
	return &rules{
		audit:     a,
		p:         p,
		says:      a.Check("forage/spreads"),
		values:    a.Check("forage/worth"),
		bids:      a.Check("forage/bids"),
		stores:    a.Check("forage/stores"),
		keeps:     a.Check("forage/errand-ends"),
		rests:     a.Check("forage/rests"),
		agrees:    a.Check("forage/state"),
		greets:    a.Duty("forage/spreads", "open the contact with its news"),
		pauses:    a.Duty("forage/spreads", "pass its news on"),
		spreads:   a.Duty("forage/spreads", "pass its news on after the pause"),
		sends:     a.Duty("forage/spreads", "send the news that it has"),
		reviews:   a.Duty("forage/bids", "bid anew after hearing of a query or ending an errand"),
		decides:   a.Duty("forage/stores", "decide what to store"),
		vouches:   a.Duty("forage/stores", "lower the need of the queries that its copies may answer"),
		ends:      a.Duty("forage/errand-ends", "end an errand that is of no more use"),
		announces: a.Duty("forage/errand-ends", "send a new summary after an errand"),
	}
}

// mind is what one instance of the scheme must know.
type mind struct {
	*rules
	id schemes.NodeID
	circle
	table
	estimates
	talk
	stock
	resting bool
}

func (m *mind) now() schemes.Time    { return m.audit.Clock(m.id) }
func (m *mind) second() model.Second { return model.SecondOf(m.now()) }

func (m *mind) holds(item schemes.ItemID) bool { return m.audit.Holds(m.id, item.Key()) != 0 }

func (m *mind) name(item schemes.ItemID) string { return m.audit.KeyName(item.Key()) }

// minds passes each event to the mind of its node.
type minds struct {
	schemes.BaseWitness
	*rules
	nodes []*mind
}

func (w *minds) start(node schemes.NodeID) {
	m := &mind{rules: w.rules, id: node}
	m.circle = circle{since: m.now(), contact: model.FirstContact}
	m.worths = map[schemes.ItemID]Appraised{}
	w.nodes[node] = m
}

func (w *minds) Crashed(node schemes.NodeID) { w.start(node) }

func (w *minds) Connected(node, peer schemes.NodeID) {
	w.nodes[node].meet(peer)
	w.nodes[node].expectGreeting(peer)
}

func (w *minds) Disconnected(node, peer schemes.NodeID) { w.nodes[node].part(peer) }

func (w *minds) Issued(node schemes.NodeID, e schemes.Event) {
	if q, ok := e.(schemes.Query); ok {
		w.nodes[node].ask(q)
	}
}

func (w *minds) Stored(node schemes.NodeID, d schemes.Data, _, after schemes.Area) {
	w.nodes[node].stored(d, after)
}

func (w *minds) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if news, ok := message.(*model.News); ok {
		w.nodes[from].sent(to, news)
	} else {
		w.nodes[from].summarised(to)
	}
}

func (w *minds) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	if news, ok := message.(*model.News); ok {
		w.nodes[to].hear(from, news)
	}
}

func (w *minds) Fact(node schemes.NodeID, fact schemes.Fact) {
	if node == schemes.Administrator {
		return
	}
	m := w.nodes[node]
	switch f := fact.(type) {
	case Started:
		m.since = m.now()
	case Sighted:
		m.sighted(f)
	case Shown:
		m.shown(f)
	case Telling:
		m.telling(f)
	case Spreading:
		m.spreading()
	case Vouching:
		m.vouch()
	case Appraised:
		m.appraised(f)
	case Bidding:
		m.bidding(f)
	case fetch.Reviewing:
		m.reviews.Met(witness.Own(node))
	case Arrived:
		m.arrived(f)
	case Releasing:
		m.releasing(f)
	case Cut:
		m.cut(f)
	case Decided:
		m.decided()
	case Exhaustion:
		m.exhausted(f)
	case State:
		m.atRest(f)
	}
}
