// Package ncl is intentional caching at network central locations (Gao, Cao, Iyengar and
// Srivatsa, IEEE TMC 2014), with the paper's baselines. It is for users, who need only [Schemes].
//
// To read the protocol, begin with node.go, which hands each event to its rule. Section and
// equation numbers in comments are the paper's.
//
//	4.3    selection.go      how a node learns of the central nodes
//	4.3.1  administrator.go  global selection
//	4.3.2  news.go           broadcast and correction, and the news of section 6.1
//	5.1    push.go           data on its way to the locations
//	       holdings.go       what a node caches, and for which locations
//	5.2    queries.go        queries to the central nodes, and within a location
//	5.3    response.go       whether a caching node answers
//	5.4    exchange.go       replacement between two nodes, with room.go
//	5.4.2  share.go          which of them keeps what, with knapsack.go
//	       credit.go         the traditional policies
//	6.1    central.go        a central node's backup, successors and handover
//	       backup.go         suspicion and takeover
//	6.2    drift.go          queries and data after a change of central node
//	7      baselines.go      the schemes that the paper compares it with
//	       rest.go           an extension for low batteries
//
// Messages and parameters are in internal/model. The checks and metrics are in
// internal/check, which sees of a node only its frames, its facts and what probe.go copies.
package ncl
