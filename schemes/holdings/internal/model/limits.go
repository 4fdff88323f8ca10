// Package model has what package holdings and its checks both name. The messages are
// not here, since a summary consists of the public type Entry.
package model

import "time"

const (
	// Limit is the most entries that a summary has.
	Limit = 64
	// Patience is how long a summary is awaited before a reminder is sent.
	Patience = 10 * time.Second
)
