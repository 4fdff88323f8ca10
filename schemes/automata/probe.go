package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

func (v *voter) startChecks(p model.Voting) {
	if schemes.Audited(v.node) {
		probe(v.node, check.Voting(p), &v.neighbours)
	}
}

func (a *adaptive) startChecks(p model.Adaptive) {
	if schemes.Audited(a.node) {
		probe(a.node, check.Adaptive(p), &a.neighbours)
	}
}

// probe starts the witness, and shows it who is in the table whenever that has changed.
func probe[S any](node schemes.Node, rules schemes.Rules, neighbours *table[S]) {
	schemes.Follow(node, rules)
	schemes.Tell(node, check.Booted{Capacity: node.Store().Capacity(schemes.Cache), OneBudget: schemes.OneBudget(node.Store())})
	var told check.Listed
	schemes.Always(node, rules.Name+"/table", func() string {
		if !slices.EqualFunc(told, neighbours.entries, func(id schemes.NodeID, n neighbour[S]) bool { return id == n.id }) {
			told = nil
			for n := range neighbours.all() {
				told = append(told, n.id)
			}
			schemes.Tell(node, told)
		}
		return ""
	})
}
