package refresh

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// flood is the active baseline: every node carries each update from one version to the next (section 5).
type flood struct {
	member
	params floodParams
	// updates is what the node can send, oldest first. A source's newest is there even with no room to store it.
	updates []schemes.Data
}

func newFlood(node schemes.Node, p floodParams) schemes.Scheme {
	f := &flood{params: p}
	f.init(node, f)
	f.audit(true, false, f.wrongFlood)
	handler := transfer.Handler{Wanted: f.wanted, Arrived: f.arrived}
	f.courier.Handle(toApply, handler)
	f.courier.Handle(toCarry, handler)
	f.store.OnExpiry(func(d schemes.Data) { f.forget(d.Key) })
	return f
}

// stepTo returns the key of the update that leads to a version from the one before.
func stepTo(item schemes.ItemID, v schemes.Version) schemes.Key {
	return schemes.Key{Item: item, Part: schemes.UpdatePart(v-1, v)}
}

func (f *flood) find(k schemes.Key) int {
	for i := range f.updates {
		if f.updates[i].Key == k {
			return i
		}
	}
	return -1
}

func (f *flood) forget(k schemes.Key) {
	if i := f.find(k); i >= 0 {
		f.updates = slices.Delete(f.updates, i, i+1)
	}
}

func (f *flood) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *summary:
		f.pull(from, m)
	case *pull:
		f.offer(from, m.Needed, toApply)
		f.offer(from, m.Spare, toCarry)
	default:
		f.member.Receive(from, m, data)
	}
}

func summarise(updates ...schemes.Data) *summary {
	m := &summary{make([]schemes.ItemID, len(updates)), make([]schemes.Version, len(updates))}
	for i, d := range updates {
		m.Items[i] = d.Item
		_, m.Versions[i] = d.Part.Versions()
	}
	return m
}

func (f *flood) greet(peer schemes.NodeID) {
	if len(f.updates) > 0 {
		f.node.Send(peer, summarise(f.updates...))
	}
}

// pull asks for what the node lacks: for its own copies in the order of their versions, and the rest newest first.
func (f *flood) pull(from schemes.NodeID, m *summary) {
	var request pull
	for i, item := range m.Items {
		switch k, s := stepTo(item, m.Versions[i]), f.subscription(item); {
		case f.find(k) >= 0 || item.Source() == f.node.ID():
		case s != nil && s.held && m.Versions[i] > s.version():
			request.Needed = append(request.Needed, k)
		default:
			request.Spare = append(request.Spare, k)
		}
	}
	slices.Reverse(request.Spare)
	if len(request.Needed)+len(request.Spare) > 0 {
		f.node.Send(from, &request)
	}
}

func (f *flood) offer(to schemes.NodeID, keys []schemes.Key, purpose transfer.Purpose) {
	for _, k := range keys {
		i := f.find(k)
		if i < 0 {
			continue
		}
		if p := (transfer.Parcel{Purpose: purpose, Data: f.updates[i], Target: schemes.Nobody}); f.store.Areas(k) != 0 {
			f.courier.Advertise(to, p)
		} else {
			f.courier.Give(to, p, func(transfer.Outcome) {}) // only a gift can be made on demand
		}
	}
}

func (f *flood) changed(s *subscription) {
	if s.term != sourceTerm {
		f.catchUp(s)
		return
	}
	if s.version() == 1 {
		return
	}
	if earlier := stepTo(s.Item, s.version()-1); f.store.Areas(earlier) == 0 {
		f.forget(earlier)
	}
	ttl := cmp.Or(f.params.TTL, s.Lifetime+3*s.UpdateInterval)
	if update := s.update(s.version()-1, s.copy.Created.Add(ttl)); update.Expires > f.node.Now() {
		f.carry(update)
		f.spread(update, schemes.Nobody)
	}
}

// catchUp applies the carried updates that follow on from the copy's version.
func (f *flood) catchUp(s *subscription) {
	for s.held {
		next, carried := f.store.Get(stepTo(s.Item, s.version()+1))
		if !carried {
			return
		}
		f.apply(s, next)
	}
}

// displaced returns how many of the oldest updates must go to make room for a newer one, and whether that is enough.
func (f *flood) displaced(d schemes.Data) (count int, fits bool) {
	if f.store.Areas(d.Key) == 0 && f.canCarry(d) {
		return 0, true
	}
	room := f.spare()
	for ; room < d.Size && count < len(f.updates) && f.updates[count].Created < d.Created; count++ {
		if old := f.updates[count]; f.store.Areas(old.Key) != 0 {
			room += old.Size
		}
	}
	return count, room >= d.Size
}

func (f *flood) shed() {
	f.updates = slices.DeleteFunc(f.updates, func(d schemes.Data) bool {
		goes := f.spare() < 0 && f.store.Areas(d.Key) != 0
		if goes {
			f.store.Release(d.Key)
		}
		return goes
	})
}

func (f *flood) carry(d schemes.Data) bool {
	count, fits := f.displaced(d)
	if fits {
		for _, old := range f.updates[:count] {
			f.store.Release(old.Key)
		}
		f.updates = slices.Delete(f.updates, 0, count)
		f.store.Carry(d)
	}
	return fits
}

func (f *flood) spread(d schemes.Data, giver schemes.NodeID) {
	i, _ := slices.BinarySearchFunc(f.updates, d, func(a, b schemes.Data) int {
		return cmp.Or(cmp.Compare(a.Created, b.Created), cmp.Compare(a.Part, b.Part))
	})
	f.updates = slices.Insert(f.updates, i, d)
	news := summarise(d)
	for _, peer := range f.node.Peers() {
		if peer != giver {
			f.node.Send(peer, news)
		}
	}
	schemes.Tell(f.node, spreading{})
	for i := range f.greeted {
		f.greeted[i].reminders = 0 // the news may be lost too, so the repeats start again
	}
}

func (f *flood) wanted(_ schemes.NodeID, p *transfer.Parcel) bool {
	_, fits := f.displaced(p.Data)
	return f.find(p.Data.Key) < 0 && (fits || f.subscription(p.Data.Item).fits(p.Data.Key))
}

func (f *flood) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !f.wanted(from, p) {
		return false
	}
	if s := f.subscription(p.Data.Item); s.fits(p.Data.Key) {
		f.apply(s, p.Data)
		f.announce(s)
	}
	if f.carry(p.Data) {
		f.spread(p.Data, from)
	}
	return true
}
