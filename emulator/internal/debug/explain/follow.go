package explain

import (
	"reflect"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// follower picks out of any scheme's messages the parts that concern one request.
// It goes by the types of their fields: request ids, item ids and the tickets of transfers.
type follower struct {
	request result.Request
	// tickets holds the transfers that concern the request, and whether each carries data.
	tickets map[ticket]bool
}

type ticket struct {
	giver, taker schemes.NodeID
	number       schemes.Ticket
}

// mentions is what a value speaks of.
type mentions struct {
	request, otherRequest bool
	item                  bool
	// data is whether the item has a size there, and so is more than named.
	data    bool
	tickets []schemes.Ticket
}

func (f *follower) scan(v reflect.Value, m *mentions) {
	if !v.CanInterface() && v.Kind() != reflect.Struct {
		return
	}
	switch v.Type() {
	case reflect.TypeFor[schemes.RequestID]():
		id := schemes.RequestID(v.Uint())
		m.request = m.request || (id != 0 && id == f.request.ID)
		m.otherRequest = m.otherRequest || (id != 0 && id != f.request.ID)
	case reflect.TypeFor[schemes.ItemID]():
		m.item = m.item || schemes.ItemID(v.Uint()) == f.request.Item
	case reflect.TypeFor[schemes.Ticket]():
		m.tickets = append(m.tickets, schemes.Ticket(v.Uint()))
	case reflect.TypeFor[schemes.Data]():
		if d := v.Interface().(schemes.Data); d.Item == f.request.Item {
			m.item, m.data = true, m.data || d.Size > 0
		}
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			f.scan(v.Elem(), m)
		}
	case reflect.Struct:
		for _, field := range v.Fields() {
			f.scan(field, m)
		}
	case reflect.Slice, reflect.Array:
		for i := 0; canMention(v.Type().Elem()) && i < v.Len(); i++ {
			f.scan(v.Index(i), m)
		}
	}
}

// canMention spares the scan long lists of plain numbers.
func canMention(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Struct, reflect.Pointer, reflect.Slice, reflect.Array:
		return true
	}
	return t == reflect.TypeFor[schemes.RequestID]() || t == reflect.TypeFor[schemes.Ticket]()
}

// fromTaker reports whether a message speaks of its receiver's tickets, not its sender's.
func fromTaker(e observe.Entry) bool {
	return isStep(e, "want", "confirm", "decline")
}

// isStep reports whether a frame is one of some messages of the courier. The entry's own name may have a package.
func isStep(e observe.Entry, names ...string) bool {
	return isCourier(e) && slices.Contains(names, observe.TypeName(e.Value))
}

func isCourier(e observe.Entry) bool {
	return reflect.TypeOf(e.Value).Elem().PkgPath() == reflect.TypeFor[transfer.Parcel]().PkgPath()
}

// concern says how a frame, or a part of one, concerns the request.
type concern struct {
	// request is whether it carries the request, and data whether it is about a transfer of the item.
	request, data bool
}

func (c concern) any() bool { return c.request || c.data }

// judge decides about one part of a frame, and follows its tickets from here on.
func (f *follower) judge(e observe.Entry, part reflect.Value, data *schemes.Data) (c concern) {
	var m mentions
	f.scan(part, &m)
	if data != nil && data.Item == f.request.Item {
		m.item, m.data = true, true
	}
	t := ticket{giver: e.Node, taker: e.Peer}
	if fromTaker(e) {
		t.giver, t.taker = t.taker, t.giver
	}
	opens := !isCourier(e) || isStep(e, "offer")
	namesSubject := m.item || m.request || m.otherRequest
	if !opens || (len(m.tickets) > 0 && !namesSubject) {
		for _, number := range m.tickets {
			t.number = number
			if carriesData, followed := f.tickets[t]; followed {
				c.request = c.request || !carriesData
				c.data = c.data || carriesData
			}
		}
		return c
	}
	// A request with an id is served by what bears that id, and by whatever brings the item to its node.
	serves := m.request || f.request.ID == 0 || e.Names.Name(e.Peer) == f.request.Node
	c = concern{request: m.request && !m.data, data: m.data && serves}
	for _, number := range m.tickets {
		t.number = number
		delete(f.tickets, t)
		if c.any() { // a node that has restarted uses its tickets again
			f.tickets[t] = c.data
		}
	}
	return c
}

// trim returns a frame with only those entries of its lists that concern the request.
func (f *follower) trim(e observe.Entry) (observe.Entry, concern) {
	whole := reflect.ValueOf(e.Value).Elem()
	trimmed, rest := reflect.New(whole.Type()), reflect.New(whole.Type()).Elem()
	trimmed.Elem().Set(whole)
	rest.Set(whole)
	var all concern
	for field, list := range whole.Fields() {
		if !field.IsExported() || list.Kind() != reflect.Slice || !canMention(field.Type.Elem()) {
			continue
		}
		kept := reflect.Zero(field.Type)
		for i := range list.Len() {
			if c := f.judge(e, list.Index(i), nil); c.any() {
				kept, all = reflect.Append(kept, list.Index(i)), concern{all.request || c.request, all.data || c.data}
			}
		}
		trimmed.Elem().FieldByIndex(field.Index).Set(kept)
		rest.FieldByIndex(field.Index).SetZero()
	}
	if c := f.judge(e, rest, e.Data); c.any() {
		return e, concern{all.request || c.request, all.data || c.data}
	}
	e.Value = trimmed.Interface()
	return e, all
}
