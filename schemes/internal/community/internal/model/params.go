// Package model has what package community and its checks must both name: keys and messages.
package model

import (
	"math/rand/v2"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// HistoryFactor bounds the contact history, as a multiple of the community's limit.
const HistoryFactor = 8

// Params are the keys of a scheme that finds communities.
type Params struct {
	FamiliarRate   float64 `key:"familiar_rate" above:"0" doc:"contacts a second above which a peer is familiar"`
	Clique         int     `key:"clique" min:"2" doc:"a node joins a community in which it is familiar with this many members, less one"`
	CommunityLimit int     `key:"community_limit" min:"1" doc:"most other nodes in a community and in a familiar set"`
}

// Vary draws parameters that give communities within the short run of a stress test.
func (p Params) Vary(setup *schemes.Setup, r *rand.Rand) Params {
	p.FamiliarRate = float64(1+r.IntN(12)) / setup.Length.Seconds()
	p.Clique = 2 + r.IntN(3)
	p.CommunityLimit = lists.Pick(r, 2, 5, p.CommunityLimit, p.CommunityLimit)
	return p
}
