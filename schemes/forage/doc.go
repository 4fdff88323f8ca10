// Package forage is dtnemu's own caching scheme, with its baseline prefetch. It is for users, who need only [Schemes].
//
// It comes from no paper; docs/schemes/forage.md explains the design. Begin at forager.go, which has a node's
// state and takes its events. The sections of that page are in these files:
//
//	What a node knows     circle.go (and roster.go), queries.go, demand.go, talk.go
//	What a copy is worth  worth.go, appraisals.go
//	What it pulls         bids.go, and wishes.go for its own user
//	Where that goes       storing.go, errands.go
//	Batteries             battery.go
//	The baseline          prefetch.go
//
// Packages holdings and fetch do the summaries and the pulling. The message, the constants and the
// formulas are in internal/model. The checks are in internal/check, and probe.go serves them.
package forage
