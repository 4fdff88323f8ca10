package model

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// The roles that a node reports.
const (
	RoleCentral schemes.Role = "central"
	RoleBackup  schemes.Role = "backup"
	RoleCaching schemes.Role = "caching"
	RoleResting schemes.Role = "resting"
)

// Patience is how long a node waits for an answer that may have been lost.
const Patience = 30 * time.Second

// Gathering is how long the administrator waits for reports.
func Gathering(setup *schemes.Setup) time.Duration { return time.Second + 2*setup.Latency }

const (
	// ToSource stands for the location of a query that is sent before selection.
	ToSource Location = schemes.Nobody
	// MaxTurningHops is the number of hops after which a relay no longer turns a push to another central node.
	MaxTurningHops = 16

	// ResponseMin is the default chance of an answer at the deadline.
	ResponseMin = 0.45
	// ResponseMax is the default chance of an answer to a new query.
	ResponseMax = 0.8

	// MaxAttempts ends the inventories of nodes that keep each other busy.
	MaxAttempts = 3
	// StillPushed is a moving copy's count if its push had not ended.
	StillPushed = 1
	// SelectionRounds bounds Algorithm 1, which as printed never ends if all utilities are zero.
	SelectionRounds = 3

	// RecentContacts is how many of its contacts a node remembers, to tell its frequent neighbours.
	RecentContacts = 256
	// MaxSuccessors bounds an appointment.
	MaxSuccessors = 8
	// MaxUnbacked is the number of contacts after which a central node takes any backup rather than none.
	MaxUnbacked = 8
	// MissedMeetings is the default silence, in mean times between a backup's meetings with its central node.
	MissedMeetings = 3
	// BusyContacts is the fewest contacts without news that can raise an alarm in a node that has many.
	BusyContacts = 12
	// RareContacts is the same for a node that has few.
	RareContacts = 3

	// LeastSaving lets popularity rank the items of bundle-cache whose sources are certain to be reached.
	LeastSaving = 0.01
)
