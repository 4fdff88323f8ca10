package refresh

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// audit has an audited run check the node. Reattach is the tree's key; wrong tests the updater's own state.
func (m *member) audit(floods, reattach bool, wrong func() string) {
	if !schemes.Audited(m.node) {
		return
	}
	schemes.Follow(m.node, schemes.Rules{
		Name: "refresh", Watch: []schemes.Message{&seek{}, &invite{}, &standing{}, &gone{}, &probe{}, &rates{}, &summary{}, &pull{}},
		New: func(a schemes.Audit) schemes.Witness { return newWitness(a, floods, reattach) },
	})
	schemes.Always(m.node, "refresh/state", m.wrongState)
	schemes.Always(m.node, "refresh/state", wrong)
}

// witness checks that nodes say what their place in the tree obliges them to.
type witness struct {
	schemes.BaseWitness
	audit            schemes.Audit
	floods, reattach bool
	nodes            []conduct

	seeks, invites, gives, stands, disowns, leaves, makes, repeats schemes.Duty
	truthful, relays, punctual                                     schemes.Check
	doubles, joins                                                 schemes.Duty
	spaced                                                         schemes.Check
	orphaned                                                       func()
	floodRules
	childRules
	relayRules
}

// conduct is the witness's record of one instance of the scheme.
type conduct struct {
	// fresh holds those of the peers whose contact has begun at this instant.
	peers, fresh []schemes.NodeID
	places       []*place
	// carried holds the updates in the transit area.
	carried []schemes.Data
	// giver is the peer whose parcel the node is being handed.
	giver schemes.NodeID
	// taking is whether it is being handed one.
	taking  bool
	rhythms map[schemes.NodeID]rhythm
	// listed is the last summary that has come.
	listed *summary
	wards  []*ward
	relayRecord
}

// place is a node's relation to one item's tree.
type place struct {
	schemes.Feed
	// version is the newest that the node has had.
	version schemes.Version
	held    bool
	// issued is when that version was made.
	issued schemes.Time
	// lapses is when the node is to notice that its copy has expired, or 0 if its clock has jumped ahead. Lead is how far that clock is ahead.
	lapses schemes.Time
	lead   time.Duration
	// term is 0 outside the tree. Above runs from the source to the parent.
	term, parentTerm term
	above            []schemes.NodeID
	// offers holds the lineage of each peer's last invitation, and seekers the peers in contact that have asked for a place.
	offers  map[invitedBy][]schemes.NodeID
	seekers []seeker
	// unrepeated holds the peers that are owed a repeat.
	unrepeated []schemes.NodeID
	// made holds the last update made for each child, with the best utility so far.
	made map[schemes.NodeID]due
}

type invitedBy struct {
	peer schemes.NodeID
	term term
}

func newWitness(a schemes.Audit, floods, reattach bool) schemes.Witness {
	w := &witness{
		audit: a, floods: floods, reattach: reattach, nodes: make([]conduct, a.Setup().Nodes),
		seeks: a.Duty("refresh/seeks", "ask for a place in the tree"), leaves: a.Duty("refresh/seeks", "leave the tree"),
		invites: a.Duty("refresh/invites", "invite a node that seeks a place"), gives: a.Duty("refresh/invites", "offer a copy to a node that it invites"),
		repeats: a.Duty("refresh/repeats", "repeat what it said at the start of a contact"), truthful: a.Check("refresh/truthful"),
		doubles: a.Duty("refresh/repeats", "repeat itself at doubling intervals"), spaced: a.Check("refresh/repeats"),
		joins: a.Duty("refresh/seeks", "join with the copy that it has"), punctual: a.Check("refresh/seeks"),
	}
	if floods {
		w.floodRules = newFloodRules(a)
		return w
	}
	w.stands, w.disowns = a.Duty("refresh/standing", "tell its parent its version"), a.Duty("refresh/standing", "tell a child that their tie is broken")
	w.makes, w.relays = a.Duty("refresh/standing", "make the update that a child needs"), a.Check("refresh/better-relay")
	w.orphaned, w.childRules = a.Rarity("refresh/parent-has-left"), newChildRules(a)
	return w
}

func (c *conduct) place(item schemes.ItemID) *place {
	for _, p := range c.places {
		if p.Item == item {
			return p
		}
	}
	return nil
}

func (p *place) parent() schemes.NodeID {
	if len(p.above) == 0 {
		return schemes.Nobody
	}
	return p.above[len(p.above)-1]
}

