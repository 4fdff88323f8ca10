package forage

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// newsRules are those of gossip. They are judged while no table can be full.
type newsRules struct {
	gossips bool
	tellers []teller
	// patience is the longest that any query has allowed.
	patience time.Duration

	greets, spreads, reviews schemes.Duty
	complete                 schemes.Check
}

// teller is the witness's record of what one instance of the scheme has heard and told.
type teller struct {
	// known has for each query the lowest need that the node has heard or told.
	known     map[schemes.RequestID]rumour
	listeners []*listener
}

// listener is a node that the teller has met.
type listener struct {
	id      schemes.NodeID
	present bool
	// untold holds the queries and answers that are news to it, and told the need that it was last told of each query.
	untold []schemes.RequestID
	told   map[schemes.RequestID]level
}

func newNewsRules(a schemes.Audit, gossips bool) newsRules {
	return newsRules{
		gossips: gossips, tellers: make([]teller, a.Setup().Nodes), complete: a.Check("forage/spreads"),
		greets: a.Duty("forage/spreads", "open the contact with its news"), spreads: a.Duty("forage/spreads", "pass its news on"),
		reviews: a.Duty("forage/spreads", "bid anew after hearing of a query"),
	}
}

func (w *witness) judgesNews() bool {
	return w.gossips && len(w.queries) <= queryLimit && len(w.tellers) <= circleLimit
}

func (t *teller) listener(id schemes.NodeID) *listener {
	for _, l := range t.listeners {
		if l.id == id {
			return l
		}
	}
	l := &listener{id: id, told: map[schemes.RequestID]level{}}
	for query := range t.known { // only looked up, so the order does not matter
		l.untold = append(l.untold, query)
	}
	t.listeners = append(t.listeners, l)
	return l
}

func (w *witness) Crashed(node schemes.NodeID) { w.tellers[node] = teller{} }

func (w *witness) Connected(node, peer schemes.NodeID) {
	if !w.judgesNews() {
		return
	}
	t := &w.tellers[node]
	t.listener(peer).present = true
	if len(t.known) > 0 {
		w.greets.Owe(schemes.Obligation{Node: node, Peer: peer}, 0)
	}
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	if w.judgesNews() {
		w.tellers[node].listener(peer).present = false
	}
}

func (w *witness) asked(node schemes.NodeID, r rumour) {
	w.patience = max(w.patience, r.Deadline.time().Sub(r.Made.time()))
	r.Need = certain
	if w.audit.Holds(node, r.Item.Key()) != 0 {
		r.Need = 0
	}
	w.learn(node, node, r)
}

// answered takes the fact that a node's user has got an item.
func (w *witness) answered(node schemes.NodeID, item schemes.ItemID) {
	for _, q := range w.queries {
		if _, known := w.tellers[node].known[q.ID]; known && q.ID.Node() == node && q.Item == item {
			w.learn(node, node, q)
		}
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	for _, r := range message.(*news).Queries {
		if w.learn(to, from, r) {
			w.reviews.Owe(schemes.Obligation{Node: to, Peer: schemes.Nobody}, 0)
		}
	}
}

// learn reports whether a query, or its timely answer, is news to a node. Its other peers must then hear of it after a pause.
func (w *witness) learn(node, from schemes.NodeID, r rumour) (isNews bool) {
	if !w.judgesNews() {
		return false
	}
	t := &w.tellers[node]
	if t.known == nil {
		t.known = map[schemes.RequestID]rumour{}
	}
	before, known := t.known[r.ID]
	isNews = !known || (r.Need == 0 && before.Need > 0 && r.Deadline > secondOf(w.audit.Clock(node)))
	if !known || r.Need < before.Need {
		t.known[r.ID] = r
	}
	for _, l := range t.listeners {
		if !isNews || l.id == from {
			continue
		}
		l.untold = append(l.untold, r.ID)
		if l.present && len(l.untold) == 1 && !w.resting[node] {
			w.spreads.Owe(schemes.Obligation{Node: node, Peer: l.id}, max(time.Second, w.patience/32))
		}
	}
	return isNews
}

// rest lets a node off the news that it owes, since it now tells only its own.
func (w *witness) rest(node schemes.NodeID) {
	w.resting[node] = true
	for _, l := range w.tellers[node].listeners {
		w.spreads.Met(schemes.Obligation{Node: node, Peer: l.id})
	}
}

// leastNear is what a node's chance of reaching a requester is sure to be, whatever its estimates.
func (w *witness) leastNear(node schemes.NodeID, r rumour) level {
	switch requester := r.ID.Node(); {
	case r.Deadline <= secondOf(w.audit.Clock(node)):
	case requester == node:
		return certain
	case w.audit.InContact(node, requester):
		return levelOf(inContact)
	}
	return 0
}

// told checks that news has all that the peer has not been told, as it stands now, and after the greeting nothing else.
func (w *witness) told(from, to schemes.NodeID, m *news) {
	o := schemes.Obligation{Node: from, Peer: to}
	w.spreads.Met(o)
	if m.Greeting {
		w.greets.Met(o)
	}
	if !w.judgesNews() {
		return
	}
	t := &w.tellers[from]
	l := t.listener(to)
	for _, r := range m.Queries {
		heard, known := t.known[r.ID]
		need, repeated := l.told[r.ID]
		if !w.complete.Holds(known && r.Need <= heard.Need && (m.Greeting || !repeated || r.Need < need) && (!w.resting[from] || r.ID.Node() == from)) {
			w.complete.Fail(from, "tells %s of a query that is no news, is out of date, or is not its own while it rests", w.audit.Name(to))
		}
		if least := w.leastNear(from, r); !w.complete.Holds(r.Near >= least) {
			w.complete.Fail(from, "tells of too low a chance of reaching %s", w.audit.Name(r.ID.Node()))
		}
		t.known[r.ID], l.told[r.ID] = r, r.Need
		l.untold = slices.DeleteFunc(l.untold, func(id schemes.RequestID) bool { return id == r.ID })
	}
	if !w.complete.Holds(len(l.untold) == 0 || len(m.Queries) >= tellLimit || w.resting[from]) {
		w.complete.Fail(from, "leaves a new query or answer out of its news for %s", w.audit.Name(to))
	}
	l.untold = l.untold[:0]
}
