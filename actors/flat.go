package actors

import (
	"bytes"
	"errors"
	"reflect"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// Most messages are flat: a row of numbers and packed lists. The library would look up
// their fields anew for each frame. This writes the same bytes from a layout that is found once.

type fieldKind uint8

const (
	signedField fieldKind = iota
	unsignedField
	floatField
	boolField
	bytesField
	// listField is a slice that codes itself.
	listField
)

type selfCoding interface {
	msgpack.CustomEncoder
	msgpack.CustomDecoder
}

var errFieldCount = errors.New("wrong number of fields")

// flatLayout returns the kind of each field of a struct, or nil if the struct is not flat.
func flatLayout(t reflect.Type) []fieldKind {
	if hasOwnCoding(t) {
		return nil
	}
	var layout []fieldKind
	for f := range t.Fields() {
		zero := reflect.Zero(f.Type)
		switch kind := f.Type.Kind(); {
		case f.Anonymous || !f.IsExported() || f.Tag != "":
			return nil
		case kind == reflect.Slice && reflect.PointerTo(f.Type).Implements(reflect.TypeFor[selfCoding]()) && f.Type.Implements(reflect.TypeFor[msgpack.CustomEncoder]()):
			layout = append(layout, listField)
		case hasOwnCoding(f.Type):
			return nil
		case zero.CanInt():
			layout = append(layout, signedField)
		case zero.CanUint():
			layout = append(layout, unsignedField)
		case kind == reflect.Float64:
			layout = append(layout, floatField)
		case kind == reflect.Bool:
			layout = append(layout, boolField)
		case f.Type == reflect.TypeFor[[]byte]():
			layout = append(layout, bytesField)
		default:
			return nil
		}
	}
	return layout
}

func hasOwnCoding(t reflect.Type) bool {
	for _, name := range []string{
		"EncodeMsgpack", "DecodeMsgpack", "MarshalMsgpack", "UnmarshalMsgpack", "MarshalBinary", "UnmarshalBinary", "MarshalText", "UnmarshalText",
	} {
		if _, has := reflect.PointerTo(t).MethodByName(name); has {
			return true
		}
	}
	return false
}

func (c *Codec) encodeFlat(layout []fieldKind, message reflect.Value) error {
	err := c.enc.EncodeArrayLen(len(layout))
	for i := 0; i < len(layout) && err == nil; i++ {
		switch f := message.Field(i); layout[i] {
		case signedField:
			err = c.enc.EncodeInt(f.Int())
		case unsignedField:
			err = c.enc.EncodeUint(f.Uint())
		case floatField:
			err = c.enc.EncodeFloat64(f.Float())
		case boolField:
			err = c.enc.EncodeBool(f.Bool())
		case bytesField:
			err = c.enc.EncodeBytes(f.Bytes())
		case listField:
			if f.IsNil() {
				err = c.enc.EncodeNil()
			} else {
				err = f.Addr().Interface().(selfCoding).EncodeMsgpack(c.enc)
			}
		}
	}
	return err
}

// decodeFlat needs a frame that is [wellFormed] if the message has a list.
func (c *Codec) decodeFlat(layout []fieldKind, message reflect.Value) error {
	n, err := c.dec.DecodeArrayLen()
	if err == nil && n != len(layout) {
		err = errFieldCount
	}
	for i := 0; i < len(layout) && err == nil; i++ {
		switch f := message.Field(i); layout[i] {
		case signedField:
			err = set(f.SetInt, c.dec.DecodeInt64)
		case unsignedField:
			err = set(f.SetUint, c.dec.DecodeUint64)
		case floatField:
			err = set(f.SetFloat, c.dec.DecodeFloat64)
		case boolField:
			err = set(f.SetBool, c.dec.DecodeBool)
		case bytesField:
			n, err = c.dec.DecodeBytesLen()
			if err == nil && n >= 0 {
				f.SetBytes(bytes.Clone(c.in.Next(n)))
			}
		case listField:
			if rest := c.in.Bytes(); len(rest) > 0 && rest[0] == msgpcode.Nil {
				c.in.Next(1)
			} else {
				err = f.Addr().Interface().(selfCoding).DecodeMsgpack(c.dec)
			}
		}
	}
	return err
}

func set[T any](field func(T), read func() (T, error)) error {
	v, err := read()
	field(v)
	return err
}