func owed(node, peer schemes.NodeID, item schemes.ItemID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(item)}
}

// greet makes due what a node has to tell a peer about an item.
func (w *witness) greet(node, peer schemes.NodeID, p *place) (due bool) {
	switch {
	case p.term == 0 && (p.held || p.Size <= w.audit.Room(node)):
		w.seeks.Owe(owed(node, peer, p.Item), 0)
	case p.parent() == peer && !w.floods:
		w.stands.Owe(owed(node, peer, p.Item), 0)
	default:
		return false
	}
	return true
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	c.peers, c.fresh = append(c.peers, peer), append(c.fresh, peer)
	w.beginRhythm(node, peer)
	for _, p := range c.places {
		// Room may go meanwhile, so only a node with a copy is sure to have something to repeat.
		if w.greet(node, peer, p) && (p.held || w.audit.Room(node) >= units.Unlimited/2) {
			w.repeats.Owe(owed(node, peer, p.Item), 2*regreet)
			p.unrepeated = append(p.unrepeated, peer)
		}
	}
	w.greetRelay(node, peer)
	if w.rated != nil {
		w.metCandidate(node, c, peer)
	}
	if w.floods && slices.ContainsFunc(c.carried, func(d schemes.Data) bool { return w.audit.Live(node, d.Expires) }) {
		w.summarises.Owe(owed(node, peer, 0), 0)
	}
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	c := &w.nodes[node]
	c.peers = lists.Without(c.peers, peer)
	c.joining = slices.DeleteFunc(c.joining, func(k seeker) bool { return k.peer == peer })
	if w.rated != nil {
		c.contacts.end(peer, w.audit.Clock(node))
	}
	for _, p := range c.places {
		p.seekers = slices.DeleteFunc(p.seekers, func(k seeker) bool { return k.peer == peer })
		p.unrepeated = lists.Without(p.unrepeated, peer)
	}
}

func (w *witness) Crashed(node schemes.NodeID) { w.nodes[node] = conduct{} }

func (w *witness) Issued(node schemes.NodeID, e schemes.Event) {
	c := &w.nodes[node]
	subscribe := func(feed schemes.Feed) *place {
		p := c.place(feed.Item)
		if p == nil {
			p = &place{}
			c.places = append(c.places, p)
		}
		p.Feed = feed
		return p
	}
	switch e := e.(type) {
	case schemes.Subscribed:
		p := subscribe(e.Feed)
		for _, peer := range c.peers {
			w.greet(node, peer, p)
		}
	case schemes.Revised:
		p := subscribe(e.Feed)
		_, p.version = e.Data.Part.Versions()
		p.issued = e.Data.Created
		p.term, p.held = sourceTerm, true
		if w.floods {
			w.restartRepeats(node, c)
		}
		w.oweInvitations(node, p)
	}
}

func (w *witness) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	c := &w.nodes[node]
	from, to := d.Part.Versions()
	if from != 0 {
		c.carried = slices.DeleteFunc(c.carried, func(old schemes.Data) bool { return old.Key == d.Key })
		if after != 0 {
			c.carried = append(c.carried, d)
			if w.floods && before == 0 {
				w.carriedAnew(node, c)
			}
		} else if w.floods {
			w.droppedUpdate(node, c, d)
		}
		return
	}
	if (before^after)&schemes.Cache == 0 || !w.audit.Running(node) {
		return
	}
	p := c.place(d.Item)
	if p == nil { // it has outlived a crash, and the subscription is about to be repeated
		p = &place{Feed: schemes.Feed{Item: d.Item}}
		c.places = append(c.places, p)
	}
	w.checkExpiry(node, p)
	p.held, p.lapses = after&schemes.Cache != 0, 0
	if p.held {
		p.version, p.issued, p.lapses = to, d.Created, max(d.Expires, w.audit.Clock(node))
		w.leaves.Met(owed(node, schemes.Nobody, d.Item))
		return
	}
	w.silenced(node, c, p)
	if p.term != 0 {
		w.leaves.Owe(owed(node, schemes.Nobody, d.Item), 0)
	}
}

// checkExpiry checks that a copy has not outlived its time unnoticed, also on a clock that has been set back.
func (w *witness) checkExpiry(node schemes.NodeID, p *place) {
	clock := w.audit.Clock(node)
	lead := clock.Sub(w.audit.Now())
	if lead > p.lead {
		p.lapses = 0
	}
	p.lead = lead
	if p.lapses != 0 && !w.punctual.Holds(clock <= p.lapses) {
		w.punctual.Fail(node, "noticed only after %v that its copy had expired", clock.Sub(p.lapses))
	}
}

