package actors

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"sync"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
)

// MessageType is a message's place in [schemes.Spec.Messages].
type MessageType int

// maxMessageTypes keeps a frame's first byte a msgpack fixint.
const maxMessageTypes = (math.MaxInt8 + 1) / 2

// Protocol is the table of a scheme's message types. It never changes, so all nodes of a run share it.
type Protocol struct {
	types []messageType
	// spare holds the desks that no node is using.
	spare sync.Pool
}

type messageType struct {
	pointer reflect.Type
	name    string
	// guarded is whether its frames must be [wellFormed].
	guarded bool
}

// NewProtocol checks that the messages can go on the wire, the same way each time.
func NewProtocol(messages []schemes.Message) (*Protocol, error) {
	p := &Protocol{}
	for _, m := range messages {
		if _, listed := p.TypeOf(m); listed {
			continue
		}
		t := reflect.TypeOf(m)
		if t == nil || t.Kind() != reflect.Pointer || t.Elem().Kind() != reflect.Struct {
			return nil, fmt.Errorf("message %T is not a pointer to a struct", m)
		}
		entry := messageType{pointer: t, guarded: needsGuard(t.Elem())}
		if err := checkSendable(t.Elem(), map[reflect.Type]bool{}); err != nil {
			return nil, fmt.Errorf("message %T %w", m, err)
		}
		p.types = append(p.types, entry)
	}
	if len(p.types) > maxMessageTypes {
		return nil, fmt.Errorf("%d message types; the limit is %d", len(p.types), maxMessageTypes)
	}
	for i, name := range shown(spellAll(messages)) {
		p.types[i].name = name
	}
	return p, nil
}

func checkSendable(t reflect.Type, seen map[reflect.Type]bool) error {
	if seen[t] || reflect.PointerTo(t).Implements(reflect.TypeFor[msgpack.CustomDecoder]()) {
		return nil
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Map:
		return errors.New("holds a map, whose order would differ from run to run: use a slice")
	case reflect.Interface, reflect.Func, reflect.Chan:
		return fmt.Errorf("holds a %v, which cannot be sent", t)
	case reflect.Slice, reflect.Pointer, reflect.Array:
		return checkSendable(t.Elem(), seen)
	case reflect.Struct:
		for f := range t.Fields() {
			if !f.IsExported() && !f.Anonymous && f.Name != "_msgpack" {
				return fmt.Errorf("has the unexported field %s, which would not be sent", f.Name)
			}
			if err := checkSendable(f.Type, seen); err != nil {
				return err
			}
		}
	}
	return nil
}

// TypeOf finds a message's type.
func (p *Protocol) TypeOf(m schemes.Message) (MessageType, bool) {
	t := reflect.TypeOf(m)
	for i := range p.types {
		if p.types[i].pointer == t {
			return MessageType(i), true
		}
	}
	return 0, false
}

// Names lists the types' names, by [MessageType]. Types of one name are told apart by their package.
func (p *Protocol) Names() []string {
	names := make([]string, len(p.types))
	for i, t := range p.types {
		names[i] = t.name
	}
	return names
}

// TypeOfFrame returns the message type of an undamaged frame.
func TypeOfFrame(frame []byte) MessageType { return MessageType(frame[0] >> 1) }
