// Package keys turns a struct's tags into scenario keys: it decodes, checks,
// writes and describes them.
//
// Beside the tags of schemes.Spec, a string field may have `as:"path"` (a file,
// relative to where it was written) or `as:"list"` (a list is joined with commas).
// A number with `as:"distance"` may have a unit, and is then in metres.
// A struct may be written as a single value, which its `short:"true"` fields take.
// A field with `dtnemu:"optional"` is a key only where it has a value and its struct is not
// embedded, so that it can join an exported struct without giving users' schemes a new key.
package keys

import (
	"reflect"
	"slices"
	"strings"
)

type field struct {
	key   string
	tag   reflect.StructTag
	value reflect.Value
}

// fieldsOf lists a struct's tagged fields, with those of the structs that it embeds.
func fieldsOf(v reflect.Value) []field {
	if v.Kind() != reflect.Struct {
		return nil
	}
	var fields []field
	for i := range v.NumField() {
		f := v.Type().Field(i)
		switch key := f.Tag.Get("key"); {
		case key == "" && f.Anonymous:
			fields = append(fields, slices.DeleteFunc(fieldsOf(v.Field(i)), func(inner field) bool { return optional(inner.tag) })...)
		case optional(f.Tag) && v.Field(i).IsZero():
		case key != "" && key != "-" && f.IsExported():
			fields = append(fields, field{strings.ToLower(key), f.Tag, v.Field(i)})
		}
	}
	return fields
}

func optional(tag reflect.StructTag) bool { return tag.Get("dtnemu") == "optional" }

// Names lists the keys of a struct.
func Names(v any) []string { return namesOf(fieldsOf(reflect.ValueOf(v))) }

func namesOf(fields []field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.key
	}
	return names
}

func shorthand(fields []field) []string {
	return namesOf(slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return f.tag.Get("short") == "" }))
}

// Shorthand lists the keys for which a single value stands, at a dotted key of the struct v.
func Shorthand(v any, key string) []string {
	fields := fieldsOf(reflect.ValueOf(v))
	for part := range strings.SplitSeq(key, ".") {
		i := slices.Index(namesOf(fields), part)
		if i < 0 {
			return nil
		}
		t := fields[i].value.Type()
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		fields = fieldsOf(reflect.Zero(t))
	}
	return shorthand(fields)
}

// Description says what one key is for.
type Description struct {
	Name, Default, Doc string
	// Allowed gives the key's bounds or choices in words, if it has any.
	Allowed string
}

// Describe lists the keys of a struct that holds their defaults.
func Describe(defaults any) []Description {
	var list []Description
	for _, f := range fieldsOf(reflect.ValueOf(defaults)) {
		list = append(list, Description{f.key, f.encode().Flow(), f.tag.Get("doc"), allowed(f.tag)})
	}
	return list
}

func allowed(tag reflect.StructTag) string {
	var parts []string
	for _, b := range bounds {
		if limit, ok := tag.Lookup(b.tag); ok {
			parts = append(parts, b.words+" "+limit)
		}
	}
	return strings.Join(slices.Concat(parts, strings.Fields(tag.Get("oneof"))), ", ")
}
