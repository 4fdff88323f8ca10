package planted

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/schemes"
)

// slip is a bug that is put between a scheme and its node, so that it needs no build of its own.
// It is written as in "drop send:offer" or "alter fact:verdict.Taken".
type slip struct {
	// verb is drop, repeat, delay or alter.
	verb string
	// subject is a way in or out of the scheme, and after a colon a type or a method.
	subject string
	// field is the one to alter, at any depth.
	field string
}

func parseSlip(verb, target string) slip {
	subject, field, _ := strings.Cut(target, ".")
	return slip{verb, subject, field}
}

func (s slip) String() string { return strings.TrimSuffix(s.verb+" "+s.subject+"."+s.field, ".") }

// mostSlips is how often one node slips. More could feed a storm of frames, or a loop that never ends.
const mostSlips = 12

// plant returns the scheme with the slip in each node. Every value that could be its subject is shown to seen, unless that is nil.
func (s slip) plant(d schemes.Definition, seen func(subject string, value any)) schemes.Definition {
	wrap := func(create func(schemes.Node, schemes.Params) schemes.Scheme) func(schemes.Node, schemes.Params) schemes.Scheme {
		return func(node schemes.Node, p schemes.Params) schemes.Scheme {
			t := &tamperer{slip: s, node: node, seen: seen}
			inner := create(tamperedNode{node, t}, p)
			if inner == nil {
				return nil
			}
			return tamperedScheme{inner, t}
		}
	}
	d.New = wrap(d.New)
	if d.Administrator != nil {
		d.Administrator = wrap(d.Administrator)
	}
	return d
}

// tamperer makes one node's slips.
type tamperer struct {
	slip
	node schemes.Node
	seen func(subject string, value any)
	made int
}

// pass hands a value on, or fails to do so in the way of the slip.
func pass[T any](t *tamperer, subject string, value T, to func(T)) {
	if t.seen != nil {
		t.seen(subject, value)
	}
	if subject != t.subject || t.made == mostSlips {
		to(value)
		return
	}
	t.made++
	switch t.verb {
	case "drop":
	case "repeat":
		to(value)
		to(value)
	case "delay":
		t.node.After(time.Millisecond, func() { to(value) })
	case "alter":
		to(altered(reflect.ValueOf(value), t.field, t.made).Interface().(T))
	default:
		panic(fmt.Sprintf("unknown verb %q", t.verb))
	}
}

func nameOf(way string, value any) string {
	return way + ":" + actors.KebabCase(reflect.Indirect(reflect.ValueOf(value)).Type().Name())
}

type tamperedNode struct {
	schemes.Node
	t *tamperer
}

func (n tamperedNode) Store() schemes.Store { return tamperedStore{n.Node.Store(), n.t} }

func (n tamperedNode) Send(to schemes.NodeID, m schemes.Message) {
	pass(n.t, nameOf("send", m), m, func(m schemes.Message) { n.Node.Send(to, m) })
}

func (n tamperedNode) Transfer(to schemes.NodeID, transfer schemes.Transfer) {
	pass(n.t, "node:transfer", transfer, func(transfer schemes.Transfer) { n.Node.Transfer(to, transfer) })
}

func (n tamperedNode) Cancel(to schemes.NodeID, ticket schemes.Ticket) {
	pass(n.t, "node:cancel", ticket, func(ticket schemes.Ticket) { n.Node.Cancel(to, ticket) })
}

func (n tamperedNode) After(d time.Duration, f func()) schemes.Timer {
	subject := "node:timer"
	if d == 0 {
		subject = "node:instant"
	}
	return n.Node.After(d, func() { pass(n.t, subject, struct{}{}, func(struct{}) { f() }) })
}

func (n tamperedNode) Now() schemes.Time {
	if n.t.subject == "node:now" {
		return n.Node.Now().Add(time.Minute)
	}
	return n.Node.Now()
}

