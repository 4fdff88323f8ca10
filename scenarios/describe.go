package scenarios

import "github.com/dtnemu/dtnemu/scenarios/internal/keys"

// Key describes one key of a scenario.
type Key struct {
	Name, Default, Doc string
	// Allowed gives the key's bounds or choices in words, if it has any.
	Allowed string
}

// Keys describes the keys of a tagged struct that holds their defaults,
// such as a scheme's or a workload's parameters.
func Keys[T any](defaults T) []Key {
	var list []Key
	for _, d := range keys.Describe(defaults) {
		list = append(list, Key(d))
	}
	return list
}
