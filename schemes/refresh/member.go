package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// member is what all four schemes share: getting a copy, serving it, and letting it expire (section 3).
type member struct {
	schemes.Base
	node    schemes.Node
	store   schemes.Store
	courier *transfer.Courier
	updater updater
	repeats repeater

	subscriptions []*subscription
	// These two hold entries for open contacts only.
	seekers     []seeker
	invitations []invitation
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

func (m *member) init(node schemes.Node, u updater) {
	*m = member{
		node: node, store: node.Store(), courier: transfer.NewCourier(node), updater: u,
		repeats: repeater{node: node, greet: m.greet},
	}
	m.courier.Handle(model.FirstCopy, transfer.Handler{Wanted: m.wantsCopy, Arrived: m.copyArrived})
	m.courier.Derives = m.canMake
	m.store.OnExpiry(m.expired)
}

func (m *member) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Subscribed:
		s := m.subscribe(e.Feed)
		m.recoverCopy(s)
		m.updater.shed()
		m.node.Report(check.NewSeeking(s.Item, m.roomBesideCopies()))
		m.seekAll(s)
	case schemes.Revised:
		s := m.subscribe(e.Feed)
		if s.held && s.copy.Key != e.Data.Key {
			m.store.Disown(s.copy.Key)
		}
		s.copy, s.held = e.Data, true
		s.place = place{term: model.SourceTerm, lineage: []schemes.NodeID{m.node.ID()}}
		m.announce(s)
	}
}

func (m *member) ContactStart(peer schemes.NodeID) {
	m.repeats.start(peer)
	m.greet(peer)
}

func (m *member) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	m.seekers = slices.DeleteFunc(m.seekers, func(k seeker) bool { return k.peer == peer })
	m.invitations = slices.DeleteFunc(m.invitations, func(i invitation) bool { return i.peer == peer })
	m.repeats.end(peer)
	m.courier.ContactEnd(peer)
}

func (m *member) Receive(from schemes.NodeID, message schemes.Message, data *schemes.Data) {
	switch message := message.(type) {
	case *model.Seek:
		m.sought(seeker{from, *message})
	case *model.Invite:
		m.invited(invitation{from, *message})
	default:
		m.courier.Receive(from, message, data)
	}
}

func (m *member) greet(peer schemes.NodeID) {
	for _, s := range m.subscriptions {
		m.seek(s, peer)
	}
	m.updater.greet(peer)
}

// announce passes on that a subscription has a new place or version.
func (m *member) announce(s *subscription) {
	m.updater.changed(s)
	m.inviteSeekers(s)
}

func (m *member) inContact(peer schemes.NodeID) bool { return slices.Contains(m.node.Peers(), peer) }
