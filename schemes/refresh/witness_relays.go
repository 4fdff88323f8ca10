package refresh

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// usesRelays is told by each new instance of itm and otm.
type usesRelays struct {
	relayParams
	countsDuration bool
}

// relayRules follow a parent's search for relays. They share the formulas
// with the scheme, and feed them from the contacts and frames that the witness has seen.
type relayRules struct {
	usesRelays
	// rated is nil in a scheme without relays.
	rated, recruits          schemes.Check
	probes, answers, chooses schemes.Duty
}

type relayRecord struct {
	contacts contactRates
	// joining holds what the peers in contact have sought.
	joining []seeker
	// asked holds the children that the last probe named.
	asked []schemes.NodeID
}

// search is the state of section 4.3 for one update.
type search struct {
	best, failure float64
	recruiting    bool
	// begun is whether the update was made at this instant, and probed holds the peers asked since.
	begun  bool
	probed []schemes.NodeID
	// picked is the peer that is to be selected now.
	picked *selected
}

func (w *witness) beginRelays(node schemes.NodeID, c *conduct, f usesRelays) {
	if a := w.audit; w.rated == nil {
		w.relayRules = relayRules{
			usesRelays: f, rated: a.Check("refresh/utilities"), recruits: a.Check("refresh/recruits"),
			probes: a.Duty("refresh/recruits", "ask a peer that could be a better relay"), answers: a.Duty("refresh/recruits", "answer a probe"),
			chooses: a.Duty("refresh/recruits", "select a better relay"),
		}
	}
	c.contacts = contactRates{forgetAfter: f.ForgetAfter, limit: f.KnownPeers, since: w.audit.Clock(node)}
}

func (w *witness) link(node, peer schemes.NodeID) link {
	return w.nodes[node].contacts.link(peer, w.audit.Clock(node))
}

func (w *witness) prospect(node schemes.NodeID, k *ward) prospect {
	now := w.audit.Now()
	p := prospect{revisions: 1 / k.of.UpdateInterval.Seconds(), first: w.FirstHop, age: max(0, now.Sub(k.of.issued).Seconds()), left: k.expires.Sub(now).Seconds()}
	if w.countsDuration {
		p.transfer = w.audit.Airtime(node, k.of.UpdateSize).Seconds()
	}
	return p
}

func (w *witness) assessed(node schemes.NodeID, c *conduct, k *ward, utility float64) {
	if w.rated == nil {
		return
	}
	if want := w.prospect(node, k).direct(c.contacts.link(k.node, w.audit.Now())); !w.rated.Holds(utility == want) {
		w.rated.Fail(node, "puts its utility for %s at %.6g, and its contacts give %.6g", w.audit.Name(k.node), utility, want)
	}
	k.search = search{best: utility, failure: 1 - utility, recruiting: utility < w.TargetUtility, begun: true}
}

// couldRelay reports whether a relay is wanted, and the peer is neither one already nor in the tree or about to join it.
func (c *conduct) couldRelay(k *ward, peer schemes.NodeID) bool {
	p := k.of
	return k.recruiting && peer != k.node && peer != p.parent() && !slices.Contains(k.relays, peer) && !slices.ContainsFunc(c.joining, func(s seeker) bool {
		return s.peer == peer && s.Item == p.Item && s.Least <= p.version && !slices.Contains(p.above, peer)
	})
}

func (w *witness) isWorthAsking(node schemes.NodeID, k *ward, peer schemes.NodeID) bool {
	return w.nodes[node].couldRelay(k, peer) && w.prospect(node, k).ceiling(w.link(node, peer)) > k.best
}

func (w *witness) metCandidate(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	c.contacts.start(peer, w.audit.Clock(node))
	for _, k := range w.wards(node) {
		if w.isWorthAsking(node, k, peer) {
			w.probes.Owe(k.owed(node, peer), 0)
		}
	}
}

func (w *witness) probeSent(node, peer schemes.NodeID, m *probe) {
	wards := w.wards(node)
	for _, child := range m.Children {
		wanted := !w.audit.Steady(node)
		for _, k := range wards {
			if k.node == child && w.nodes[node].couldRelay(k, peer) {
				wanted, k.probed = true, lists.With(k.probed, peer)
				w.probes.Met(k.owed(node, peer))
			}
		}
		if !w.recruits.Holds(wanted) {
			w.recruits.Fail(node, "asks %s about %s, for which it wants no such relay", w.audit.Name(peer), w.audit.Name(child))
		}
	}
}

func (w *witness) probeCame(node, parent schemes.NodeID, c *conduct, m *probe) {
	c.asked = slices.DeleteFunc(slices.Clone(m.Children), func(child schemes.NodeID) bool { return w.link(node, child).meeting == 0 })
	if len(c.asked) > 0 {
		w.answers.Owe(owed(node, parent, 0), 0)
	}
}

func (w *witness) ratesSent(node, parent schemes.NodeID, c *conduct, m *rates) {
	const rounding = 1e-5 // of a number on the wire
	w.answers.Met(owed(node, parent, 0))
	ok := len(m.Children) > 0 && slices.Equal(c.asked, m.Children)
	for i, child := range m.Children {
		l := w.link(node, child)
		ok = ok && math.Abs(m.Meeting[i]-l.meeting) <= rounding*l.meeting && math.Abs(m.Parting[i]-l.parting) <= rounding*l.parting
	}
	for _, p := range c.places {
		ok = ok && p.held == slices.Contains(m.Caches, p.Item)
	}
	if !w.rated.Holds(ok) {
		w.rated.Fail(node, "tells %s of rates that its contacts do not give, or is mistaken about its copies", w.audit.Name(parent))
	}
}

func (w *witness) ratesCame(node, peer schemes.NodeID, c *conduct, m *rates) {
	for _, k := range w.wards(node) {
		i := slices.Index(m.Children, k.node)
		if i < 0 || !c.couldRelay(k, peer) || slices.Contains(m.Caches, k.of.Item) {
			continue
		}
		if utility := w.prospect(node, k).relayed(w.link(node, peer), link{m.Meeting[i], m.Parting[i]}); utility > k.best {
			k.picked = &selected{peer, k.node, k.update, utility}
			w.chooses.Owe(k.owed(node, peer), 0)
		}
	}
}

func (w *witness) relaySelected(node schemes.NodeID, c *conduct, f selected) {
	if !w.audit.Steady(node) {
		return
	}
	k := c.ward(f.Update.Item, f.Child)
	if !w.recruits.Holds(k != nil && k.picked != nil && *k.picked == f) {
		w.recruits.Fail(node, "selected %s, though it wants no such relay or the rates give another utility", w.audit.Name(f.Relay))
		return
	}
	k.relays, k.unserved = append(k.relays, f.Relay), append(k.unserved, f.Relay)
	k.picked, k.best, k.failure = nil, f.Utility, float64(k.failure*max(0, 1-f.Utility))
	k.recruiting = w.KeepSelecting || 1-k.failure < w.TargetUtility
	w.chooses.Met(k.owed(node, f.Relay))
	w.brings.Owe(k.owed(node, f.Relay), 0)
}

// checkSearch checks that the peers in contact have been asked about the updates made at this instant.
func (w *witness) checkSearch(node schemes.NodeID, c *conduct) {
	for _, k := range w.wards(node) {
		for _, peer := range c.peers {
			if k.begun && !w.recruits.Holds(slices.Contains(k.probed, peer) || !w.isWorthAsking(node, k, peer)) {
				w.recruits.Fail(node, "does not ask %s about %s, for which its own utility is too low", w.audit.Name(peer), w.audit.Name(k.node))
			}
		}
		k.begun = false
	}
}
