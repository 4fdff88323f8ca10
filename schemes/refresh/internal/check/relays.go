package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// relays follows a parent's search for relays, and their errands. It shares the
// utilities' formulas with the scheme, and feeds them from the contacts and frames that it has seen.
type relays struct {
	parents
	params         model.RelayParams
	countsDuration bool

	better, rated, recruits schemes.Check
	probes, chooses         schemes.Duty
	answers                 exactDuty
	// answer is the one that is due now.
	answer model.Rates
}

// search is the state of section 4.3 for one update.
type search struct {
	relays        []schemes.NodeID
	best, failure float64
	recruiting    bool
	// begun is whether the update was made at this instant, and probed holds the peers asked since.
	begun  bool
	probed []schemes.NodeID
	// picked is the selection that is due now, if any.
	picked Selected
}

// RelayRules are those of itm, which counts the duration of contacts, and of otm.
func RelayRules(p model.RelayParams, countsDuration bool) schemes.Rules {
	return rules(func(a schemes.Audit) schemes.Witness {
		w := &relays{}
		*w = relays{
			parents: newParents(a, p.TreeParams, w), params: p, countsDuration: countsDuration,
			better:   a.Check("refresh/better-relay"),
			rated:    a.Check("refresh/utilities"),
			recruits: a.Check("refresh/recruits"),
			probes:   a.Duty("refresh/recruits", "ask a peer that could be a better relay"),
			chooses:  a.Duty("refresh/recruits", "select a better relay"),
			answers:  newExactDuty(a, "refresh/recruits", "answer a probe"),
		}
		return w
	})
}

func (w *relays) Connected(id, other schemes.NodeID) {
	w.parents.Connected(id, other)
	n := &w.nodes[id]
	w.countStart(n, n.peers.Present(other))
	w.greet(n, other)
}

func (w *relays) Disconnected(id, other schemes.NodeID) {
	w.parents.Disconnected(id, other)
	n := &w.nodes[id]
	n.countEnd(n.peers.Find(other))
}

func (w *relays) Issued(id schemes.NodeID, e schemes.Event) {
	w.parents.Issued(id, e)
	if _, subscribed := e.(schemes.Subscribed); subscribed {
		w.nodes[id].shedErrands()
	}
}

func (w *relays) Stored(id schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	w.parents.Stored(id, d, before, after)
	if w.hasExpired(id, d, after) {
		n := &w.nodes[id]
		n.errands = slices.DeleteFunc(n.errands, func(e *errand) bool { return e.Data.Key == d.Key })
	}
}

func (w *relays) Fact(id schemes.NodeID, fact schemes.Fact) {
	w.parents.Fact(id, fact)
	n := &w.nodes[id]
	switch f := fact.(type) {
	case Repeating:
		w.greet(n, f.Peer)
	case Due:
		w.assessed(n, f)
	case Selected:
		w.selected(n, f)
	case transfer.Offering:
		if isErrand(&f.Parcel) {
			w.offeredErrand(n, &f)
		}
	case transfer.Settlement:
		n.settleErrand(&f)
	}
}

func (w *relays) Sent(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	n := &w.nodes[from]
	switch m := message.(type) {
	case *model.Probe:
		w.probeSent(n, n.peers.Present(to), m)
	case *model.Rates:
		w.ratesSent(n, to, m)
	default:
		w.parents.Sent(from, to, message, data)
	}
}

func (w *relays) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	n := &w.nodes[to]
	switch m := message.(type) {
	case *model.Probe:
		w.probeCame(n, from, m)
	case *model.Rates:
		w.ratesCame(n, n.peers.Present(from), m)
	default:
		w.parents.Delivered(from, to, message, data)
	}
}

func (w *relays) Rested(id schemes.NodeID) {
	w.parents.Rested(id)
	n := &w.nodes[id]
	for _, k := range n.wards {
		if k.begun {
			w.checkAllAsked(n, k)
			k.begun = false
		}
	}
	w.checkErrands(n)
}

func (w *relays) greet(n *node, to schemes.NodeID) {
	w.reviewErrands(n)
	candidate := n.peers.Present(to)
	for _, k := range n.wards {
		if w.isWorthAsking(n, k, candidate) {
			w.probes.Owe(k.owed(n, to), 0)
		}
	}
}

func (w *relays) prospect(n *node, k *ward) model.Prospect {
	clock := w.audit.Clock(n.id)
	p := model.Prospect{
		Revisions: 1 / k.of.UpdateInterval.Seconds(),
		Age:       max(0, clock.Sub(k.of.copy.Created).Seconds()),
		Left:      k.expires.Sub(clock).Seconds(),
		First:     w.params.FirstHop,
	}
	if w.countsDuration {
		p.Transfer = w.audit.Airtime(n.id, k.of.UpdateSize).Seconds()
	}
	return p
}

