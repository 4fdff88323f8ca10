package model

import "time"

// What a node remembers and tells, however large the network.
const (
	// CircleLimit is the most acquaintances.
	CircleLimit = 64
	// QueryLimit is the most queries.
	QueryLimit = 192
	// TellLimit is the most [Nearby] queries in a message, and also the most others.
	TellLimit = 32
	// SpurnLimit is the most items that a node leaves alone after giving them up.
	SpurnLimit = 32
	// ContactMemory is about how many contacts their mean length is taken over.
	ContactMemory = 256
)

// The weights and thresholds of the estimates.
const (
	// FirstContact stands for the typical contact until one has ended.
	FirstContact = 5 * time.Minute
	// InContact is the chance of serving a peer that is in range now.
	InContact = 0.9
	// Nearby is the nearness from which a query is told first, and while open outlasts newer ones in the table.
	Nearby = Certain / 10
	// Trust discounts a copy's chance of answering, since the holders near one requester often fail together.
	Trust = 0.7
	// RelayLoss discounts the chance of reaching a requester for each further node on the way.
	RelayLoss = 0.7
	// FewestItems is the least number of live items that a node assumes.
	FewestItems = 8
	// BenefitOfDoubt is the number of queries that each item is credited with.
	BenefitOfDoubt = 0.5
	// LookAhead is how many patiences of an item's life count. By then it may have been evicted.
	LookAhead = 1.5
	// Thrifty is the share of its battery below which a node raises its price.
	Thrifty = 0.5
	// Exhausted is the share below which it works only for its own user.
	Exhausted = 0.2
)
