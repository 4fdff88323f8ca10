// Package builtin lists the schemes that ship with dtnemu.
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

// Registry returns the shipped schemes, followed by the caller's own.
func Registry(extra ...schemes.Definition) (*schemes.Registry, error) {
	return schemes.NewRegistry(slices.Concat(
		ncl.Schemes(),
		automata.Schemes(),
		forage.Schemes(),
		refresh.Schemes(),
		dac.Schemes(),
		messaging.Schemes(),
		extra,
	)...)
}