func (w *witness) oweInvitations(node schemes.NodeID, p *place) {
	for _, k := range p.seekers {
		w.oweInvitation(node, p, k)
	}
}

func (w *witness) oweInvitation(node schemes.NodeID, p *place, k seeker) {
	if p.term == 0 || p.version < k.Least || slices.Contains(p.above, k.peer) {
		return
	}
	w.invites.Owe(owed(node, k.peer, p.Item), 0)
	if !k.Holds {
		w.gives.Owe(owed(node, k.peer, p.Item), 0)
	}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch c := &w.nodes[node]; f := fact.(type) {
	case joined:
		p := c.place(f.Item)
		above, invited := p.offers[invitedBy{f.Parent, f.parentTerm}]
		if !w.truthful.Holds(invited && p.held && p.term == 0) {
			w.truthful.Fail(node, "joined under %s uninvited, without a copy, or while it had a parent", w.audit.Name(f.Parent))
			return
		}
		p.term, p.parentTerm, p.above, p.made = f.term, f.parentTerm, above, nil
		w.joins.Met(owed(node, schemes.Nobody, f.Item))
		w.moved(node, c, p)
		w.oweInvitations(node, p)
	case left:
		p := c.place(f.Item)
		p.term, p.parentTerm, p.above = 0, 0, nil
		c.disown(f.Item, schemes.Nobody)
		w.leaves.Met(owed(node, schemes.Nobody, f.Item))
		w.moved(node, c, p)
	case refreshed:
		p := c.place(f.Update.Item)
		w.oweInvitations(node, p)
		if !w.floods && c.giver != p.parent() {
			w.stands.Owe(owed(node, p.parent(), p.Item), 0)
		}
	case repeating:
		w.repeating(node, f.peer)
	case spreading:
		for _, peer := range c.peers {
			w.beginRhythm(node, peer)
		}
	case due:
		p := c.place(f.Update.Item)
		if p.made == nil {
			p.made = map[schemes.NodeID]due{}
		}
		p.made[f.Child] = f
		w.makes.Met(owed(node, f.Child, p.Item))
		w.madeUpdate(node, c, f)
	case usesRelays:
		w.beginRelays(node, c, f)
	case selected:
		p := c.place(f.Update.Item)
		if best := p.made[f.Child]; !w.relays.Holds(best.Update == f.Update && f.Utility > best.Utility && f.Relay != f.Child && f.Relay != p.parent()) {
			w.relays.Fail(node, "selected the relay %s, whose utility of %.3g does not beat %.3g", w.audit.Name(f.Relay), f.Utility, best.Utility)
		}
		p.made[f.Child] = due{f.Child, f.Update, f.Utility}
		w.relaySelected(node, c, f)
	case transfer.Offering:
		w.offeredUpdate(node, &f)
		if f.Parcel.Purpose == firstCopy {
			w.gives.Met(owed(node, f.Peer, f.Parcel.Data.Item))
		} else if w.floods {
			w.serves.Met(aboutUpdate(node, f.Peer, f.Parcel.Data.Key))
		}
	case transfer.Settlement:
		w.settledUpdate(node, c, &f)
	case transfer.Arrival:
		c.giver, c.taking = f.Peer, true
	case transfer.Verdict:
		c.taking = false
		w.decided(node, c, f)
	}
}

// silenced frees a node that has lost its copy from repeating itself, since it may lack the room for another.
func (w *witness) silenced(node schemes.NodeID, c *conduct, p *place) {
	p.unrepeated = nil
	for _, peer := range c.peers {
		w.repeats.Met(owed(node, peer, p.Item))
	}
}

// moved makes due what a node has to say of its new place, and no longer what it had to say of the old.
func (w *witness) moved(node schemes.NodeID, c *conduct, p *place) {
	w.silenced(node, c, p)
	for _, peer := range c.peers {
		w.greet(node, peer, p)
	}
}

