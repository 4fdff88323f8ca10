// Package messaging has the classic schemes that bring a message to one node. It is for users, who need only [Schemes].
//
// Begin with router.go. It is all of epidemic routing, and the other schemes that relay differ from it in one decision:
// whether a peer that is not the addressee gets a copy.
//
//	direct.go     direct delivery, which needs no router
//	router.go     summaries and offers (Vahdat and Becker, 2000)
//	drop.go       what a full buffer drops
//	prophet.go    PRoPHET's forwarding; its predictabilities are in package route
//	spray.go      binary Spray and Wait
//	bubble.go     BUBBLE Rap's ranks and forwarding; its communities are in package community
//	catalogue.go  the router's record of its messages
//	neighbour.go  the router's record of what its peers have
//	schemes.go    names, defaults, and what the stress test varies
//	probe.go      starts the checks
//
// Messages and parameters are in internal/model, and the checks in internal/check.
package messaging
