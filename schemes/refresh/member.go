package refresh

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// regreet is the period of the reminders. A contact's greeting may have been
// lost, so it is repeated at the contact's second, fourth, eighth reminder, and so on.
const regreet = 30 * time.Minute

// member is what all four schemes share: getting a copy, serving it, and letting it expire (section 3).
type member struct {
	schemes.Base
	node    schemes.Node
	store   schemes.Store
	courier *transfer.Courier
	updater updater

	subscriptions []*subscription
	// These three hold entries for open contacts only.
	seekers  []seeker
	invites  []invitation
	greeted  []greeting
	reminder schemes.Timer
}

// updater is how a scheme brings updates to the copies.
type updater interface {
	// shed drops what the node carries for others, oldest first, while its own copies lack room.
	shed()
	// greet says what there is to say to a peer. It may be repeated.
	greet(peer schemes.NodeID)
	// changed is called when a copy, or its place in the tree, has come, changed or gone.
	changed(s *subscription)
}

// subscription is a node's state for an item that it wants or is the source of.
type subscription struct {
	schemes.Feed
	// copy is the newest that the node has had, and may have expired.
	copy   schemes.Data
	held   bool
	expiry schemes.Timer

	// term is 0 outside the tree. Lineage runs from the source to this node.
	term, parentTerm term
	lineage          []schemes.NodeID
}

func (s *subscription) version() schemes.Version {
	_, v := s.copy.Part.Versions()
	return v
}

func (s *subscription) parent() schemes.NodeID {
	if len(s.lineage) < 2 {
		return schemes.Nobody
	}
	return s.lineage[len(s.lineage)-2]
}

// update returns the update from an earlier version to the copy's.
func (s *subscription) update(from schemes.Version, expires schemes.Time) schemes.Data {
	key := schemes.Key{Item: s.Item, Part: schemes.UpdatePart(from, s.version())}
	return schemes.Data{Key: key, Size: s.UpdateSize, Created: s.copy.Created, Expires: expires}
}

// fits reports whether an update was made for the copy's version.
func (s *subscription) fits(update schemes.Key) bool {
	from, _ := update.Part.Versions()
	return s != nil && s.held && from == s.version()
}

type seeker struct {
	peer schemes.NodeID
	seek
}

type invitation struct {
	peer schemes.NodeID
	invite
}

type greeting struct {
	peer      schemes.NodeID
	reminders uint
}

func (m *member) init(node schemes.Node, u updater) {
	m.node, m.store, m.courier, m.updater = node, node.Store(), transfer.NewCourier(node), u
	m.courier.Handle(firstCopy, transfer.Handler{Wanted: m.wantsCopy, Arrived: m.copyArrived})
	m.courier.Derives = func(update schemes.Data) bool {
		_, to := update.Part.Versions()
		s := m.subscription(update.Item)
		return s != nil && s.held && s.version() == to
	}
	m.store.OnExpiry(m.expired)
}

func (m *member) subscription(item schemes.ItemID) *subscription {
	for _, s := range m.subscriptions {
		if s.Item == item {
			return s
		}
	}
	return nil
}

func (m *member) inContact(peer schemes.NodeID) bool { return slices.Contains(m.node.Peers(), peer) }

func (m *member) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Subscribed:
		s := m.subscribe(e.Feed)
		for d := range m.store.All(schemes.Cache) {
			if d.Item == s.Item { // it survived a crash, but its place in the tree did not
				s.copy, s.held = d, true
				m.wakeAtExpiry(s)
			}
		}
		m.updater.shed()
		m.node.Report(seeking{Item: s.Item, roomy: m.hasRoomForAll()})
		m.seekAll(s)
	case schemes.Revised:
		s := m.subscribe(e.Feed)
		if s.held && s.copy.Key != e.Data.Key {
			m.store.Disown(s.copy.Key)
		}
		s.copy, s.held, s.term, s.lineage = e.Data, true, sourceTerm, []schemes.NodeID{m.node.ID()}
		m.announce(s)
	}
}

