package refresh

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// flood is the active baseline: every node carries each update from one version to the next (section 5).
//
//	carrier  summary  →    of all its updates when a contact starts, and then of each new one
//	         ← pull
//	         updates  →
type flood struct {
	member
	params model.FloodParams
	// updates is what the node can send, oldest first. A source's newest is there even with no room to store it.
	updates []schemes.Data
}

func newFlood(node schemes.Node, p model.FloodParams) schemes.Scheme {
	f := &flood{params: p}
	f.init(node, f)
	handler := transfer.Handler{Wanted: f.wanted, Arrived: f.arrived}
	f.courier.Handle(model.ToApply, handler)
	f.courier.Handle(model.ToCarry, handler)
	f.store.OnExpiry(func(d schemes.Data) { f.forget(d.Key) })
	f.audit(check.FloodRules(p), f.show)
	return f
}

func (f *flood) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Summary:
		f.pull(from, m)
	case *model.Pull:
		f.offer(from, m.Needed, model.ToApply)
		f.offer(from, m.Spare, model.ToCarry)
	default:
		f.member.Receive(from, m, data)
	}
}

func (f *flood) greet(peer schemes.NodeID) {
	if len(f.updates) > 0 {
		f.node.Send(peer, summarise(f.updates...))
	}
}

func summarise(updates ...schemes.Data) *model.Summary {
	m := &model.Summary{Items: make([]schemes.ItemID, len(updates)), Versions: make([]schemes.Version, len(updates))}
	for i, d := range updates {
		m.Items[i] = d.Item
		_, m.Versions[i] = d.Part.Versions()
	}
	return m
}

// pull asks for what the node lacks: for its own copies in the order of their versions, and the rest newest first.
func (f *flood) pull(from schemes.NodeID, m *model.Summary) {
	var request model.Pull
	for i, item := range m.Items {
		k := model.StepTo(item, m.Versions[i])
		if f.find(k) >= 0 || item.Source() == f.node.ID() {
			continue
		}
		if s := f.subscription(item); s != nil && s.held && m.Versions[i] > s.version() {
			request.Needed = append(request.Needed, k)
		} else {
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
		p := transfer.Parcel{Purpose: purpose, Data: f.updates[i], Target: schemes.Nobody}
		if f.stores(k) {
			f.courier.Advertise(to, p)
		} else {
			f.courier.Give(to, p, func(transfer.Outcome) {}) // only a gift can be made on demand
		}
	}
}

func (f *flood) wanted(_ schemes.NodeID, p *transfer.Parcel) bool {
	_, hasRoom := f.displaced(p.Data)
	isNew := f.find(p.Data.Key) < 0
	return isNew && (hasRoom || f.subscription(p.Data.Item).fits(p.Data.Key))
}

func (f *flood) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !f.wanted(from, p) {
		return false
	}
	if s := f.subscription(p.Data.Item); s.fits(p.Data.Key) {
		f.apply(s, p.Data)
		f.announce(s)
	}
	carried := f.carry(p.Data)
	if carried {
		f.spread(p.Data, from)
	}
	return true
}

func (f *flood) changed(s *subscription) {
	switch {
	case s.term != model.SourceTerm:
		f.catchUp(s)
	case s.version() > 1:
		f.issue(s)
	}
}

// issue starts the flood of the update that leads to a source's new version.
func (f *flood) issue(s *subscription) {
	if earlier := model.StepTo(s.Item, s.version()-1); !f.stores(earlier) {
		f.forget(earlier) // it can no longer be made on demand
	}
	ttl := cmp.Or(f.params.TTL, s.Lifetime+3*s.UpdateInterval)
	update := s.update(s.version()-1, s.copy.Created.Add(ttl))
	if update.Expires > f.node.Now() {
		f.carry(update)
		f.spread(update, schemes.Nobody)
	}
}

// catchUp applies the carried updates that follow on from the copy's version.
func (f *flood) catchUp(s *subscription) {
	for s.held {
		next, carried := f.store.Get(model.StepTo(s.Item, s.version()+1))
		if !carried {
			return
		}
		f.apply(s, next)
	}
}

// spread lists a new update, and tells the peers of it.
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
	f.repeats.restart() // the news may be lost too
}

// displaced returns how many of the oldest updates must go to make room for a newer one, and whether that is enough.
func (f *flood) displaced(d schemes.Data) (count int, enough bool) {
	if !f.stores(d.Key) && f.canCarry(d) {
		return 0, true
	}
	room := f.spare()
	for _, old := range f.updates {
		if room >= d.Size || old.Created >= d.Created {
			break
		}
		if f.stores(old.Key) {
			room += old.Size
		}
		count++
	}
	return count, room >= d.Size
}

// carry stores an update if room can be made, and reports whether it did.
func (f *flood) carry(d schemes.Data) bool {
	count, enough := f.displaced(d)
	if !enough {
		return false
	}
	for _, old := range f.updates[:count] {
		f.store.Release(old.Key)
	}
	f.updates = slices.Delete(f.updates, 0, count)
	f.store.Carry(d)
	return true
}

func (f *flood) shed() {
	f.updates = slices.DeleteFunc(f.updates, func(d schemes.Data) bool {
		goes := f.spare() < 0 && f.stores(d.Key)
		if goes {
			f.store.Release(d.Key)
		}
		return goes
	})
}

// find returns an update's place in the list, or -1.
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
