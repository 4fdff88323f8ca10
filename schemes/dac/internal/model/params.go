// Package model has what the protocol of package dac and its checks must both name: keys, messages and formulas.
package model

import (
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// RelayParams are the keys that all five schemes have.
type RelayParams struct {
	Serve          string `key:"serve" oneof:"held addressed" doc:"what a node gives a requester: all that it holds, or its cache and what it relays for that requester"`
	FragmentChoice string `key:"fragment_choice" oneof:"least-given random" doc:"without coding: which of the packets that a peer may lack is offered next"`
	route.ProphetParams
}

// Params are the keys of the schemes that cache.
type Params struct {
	CachingCost float64 `key:"caching_cost" above:"0" doc:"copies of an item that a community may cache"`
	community.Params
	RecordLifetime units.Span `key:"record_lifetime" above:"0s" doc:"time without news after which a member's record no longer counts"`
	DurationMean   string     `key:"duration_mean" oneof:"pareto sample" doc:"how the caching bound estimates a pair's mean contact duration"`
	SkipFull       bool       `key:"skip_full" doc:"beyond the paper: whether reallocation sends nothing to a peer that is at its caching bound"`
	RelayParams
}

// Features tells the five schemes apart (section IV-C).
type Features struct {
	Coded, Caches, Bounded bool
}

const (
	// Retellings is how often within its time a request is told to one peer, in case a frame was lost or the peer restarted.
	Retellings = 4
	// Refreshes is how often in a record's lifetime its node estimates and stamps it anew.
	Refreshes = 8
)

// Case is one of the four cases of reallocation (section III-C2).
type Case int

// The cases, by who of a caching node and its peer is selected to cache.
const (
	BothSelected Case = iota + 1
	PeerSelected
	NeitherSelected
	SelfSelected
)
