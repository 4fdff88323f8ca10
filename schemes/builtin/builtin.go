// Package builtin lists the schemes that ship with dtnemu.
//
// [Registry] is for users who load a scenario from Go. [Replaced] is the engine's, for a notice of the command.
package builtin

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata"
	"github.com/dtnemu/dtnemu/schemes/dac"
	"github.com/dtnemu/dtnemu/schemes/forage"
	"github.com/dtnemu/dtnemu/schemes/messaging"
	"github.com/dtnemu/dtnemu/schemes/ncl"
	"github.com/dtnemu/dtnemu/schemes/refresh"
)

func shipped() []schemes.Definition {
	return slices.Concat(ncl.Schemes(), automata.Schemes(), forage.Schemes(), refresh.Schemes(), dac.Schemes(), messaging.Schemes())
}

// Registry returns the shipped schemes, followed by the caller's own. One of those replaces
// a shipped scheme of the same name, so that a release with a new scheme breaks no program.
func Registry(extra ...schemes.Definition) (*schemes.Registry, error) {
	kept := slices.DeleteFunc(shipped(), func(d schemes.Definition) bool { return has(extra, d.Name) })
	return schemes.NewRegistry(append(kept, extra...)...)
}

// Replaced lists the shipped schemes that [Registry] leaves out for the caller's own.
func Replaced(extra ...schemes.Definition) (names []string) {
	for _, d := range shipped() {
		if has(extra, d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

func has(definitions []schemes.Definition, name string) bool {
	return slices.ContainsFunc(definitions, func(d schemes.Definition) bool { return d.Name == name })
}
