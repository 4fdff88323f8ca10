package refresh

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
)

// subscription is a node's state for an item that it wants or is the source of.
type subscription struct {
	schemes.Feed
	// copy is the newest that the node has had, and may have expired.
	copy   schemes.Data
	held   bool
	expiry schemes.Timer
	place
}

func (s *subscription) version() schemes.Version {
	_, v := s.copy.Part.Versions()
	return v
}

// updateKey names the update from an earlier version to the copy's.
func (s *subscription) updateKey(from schemes.Version) schemes.Key {
	return schemes.Key{Item: s.Item, Part: schemes.UpdatePart(from, s.version())}
}

// update makes that update.
func (s *subscription) update(from schemes.Version, expires schemes.Time) schemes.Data {
	return schemes.Data{Key: s.updateKey(from), Size: s.UpdateSize, Created: s.copy.Created, Expires: expires}
}

// fits reports whether an update was made for the copy's version. The subscription may be nil.
func (s *subscription) fits(update schemes.Key) bool {
	from, _ := update.Part.Versions()
	return s != nil && s.held && from == s.version()
}

// subscription returns nil for an item that is nothing to the node.
func (m *member) subscription(item schemes.ItemID) *subscription {
	for _, s := range m.subscriptions {
		if s.Item == item {
			return s
		}
	}
	return nil
}

func (m *member) subscribe(feed schemes.Feed) *subscription {
	s := m.subscription(feed.Item)
	if s == nil {
		s = &subscription{Feed: feed}
		m.subscriptions = append(m.subscriptions, s)
	}
	return s
}

// recoverCopy finds a copy that has survived a crash. Its place in the tree has not.
func (m *member) recoverCopy(s *subscription) {
	for d := range m.store.All(schemes.Cache) {
		if d.Item == s.Item {
			s.copy, s.held = d, true
			m.wakeAtExpiry(s)
		}
	}
}

// keep caches, for a whole lifetime, the version that a copy or an update leads to.
func (m *member) keep(s *subscription, d schemes.Data) {
	if s.held {
		m.store.Evict(s.copy.Key)
		s.expiry.Stop()
	}
	_, version := d.Part.Versions()
	key := schemes.Key{Item: s.Item, Part: schemes.CopyPart(version)}
	s.copy = schemes.Data{Key: key, Size: s.Size, Created: d.Created, Expires: m.node.Now().Add(s.Lifetime)}
	s.held = true
	m.store.Cache(s.copy)
	m.wakeAtExpiry(s)
}

// apply refreshes a copy with an update that fits it.
func (m *member) apply(s *subscription, update schemes.Data) {
	m.keep(s, update)
	m.node.Report(check.Refreshed{Update: update.Key})
}

// canMake reports whether the node has the version that an update leads to.
func (m *member) canMake(update schemes.Data) bool {
	_, to := update.Part.Versions()
	s := m.subscription(update.Item)
	return s != nil && s.held && s.version() == to
}

// wakeAtExpiry makes the store notice the expiry on time. The timer outlives it only if the clock was set back.
func (m *member) wakeAtExpiry(s *subscription) {
	s.expiry = m.node.After(s.copy.Expires.Sub(m.node.Now()), func() { m.wakeAtExpiry(s) })
}

func (m *member) expired(d schemes.Data) {
	s := m.subscription(d.Item)
	if s != nil && s.held && d.Key == s.copy.Key {
		s.held = false
		s.expiry.Stop()
		m.leave(s)
	}
}

// spare returns the room for carrying. In one budget, the node's own copies come first, so it can be negative.
func (m *member) spare() schemes.Size {
	room := m.store.Free(schemes.Transit)
	if !schemes.OneBudget(m.store) {
		return room
	}
	for _, s := range m.subscriptions {
		if !s.held && s.Item.Source() != m.node.ID() {
			room -= s.Size
		}
	}
	return room
}

func (m *member) stores(k schemes.Key) bool { return m.store.Areas(k) != 0 }

func (m *member) canCarry(d schemes.Data) bool {
	return m.store.CanCarry(d) && (d.Size <= m.spare() || m.stores(d.Key))
}
