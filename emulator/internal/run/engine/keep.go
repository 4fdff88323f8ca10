package engine

import (
	"reflect"
	"sync"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
)

// keep implements [clock.Islands.Keep]. A scheme's fact should share no memory with its state,
// but one that does must not give a wrong result. So its lists are copied.
func keep(fact clock.Fact) (clock.Fact, bool) {
	switch f := fact.(type) {
	case *actors.Holding:
		return new(*f), true
	case *actors.Carried:
		return new(*f), true
	case actors.Panicked, nil:
		return fact, false
	}
	t := reflect.TypeOf(fact)
	if isPlain(t) {
		return fact, true
	}
	kept := reflect.New(t).Elem()
	kept.Set(reflect.ValueOf(fact))
	if !detach(kept) {
		return fact, false
	}
	return kept.Interface(), true
}

// detach replaces a value's lists with copies, and reports whether it then refers to nothing else.
func detach(v reflect.Value) bool {
	switch t := v.Type(); {
	case isPlain(t):
		return true
	case t.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if !detach(v.Field(i)) {
				return false
			}
		}
		return true
	case t.Kind() != reflect.Slice || !v.CanSet() || !isPlain(t.Elem()):
		return false
	}
	v.Set(reflect.AppendSlice(v.Slice3(0, 0, 0), v))
	return true
}

// plainTypes holds what [isPlain] has said of each type.
var plainTypes sync.Map

// isPlain reports whether a type's values refer to nothing that could change.
func isPlain(t reflect.Type) bool {
	if plain, known := plainTypes.Load(t); known {
		return plain.(bool)
	}
	plain := true
	switch t.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Slice, reflect.Map, reflect.Interface, reflect.Func, reflect.Chan:
		plain = false
	case reflect.Array:
		plain = isPlain(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			plain = plain && isPlain(f.Type)
		}
	}
	plainTypes.Store(t, plain)
	return plain
}