// Report leaves alone what starts a check or breaks one outright: that would fire any check at all.
func (n tamperedNode) Report(f schemes.Fact) {
	evidence, told := f.(schemes.Evidence)
	switch evidence.Fact.(type) {
	case schemes.Rules, schemes.Complaint, schemes.Rarity:
		n.Node.Report(f)
		return
	}
	if told {
		pass(n.t, nameOf("fact", evidence.Fact), evidence.Fact, func(f schemes.Fact) { n.Node.Report(schemes.Evidence{Fact: f}) })
	} else {
		pass(n.t, nameOf("fact", f), f, n.Node.Report)
	}
}

type tamperedStore struct {
	schemes.Store
	t *tamperer
}

func (s tamperedStore) Cache(d schemes.Data)  { pass(s.t, "store:cache", d, s.Store.Cache) }
func (s tamperedStore) Carry(d schemes.Data)  { pass(s.t, "store:carry", d, s.Store.Carry) }
func (s tamperedStore) Evict(k schemes.Key)   { pass(s.t, "store:evict", k, s.Store.Evict) }
func (s tamperedStore) Release(k schemes.Key) { pass(s.t, "store:release", k, s.Store.Release) }
func (s tamperedStore) Disown(k schemes.Key)  { pass(s.t, "store:disown", k, s.Store.Disown) }

func (s tamperedStore) Received(k schemes.Key) (bytes schemes.Size) {
	pass(s.t, "store:received", s.Store.Received(k), func(kept schemes.Size) { bytes = kept })
	return bytes
}

func (s tamperedStore) OnExpiry(f func(schemes.Data)) {
	s.Store.OnExpiry(func(d schemes.Data) { pass(s.t, "store:expiry", d, f) })
}

type tamperedScheme struct {
	schemes.Scheme
	t *tamperer
}

func (s tamperedScheme) ContactStart(peer schemes.NodeID) {
	pass(s.t, "contact:start", peer, s.Scheme.ContactStart)
}

func (s tamperedScheme) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	pass(s.t, "contact:end", cut, func(cut schemes.Cut) { s.Scheme.ContactEnd(peer, cut) })
}

func (s tamperedScheme) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	pass(s.t, nameOf("receive", m), m, func(m schemes.Message) { s.Scheme.Receive(from, m, data) })
}

func (s tamperedScheme) Handle(e schemes.Event) {
	pass(s.t, nameOf("event", e), e, s.Scheme.Handle)
}

// altered returns a copy of a value in which each field of that name is wrong, or with no name the value itself.
// The turn varies how.
func altered(v reflect.Value, field string, turn int) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	switch kind := v.Kind(); {
	case kind == reflect.Pointer && !v.IsNil():
		copied.Set(altered(v.Elem(), field, turn).Addr())
	case field == "":
		spoil(copied, turn)
	case kind == reflect.Slice:
		copied.Set(reflect.MakeSlice(v.Type(), v.Len(), v.Len()))
		for i := range v.Len() {
			copied.Index(i).Set(altered(v.Index(i), field, turn))
		}
	case kind == reflect.Struct:
		for f, value := range copied.Fields() {
			if f.IsExported() && f.Name == field {
				spoil(value, turn)
			} else if f.IsExported() {
				value.Set(altered(value, field, turn))
			}
		}
	}
	return copied
}

// spoil flips a number's last bit, so that a node's id mostly stays one, and takes an entry off a list.
func spoil(v reflect.Value, turn int) {
	switch {
	case v.Type() == reflect.TypeFor[schemes.Time]():
		v.SetInt(int64(schemes.Time(v.Int()).Add(time.Hour)))
	case v.CanInt():
		v.SetInt(v.Int() ^ 1)
	case v.CanUint():
		v.SetUint(v.Uint() ^ 1)
	case v.CanFloat():
		v.SetFloat([]float64{0.01, 0.99}[turn%2])
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.Kind() == reflect.Slice && v.Len() > 0:
		v.Set(v.Slice(1, v.Len()))
	}
}