// decided checks that a node takes the update that fits its copy.
func (w *witness) decided(node schemes.NodeID, c *conduct, v transfer.Verdict) {
	p := c.place(v.Parcel.Data.Item)
	from, _ := v.Parcel.Data.Part.Versions()
	if v.Taken || p == nil || v.Parcel.Purpose != toApply || v.Parcel.Expired(w.audit.Clock(node)) || w.audit.Selfish(node) {
		return
	}
	if fits := p.held && from == p.version && (w.floods || p.term == term(v.Parcel.Group)); !w.truthful.Holds(!fits) {
		w.truthful.Fail(node, "declined %s, which fits its copy", w.audit.KeyName(v.Parcel.Data.Key))
	}
}

// said meets a duty to tell a peer of an item. If the contact has not just begun, it is also the repeat.
func (w *witness) said(duty schemes.Duty, from, to schemes.NodeID, p *place) {
	duty.Met(owed(from, to, p.Item))
	if !slices.Contains(w.nodes[from].fresh, to) {
		w.repeats.Met(owed(from, to, p.Item))
		p.unrepeated = lists.Without(p.unrepeated, to)
	}
}

func (w *witness) Rested(node schemes.NodeID) {
	c := &w.nodes[node]
	c.fresh = c.fresh[:0]
	for _, p := range c.places {
		w.checkExpiry(node, p)
	}
	w.checkChildren(node)
	w.checkSearch(node, c)
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	c, ok := &w.nodes[from], true
	switch m := message.(type) {
	case *seek:
		p := c.place(m.Item)
		w.said(w.seeks, from, to, p)
		ok = p.term == 0 && m.Holds == p.held && m.Least == p.version
	case *invite:
		p := c.place(m.Item)
		w.invites.Met(owed(from, to, m.Item))
		ok = p.term != 0 && m.Term == p.term && m.Version == p.version && slices.Equal(m.Lineage, append(slices.Clip(p.above), from))
	case *standing:
		p := c.place(m.Item)
		w.said(w.stands, from, to, p)
		ok = p.parent() == to && m.Term == p.term && m.ParentTerm == p.parentTerm && m.Version == p.version
	case *gone:
		w.disowns.Met(owed(from, to, m.Item))
		ok = w.reattach && c.place(m.Item).term != m.Term
	case *probe:
		w.probeSent(from, to, m)
	case *rates:
		w.ratesSent(from, to, c, m)
	default:
		w.floodSent(from, to, message)
	}
	if !w.truthful.Holds(ok) {
		w.truthful.Fail(from, "tells %s of a place in the tree or a version that it does not have", w.audit.Name(to))
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch c := &w.nodes[to]; m := message.(type) {
	case *seek:
		c.disown(m.Item, from)
		c.joining = append(slices.DeleteFunc(c.joining, func(old seeker) bool { return old.peer == from && old.Item == m.Item }), seeker{from, *m})
		if p := c.place(m.Item); p != nil {
			k := seeker{from, *m}
			p.seekers = append(slices.DeleteFunc(p.seekers, func(old seeker) bool { return old.peer == from }), k)
			w.oweInvitation(to, p, k)
		}
	case *invite:
		if p := c.place(m.Item); p != nil {
			if p.offers == nil {
				p.offers = map[invitedBy][]schemes.NodeID{}
			}
			p.offers[invitedBy{from, m.Term}] = m.Lineage
			if p.held && p.term == 0 && m.Version >= p.version {
				w.joins.Owe(owed(to, schemes.Nobody, m.Item), 0)
			}
		}
	case *standing:
		w.standingCame(to, from, c.place(m.Item), m)
	case *gone:
		if p := c.place(m.Item); p != nil && p.parent() == from && p.parentTerm == m.Term {
			w.leaves.Owe(owed(to, schemes.Nobody, m.Item), 0)
		}
	case *probe:
		w.probeCame(to, from, c, m)
	case *rates:
		w.ratesCame(to, from, c, m)
	default:
		w.floodCame(to, from, message)
	}
}

func (w *witness) standingCame(node, child schemes.NodeID, p *place, m *standing) {
	if p != nil && p.term == m.ParentTerm {
		w.adopt(node, child, p, m)
	}
	switch {
	case p == nil || p.Size == 0:
	case p.term != m.ParentTerm:
		w.orphaned()
		if w.reattach {
			w.disowns.Owe(owed(node, child, m.Item), 0)
		}
	case m.Version < p.version:
		// An update from a later version shows that the standing was overtaken.
		if from, to := p.made[child].Update.Part.Versions(); to != p.version && max(from, to) <= m.Version {
			w.makes.Owe(owed(node, child, m.Item), 0)
		}
	}
}
