package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// relaying is a node of itm or otm. It selects relays for its children, and serves as one for others (section 4.3):
//
//	parent  probe  →     how do you stand with these children?
//	        ← rates
//	        the update → if the peer's utility is the best so far
type relaying struct {
	tree
	params model.RelayParams
	// countsDuration is false for otm, whose utilities assume that one contact is enough.
	countsDuration bool
	contacts       contactRates
	errands        []*errand
	// probing sends one probe for all the children that an instant brings.
	probing *instant.Call
}

// search is how far a delivery has got in selecting relays.
type search struct {
	// best is the highest utility among the parent and its relays, and failure the chance that all fail.
	best, failure float64
	// recruiting is whether more relays are wanted.
	recruiting bool
}

func newRelaying(node schemes.Node, p model.RelayParams, countsDuration bool) schemes.Scheme {
	r := &relaying{params: p, countsDuration: countsDuration, contacts: contactRates{forgetAfter: p.ForgetAfter, limit: p.KnownPeers}}
	r.tree = tree{reattach: p.Reattach, onDelivery: r.assess}
	r.init(node, r)
	r.probing = instant.NewCall(node, r.probeAll)
	r.courier.Handle(model.ToCarry, transfer.Handler{Wanted: r.wantsErrand, Arrived: r.errandArrived})
	r.store.OnExpiry(r.forgetErrands)
	r.audit(check.RelayRules(p, countsDuration), r.show)
	return r
}

func (r *relaying) Start() { r.contacts.since = r.node.Now() }

func (r *relaying) ContactStart(peer schemes.NodeID) {
	r.contacts.start(peer, r.node.Now())
	r.tree.ContactStart(peer)
}

func (r *relaying) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	r.contacts.end(peer, r.node.Now())
	r.tree.ContactEnd(peer, cut)
}

func (r *relaying) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Probe:
		r.answer(from, m)
	case *model.Rates:
		r.consider(from, m)
	default:
		r.tree.Receive(from, m, data)
	}
}

func (r *relaying) greet(peer schemes.NodeID) {
	r.tree.greet(peer)
	r.runErrands(peer)
	r.probe(peer)
}

func (r *relaying) link(peer schemes.NodeID) model.Link { return r.contacts.link(peer, r.node.Now()) }

func (r *relaying) prospect(c *child) model.Prospect {
	now := r.node.Now()
	p := model.Prospect{
		Revisions: 1 / c.of.UpdateInterval.Seconds(),
		Age:       max(0, now.Sub(c.of.copy.Created).Seconds()),
		Left:      c.expires.Sub(now).Seconds(),
		First:     r.params.FirstHop,
	}
	if r.countsDuration {
		p.Transfer = r.node.Setup().Rate.Airtime(c.of.UpdateSize).Seconds()
	}
	return p
}

// assess works out the parent's own utility for a new delivery, and looks for relays if that is too low.
func (r *relaying) assess(c *child) {
	utility := r.prospect(c).Direct(r.link(c.node))
	c.delivery.search = search{best: utility, failure: 1 - utility, recruiting: utility < r.params.TargetUtility}
	if c.delivery.recruiting {
		r.probing.Schedule()
	}
}

// eligible reports whether a peer could be a new relay for a child, as far as this node knows.
func (r *relaying) eligible(c *child, peer schemes.NodeID) bool {
	if c.delivery == nil || !c.delivery.recruiting {
		return false
	}
	joining := slices.ContainsFunc(r.seekers, func(k seeker) bool { return k.peer == peer && c.of.admits(k) })
	return !joining && peer != c.of.parent() && c.carrier(peer) == nil
}

func (r *relaying) probeAll() {
	for _, peer := range r.node.Peers() {
		r.probe(peer)
	}
}

// probe asks a peer about the children for which it could beat the best so far.
func (r *relaying) probe(peer schemes.NodeID) {
	var children []schemes.NodeID
	for _, c := range r.children {
		if r.eligible(c, peer) && r.prospect(c).Ceiling(r.link(peer)) > c.delivery.best {
			children = append(children, c.node)
		}
	}
	if len(children) > 0 {
		r.node.Send(peer, &model.Probe{Children: slices.Compact(children)})
	}
}

func (r *relaying) answer(parent schemes.NodeID, m *model.Probe) {
	var reply model.Rates
	for _, node := range m.Children {
		if l := r.link(node); l.Meeting > 0 {
			reply.Children = append(reply.Children, node)
			reply.Meeting = append(reply.Meeting, l.Meeting)
			reply.Parting = append(reply.Parting, l.Parting)
		}
	}
	if len(reply.Children) == 0 {
		return
	}
	for _, s := range r.subscriptions {
		if s.held {
			reply.Caches = append(reply.Caches, s.Item)
		}
	}
	r.node.Send(parent, &reply)
}

// consider makes a peer outside the tree a relay wherever its utility beats the parent's and the other relays'.
func (r *relaying) consider(peer schemes.NodeID, m *model.Rates) {
	toRelay := r.link(peer)
	for _, c := range r.children {
		i, known := slices.BinarySearch(m.Children, c.node)
		if !known || !r.eligible(c, peer) || slices.Contains(m.Caches, c.of.Item) {
			continue
		}
		utility := r.prospect(c).Relayed(toRelay, model.Link{Meeting: m.Meeting[i], Parting: m.Parting[i]})
		if utility <= c.delivery.best {
			continue
		}
		r.selectRelay(c, peer, utility)
	}
}

func (r *relaying) selectRelay(c *child, peer schemes.NodeID, utility float64) {
	d := c.delivery
	d.best = utility
	d.failure = float64(d.failure * max(0, 1-utility)) // equation 6
	d.recruiting = r.params.KeepSelecting || 1-d.failure < r.params.TargetUtility
	r.node.Report(check.Selected{Relay: peer, Child: c.node, Update: d.update, Utility: utility})
	relay := &carrier{node: peer}
	d.carriers = append(d.carriers, relay)
	r.send(c, relay)
}