func (m *member) subscribe(feed schemes.Feed) *subscription {
	s := m.subscription(feed.Item)
	if s == nil {
		s = &subscription{Feed: feed}
		m.subscriptions = append(m.subscriptions, s)
	}
	return s
}

// hasRoomForAll reports whether the cache can hold a copy of every item subscribed to.
func (m *member) hasRoomForAll() bool {
	room := m.store.Capacity(schemes.Cache)
	if schemes.OneBudget(m.store) {
		room = m.store.Capacity(schemes.Transit) // what is carried gives way
	}
	for _, s := range m.subscriptions {
		if s.Item.Source() != m.node.ID() {
			room -= s.Size
		}
	}
	return room >= 0
}

// spare returns the room for carrying. In one budget, the node's own copies come first, so it can be negative.
func (m *member) spare() schemes.Size {
	room := m.store.Free(schemes.Transit)
	for _, s := range m.subscriptions {
		if !s.held && s.Item.Source() != m.node.ID() && schemes.OneBudget(m.store) {
			room -= s.Size
		}
	}
	return room
}

func (m *member) canCarry(d schemes.Data) bool {
	return m.store.CanCarry(d) && (d.Size <= m.spare() || m.store.Areas(d.Key) != 0)
}

func (m *member) ContactStart(peer schemes.NodeID) {
	m.greeted = append(m.greeted, greeting{peer: peer})
	if m.reminder == nil {
		m.reminder = m.node.After(regreet, m.remind)
	}
	m.greet(peer)
}

func (m *member) greet(peer schemes.NodeID) {
	for _, s := range m.subscriptions {
		m.seek(s, peer)
	}
	m.updater.greet(peer)
}

func (m *member) remind() {
	m.reminder = m.node.After(regreet, m.remind)
	for i := range m.greeted {
		g := &m.greeted[i]
		g.reminders++
		if g.reminders > 1 && bits.OnesCount(g.reminders) == 1 {
			schemes.Tell(m.node, repeating{g.peer})
			m.greet(g.peer)
		}
	}
}

func (m *member) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	m.seekers = slices.DeleteFunc(m.seekers, func(s seeker) bool { return s.peer == peer })
	m.invites = slices.DeleteFunc(m.invites, func(i invitation) bool { return i.peer == peer })
	m.greeted = slices.DeleteFunc(m.greeted, func(g greeting) bool { return g.peer == peer })
	if len(m.greeted) == 0 {
		m.reminder.Stop()
		m.reminder = nil
	}
	m.courier.ContactEnd(peer)
}

func (m *member) Receive(from schemes.NodeID, message schemes.Message, data *schemes.Data) {
	switch message := message.(type) {
	case *seek:
		m.sought(seeker{from, *message})
	case *invite:
		m.invited(invitation{from, *message})
	default:
		m.courier.Receive(from, message, data)
	}
}

func (m *member) seek(s *subscription, peer schemes.NodeID) {
	if s.term == 0 && (s.held || s.Size <= m.store.Free(schemes.Cache)) {
		m.node.Send(peer, &seek{Item: s.Item, Least: s.version(), Holds: s.held})
	}
}

func (m *member) seekAll(s *subscription) {
	for _, peer := range m.node.Peers() {
		m.seek(s, peer)
	}
}

// sought remembers a seeker for the rest of the contact, in which this node may yet get a copy.
func (m *member) sought(k seeker) {
	m.seekers = slices.DeleteFunc(m.seekers, func(old seeker) bool { return old.peer == k.peer && old.Item == k.Item })
	m.seekers = append(m.seekers, k)
	m.invite(m.subscription(k.Item), k)
}

// admits keeps a node from joining under its own descendant, which would pass a stale copy round for ever.
func (s *subscription) admits(k seeker) bool {
	return s != nil && s.Item == k.Item && s.term != 0 && s.version() >= k.Least && !slices.Contains(s.lineage, k.peer)
}

