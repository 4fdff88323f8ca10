// Package nearest keeps a released import path of [nearest.Hint]. It is the engine's.
package nearest

import "github.com/dtnemu/dtnemu/traces/nearest"

// Hint is [nearest.Hint].
func Hint(word string, names []string) string { return nearest.Hint(word, names) }
