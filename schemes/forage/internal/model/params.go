// Package model has what forage and its checks both name.
package model

// Part names something that the scheme can do without, to show what it adds.
type Part string

// The parts.
const (
	Nothing    Part = "nothing"
	Filling    Part = "filling"
	Popularity Part = "popularity"
	Copies     Part = "copies"
	Errands    Part = "errands"
	Gossip     Part = "gossip"
	Margin     Part = "margin"
)

// Params are forage's keys.
type Params struct {
	Price   float64 `key:"price" min:"0" doc:"further answers that a transfer must promise, as a share of the queries that a node makes in one query's time; more means less traffic"`
	Without Part    `key:"without" oneof:"nothing filling popularity copies errands gossip margin" doc:"a part to leave out, to see what it adds"`
}

// Margin is the share by which an item must be worth more than those that it evicts.
func (p Params) Margin() float64 {
	if p.Without == Margin {
		return 0
	}
	return 0.6
}
