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