func (w *relays) assessed(n *node, f Due) {
	k := n.ward(f.Update.Item, f.Child)
	if k == nil {
		return
	}
	want := w.prospect(n, k).Direct(w.link(n, k.node))
	if !w.rated.Holds(f.Utility == want) {
		w.rated.Fail(n.id, "puts its utility for %s at %.6g, and its contacts give %.6g", w.audit.Name(k.node), f.Utility, want)
	}
	k.search = search{best: want, failure: 1 - want, recruiting: want < w.params.TargetUtility, begun: true}
}

// couldRelay reports whether a relay is wanted, and the peer is neither one already nor in the tree or about to join it.
func (k *ward) couldRelay(candidate *peer) bool {
	if !k.recruiting || slices.Contains(k.relays, candidate.ID) {
		return false
	}
	_, joining := k.of.admits(candidate)
	return !joining && candidate.ID != k.node && candidate.ID != k.of.stay.parent()
}

func (w *relays) isWorthAsking(n *node, k *ward, candidate *peer) bool {
	return k.couldRelay(candidate) && w.prospect(n, k).Ceiling(w.link(n, candidate.ID)) > k.best
}

// checkAllAsked checks that the peers in contact have been asked about an update that was made at this instant.
func (w *relays) checkAllAsked(n *node, k *ward) {
	for candidate := range n.peers.InContact() {
		if !w.recruits.Holds(slices.Contains(k.probed, candidate.ID) || !w.isWorthAsking(n, k, candidate)) {
			w.recruits.Fail(n.id, "does not ask %s about %s, for which its own utility is too low", w.audit.Name(candidate.ID), w.audit.Name(k.node))
		}
	}
}

func (w *relays) probeSent(n *node, candidate *peer, m *model.Probe) {
	var want []schemes.NodeID
	for _, k := range n.wards {
		if w.isWorthAsking(n, k, candidate) {
			want = lists.With(want, k.node)
			k.probed = lists.With(k.probed, candidate.ID)
			w.probes.Met(k.owed(n, candidate.ID))
		}
	}
	slices.Sort(want)
	if !w.recruits.Holds(len(want) > 0 && slices.Equal(m.Children, want)) {
		w.recruits.Fail(n.id, "asks %s about other children than those for which it could be a better relay", w.audit.Name(candidate.ID))
	}
}

func (w *relays) probeCame(n *node, parent schemes.NodeID, m *model.Probe) {
	var want model.Rates
	for _, child := range m.Children {
		if l := w.link(n, child); l.Meeting > 0 {
			want.Children = append(want.Children, child)
			want.Meeting = append(want.Meeting, wire.Round(l.Meeting))
			want.Parting = append(want.Parting, wire.Round(l.Parting))
		}
	}
	for _, p := range n.places {
		if p.held {
			want.Caches = append(want.Caches, p.Item)
		}
	}
	w.answer = want
	if len(want.Children) > 0 {
		w.answers.owe(witness.ToPeer(n.id, parent))
	}
}

func (w *relays) ratesSent(n *node, parent schemes.NodeID, m *model.Rates) {
	if !w.answers.done(witness.ToPeer(n.id, parent)) {
		return
	}
	want := &w.answer
	sameRates := slices.Equal(m.Children, want.Children) && slices.Equal(m.Meeting, want.Meeting) && slices.Equal(m.Parting, want.Parting)
	if !w.rated.Holds(sameRates && slices.Equal(m.Caches, want.Caches)) {
		w.rated.Fail(n.id, "tells %s of rates that its contacts do not give, or is mistaken about its copies", w.audit.Name(parent))
	}
}

func (w *relays) ratesCame(n *node, candidate *peer, m *model.Rates) {
	for _, k := range n.wards {
		i := slices.Index(m.Children, k.node)
		if i < 0 || !k.couldRelay(candidate) || slices.Contains(m.Caches, k.of.Item) {
			continue
		}
		utility := w.prospect(n, k).Relayed(w.link(n, candidate.ID), model.Link{Meeting: m.Meeting[i], Parting: m.Parting[i]})
		if utility > k.best {
			k.picked = Selected{candidate.ID, k.node, k.update, utility}
			w.chooses.Owe(k.owed(n, candidate.ID), 0)
		}
	}
}

func (w *relays) selected(n *node, f Selected) {
	k := n.ward(f.Update.Item, f.Child)
	if k != nil && !w.better.Holds(f.Utility > k.best) {
		w.better.Fail(n.id, "selected the relay %s, whose utility of %.3g does not beat %.3g", w.audit.Name(f.Relay), f.Utility, k.best)
		return
	}
	if !w.recruits.Holds(k != nil && k.picked == f) {
		w.recruits.Fail(n.id, "selected %s, though it wants no such relay or the rates give another utility", w.audit.Name(f.Relay))
		return
	}
	k.picked = Selected{}
	k.relays = append(k.relays, f.Relay)
	k.unserved = append(k.unserved, f.Relay)
	k.best = f.Utility
	k.failure = float64(k.failure * max(0, 1-f.Utility))
	k.recruiting = w.params.KeepSelecting || 1-k.failure < w.params.TargetUtility
	w.chooses.Met(k.owed(n, f.Relay))
	w.brings.Owe(k.owed(n, f.Relay), 0)
}
