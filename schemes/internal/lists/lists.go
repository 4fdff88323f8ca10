// Package lists has the operations on short slices that package slices lacks.
package lists

import (
	"math/rand/v2"
	"slices"
)

// With appends a value, unless the list has it.
func With[T comparable](list []T, v T) []T {
	if slices.Contains(list, v) {
		return list
	}
	return append(list, v)
}

// Without deletes a value, in place.
func Without[T comparable](list []T, v T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == v })
}

// Pick draws one of the choices. List one twice to double its chance.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Search is [slices.BinarySearch] without the branches, half of which a processor would guess wrong.
func Search[T ~int32](sorted []T, value T) (at int, found bool) {
	for n := len(sorted); n > 0; n /= 2 {
		below := int((int64(sorted[at+n/2]) - int64(value)) >> 63)
		at += (n - n/2) & below
	}
	return at, at < len(sorted) && sorted[at] == value
}
