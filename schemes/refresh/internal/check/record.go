package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// node is a witness's record of one instance of the scheme.
type node struct {
	id schemes.NodeID
	Started
	// peers has its times by the node's clock.
	peers  witness.Peers[notes]
	places []*place
	// cached holds the copies in the cache, and carried the updates in the transit area.
	cached, carried []schemes.Data
	// arrival is the parcel that the node is being handed, or nil.
	arrival *arrival

	wards   []*ward
	errands []*errand
	contactTotals
	floodRecord
}

type peer = witness.Peer[notes]

// notes is what a witness keeps about a node's peer.
type notes struct {
	contact
	tally
}

// contact is the part of the notes that ends with the contact.
type contact struct {
	// seeks holds the peer's last for each item, and invites its last of use to the node.
	seeks   []model.Seek
	invites []model.Invite
	rhythm  rhythm
}

// place is a node's relation to one item's tree.
type place struct {
	schemes.Feed
	// copy is the newest that the node has had.
	copy schemes.Data
	held bool
	// lapses is when the node is to notice that its copy has expired, or 0 if its clock has jumped ahead. Lead is how far that clock is ahead.
	lapses schemes.Time
	lead   time.Duration
	// stay is zero outside the tree, and invited is the one that the node is to begin now, but for its term.
	stay, invited position
	// lastTerm is that of the node's latest stay.
	lastTerm model.Term
}

// position is where a node stands in a tree. Above runs from the source to the parent.
type position struct {
	term, parentTerm model.Term
	above            []schemes.NodeID
}

func (p *position) parent() schemes.NodeID {
	if len(p.above) == 0 {
		return schemes.Nobody
	}
	return p.above[len(p.above)-1]
}

func (p *place) inTree() bool { return p.stay.term != 0 }

func (p *place) version() schemes.Version {
	_, v := p.copy.Part.Versions()
	return v
}

// fits reports whether an update leads on from the copy. The place may be nil.
func (p *place) fits(update schemes.Key) bool {
	from, _ := update.Part.Versions()
	return p != nil && p.held && from == p.version()
}

// admits returns the peer's seek for the item, if it has made one that the node can grant.
func (p *place) admits(seeker *peer) (seek model.Seek, ok bool) {
	if !p.inTree() || slices.Contains(p.stay.above, seeker.ID) {
		return seek, false
	}
	for _, seek := range seeker.Notes.seeks {
		if seek.Item == p.Item {
			return seek, seek.Least <= p.version()
		}
	}
	return seek, false
}

// place returns nil for an item that is nothing to the node.
func (n *node) place(item schemes.ItemID) *place {
	for _, p := range n.places {
		if p.Item == item {
			return p
		}
	}
	return nil
}

func (n *node) subscribe(feed schemes.Feed) *place {
	p := n.place(feed.Item)
	if p == nil {
		p = &place{Feed: feed}
		n.places = append(n.places, p)
	}
	return p
}

func (n *node) carries(k schemes.Key) bool {
	return slices.ContainsFunc(n.carried, func(d schemes.Data) bool { return d.Key == k })
}

func sizeOf(list []schemes.Data) (sum schemes.Size) {
	for i := range list {
		sum += list[i].Size
	}
	return sum
}

// cacheRoom returns the room for another copy. Unlike [schemes.Audit.Room], it has partly received data give way.
func (n *node) cacheRoom() schemes.Size {
	if n.OneBudget {
		return n.Cache - sizeOf(n.cached) - sizeOf(n.carried)
	}
	return n.Cache - sizeOf(n.cached)
}

// spareRoom returns the room for another update. In one budget the copies that the node lacks come first.
func (n *node) spareRoom() schemes.Size {
	if !n.OneBudget {
		return n.Transit - sizeOf(n.carried)
	}
	room := n.cacheRoom()
	for _, p := range n.places {
		if !p.held {
			room -= p.Size
		}
	}
	return room
}
