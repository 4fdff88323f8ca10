// Package model has the messages and parameters that the message schemes and their checks both name.
package model

import (
	"cmp"
	"time"

	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// DropPolicy says which message leaves a full buffer. Among equals, the one that came first does.
type DropPolicy string

// The values of the key drop.
const (
	FirstIn     DropPolicy = "first-in"
	LastIn      DropPolicy = "last-in"
	Oldest      DropPolicy = "oldest"
	Youngest    DropPolicy = "youngest"
	Largest     DropPolicy = "largest"
	MostOffered DropPolicy = "most-offered"
	AtRandom    DropPolicy = "random"
	DropNone    DropPolicy = "none"
)

// BufferParams are the keys of epidemic, which the other schemes that relay have too.
type BufferParams struct {
	Drop DropPolicy `key:"drop" oneof:"first-in last-in oldest youngest largest most-offered random none" doc:"which message a full buffer drops for a new one; with none it declines the new one"`
}

// ProphetBuffer returns the buffer's keys of prophet, whose parameters may leave them out.
func ProphetBuffer(p route.ProphetParams) BufferParams {
	return BufferParams{Drop: cmp.Or(DropPolicy(p.Drop), FirstIn)}
}

// SprayParams are the keys of spray-and-wait.
type SprayParams struct {
	Copies int `key:"copies" min:"1" max:"1000000" doc:"copies of each message, the sender's included"`
	BufferParams
}

// BubbleParams are the keys of bubble-rap.
type BubbleParams struct {
	Window   time.Duration `key:"window" above:"0s" doc:"a node's rank is the mean number of others that it meets in this time"`
	Settling units.Span    `key:"settling" above:"0s" doc:"least time over which a contact rate is taken, so that a first contact makes nobody familiar"`
	community.Params
	BufferParams
}