func (m *member) invite(s *subscription, k seeker) {
	if !s.admits(k) {
		return
	}
	m.node.Send(k.peer, &invite{Item: s.Item, Version: s.version(), Term: s.term, Lineage: s.lineage})
	if !k.Holds {
		m.courier.Advertise(k.peer, transfer.Parcel{Purpose: firstCopy, Data: s.copy, Target: k.peer, Group: int32(s.term)})
	}
}

func (m *member) invited(i invitation) {
	switch s := m.subscription(i.Item); {
	case s == nil || s.term != 0 || i.Version < s.version():
	case s.held:
		m.join(s, i)
	default:
		m.invites = slices.DeleteFunc(m.invites, func(old invitation) bool { return old.peer == i.peer && old.Item == i.Item })
		m.invites = append(m.invites, i)
	}
}

// invitation returns the place of the invitation that a copy belongs to, or -1.
func (m *member) invitation(from schemes.NodeID, p *transfer.Parcel) int {
	return slices.IndexFunc(m.invites, func(i invitation) bool {
		return i.peer == from && i.Item == p.Data.Item && i.Term == term(p.Group)
	})
}

func (m *member) wantsCopy(from schemes.NodeID, p *transfer.Parcel) bool {
	s := m.subscription(p.Data.Item)
	_, version := p.Data.Part.Versions()
	return s != nil && !s.held && version >= s.version() && p.Data.Size <= m.store.Free(schemes.Cache) && m.invitation(from, p) >= 0
}

func (m *member) copyArrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !m.wantsCopy(from, p) {
		return false
	}
	s := m.subscription(p.Data.Item)
	m.keep(s, p.Data)
	m.join(s, m.invites[m.invitation(from, p)])
	return true
}

func (m *member) join(s *subscription, i invitation) {
	s.term = sourceTerm + 1 + term(m.node.Rand().Int32N(math.MaxInt32-int32(sourceTerm)))
	s.parentTerm, s.lineage = i.Term, append(slices.Clone(i.Lineage), m.node.ID())
	m.node.Report(joined{Item: s.Item, Parent: i.peer, term: s.term, parentTerm: i.Term})
	m.announce(s)
}

// keep caches, for a whole lifetime, the version that a copy or an update leads to.
func (m *member) keep(s *subscription, d schemes.Data) {
	if s.held {
		m.store.Evict(s.copy.Key)
		s.expiry.Stop()
	}
	_, version := d.Part.Versions()
	key := schemes.Key{Item: s.Item, Part: schemes.CopyPart(version)}
	s.copy, s.held = schemes.Data{Key: key, Size: s.Size, Created: d.Created, Expires: m.node.Now().Add(s.Lifetime)}, true
	m.store.Cache(s.copy)
	m.wakeAtExpiry(s)
}

// apply refreshes a copy with an update that fits it.
func (m *member) apply(s *subscription, update schemes.Data) {
	m.keep(s, update)
	m.node.Report(refreshed{Update: update.Key})
}

func (m *member) announce(s *subscription) {
	m.updater.changed(s)
	m.inviteSeekers(s)
}

func (m *member) inviteSeekers(s *subscription) {
	for _, k := range m.seekers {
		m.invite(s, k)
	}
}

// wakeAtExpiry makes the store notice the expiry on time. The timer outlives it only if the clock was set back.
func (m *member) wakeAtExpiry(s *subscription) {
	s.expiry = m.node.After(s.copy.Expires.Sub(m.node.Now()), func() { m.wakeAtExpiry(s) })
}

func (m *member) expired(d schemes.Data) {
	if s := m.subscription(d.Item); s != nil && s.held && d.Key == s.copy.Key {
		s.held = false
		s.expiry.Stop()
		m.leave(s)
	}
}

// leave ends the node's stay in the tree, and with it the ties to its parent and children.
func (m *member) leave(s *subscription) {
	if s.term != 0 {
		m.node.Report(left{Item: s.Item})
	}
	s.term, s.parentTerm, s.lineage = 0, 0, nil
	m.updater.changed(s)
	m.seekAll(s)
}
