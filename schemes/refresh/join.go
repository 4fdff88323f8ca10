package refresh

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// A subscriber outside the tree joins under the first peer whose copy arrives (section 3):
//
//	subscriber  seek  →
//	            ← invite, and a copy unless the subscriber holds one

// place is where a node stands in an item's tree. The zero value is outside it.
type place struct {
	term, parentTerm model.Term
	// lineage runs from the source to this node.
	lineage []schemes.NodeID
}

func (p *place) inTree() bool { return p.term != 0 }

func (p *place) parent() schemes.NodeID {
	if len(p.lineage) < 2 {
		return schemes.Nobody
	}
	return p.lineage[len(p.lineage)-2]
}

type seeker struct {
	peer schemes.NodeID
	model.Seek
}

type invitation struct {
	peer schemes.NodeID
	model.Invite
}

func (m *member) seek(s *subscription, peer schemes.NodeID) {
	if s.inTree() {
		return
	}
	if s.held || s.Size <= m.store.Free(schemes.Cache) {
		m.node.Send(peer, &model.Seek{Item: s.Item, Least: s.version(), Holds: s.held})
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
	if s := m.subscription(k.Item); s != nil {
		m.invite(s, k)
	}
}

// admits keeps a node from joining under its own descendant, which would pass a stale copy round for ever.
func (s *subscription) admits(k seeker) bool {
	if s.Item != k.Item || !s.inTree() {
		return false
	}
	return s.version() >= k.Least && !slices.Contains(s.lineage, k.peer)
}

func (m *member) invite(s *subscription, k seeker) {
	if !s.admits(k) {
		return
	}
	m.node.Send(k.peer, &model.Invite{Item: s.Item, Version: s.version(), Term: s.term, Lineage: s.lineage})
	if !k.Holds {
		m.courier.Advertise(k.peer, transfer.Parcel{Purpose: model.FirstCopy, Data: s.copy, Target: k.peer, Group: int32(s.term)})
	}
}

func (m *member) inviteSeekers(s *subscription) {
	for _, k := range m.seekers {
		m.invite(s, k)
	}
}

// invited joins at once with a copy that the node has, and else keeps the invitation until the peer's copy comes.
func (m *member) invited(i invitation) {
	s := m.subscription(i.Item)
	if s == nil || s.inTree() || i.Version < s.version() {
		return
	}
	if s.held {
		m.join(s, i)
		return
	}
	m.invitations = slices.DeleteFunc(m.invitations, func(old invitation) bool { return old.peer == i.peer && old.Item == i.Item })
	m.invitations = append(m.invitations, i)
}

// invitationFor returns the invitation that a copy belongs to, or nil.
func (m *member) invitationFor(from schemes.NodeID, p *transfer.Parcel) *invitation {
	for at, i := range m.invitations {
		if i.peer == from && i.Item == p.Data.Item && i.Term == model.Term(p.Group) {
			return &m.invitations[at]
		}
	}
	return nil
}

func (m *member) wantsCopy(from schemes.NodeID, p *transfer.Parcel) bool {
	s := m.subscription(p.Data.Item)
	if s == nil || s.held || m.invitationFor(from, p) == nil {
		return false
	}
	_, version := p.Data.Part.Versions()
	return version >= s.version() && p.Data.Size <= m.store.Free(schemes.Cache)
}

func (m *member) copyArrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !m.wantsCopy(from, p) {
		return false
	}
	s := m.subscription(p.Data.Item)
	m.keep(s, p.Data)
	m.join(s, *m.invitationFor(from, p))
	return true
}

func (m *member) join(s *subscription, i invitation) {
	term := model.SourceTerm + 1 + model.Term(m.node.Rand().Int32N(math.MaxInt32-int32(model.SourceTerm)))
	s.place = place{term: term, parentTerm: i.Term, lineage: append(slices.Clone(i.Lineage), m.node.ID())}
	m.node.Report(check.NewJoined(s.Item, i.peer, s.term, s.parentTerm))
	m.announce(s)
}

// leave ends the node's stay in the tree, and with it the ties to its parent and children.
func (m *member) leave(s *subscription) {
	if s.inTree() {
		m.node.Report(check.Left{Item: s.Item})
	}
	s.place = place{}
	m.updater.changed(s)
	m.seekAll(s)
}
