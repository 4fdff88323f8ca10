// Package dac is contact-duration-aware caching (Zhuo and others, MASS 2011) and its four baselines.
// It is for users, who need only [Schemes]. Sections and equations in the comments are that paper's.
//
// Begin with agent.go, which takes a node's events to the rules:
//
//	II-B, III-B2  centrality and the caching bound      internal/model/bound.go
//	II-D          coded packets, and native ones        pool.go, fragments.go
//	II-D, IV-B    giving and taking packets             supply.go, intake.go
//	III-B2        the nodes that are selected to cache  reallocation.go
//	III-C1        communities                           ../internal/community
//	III-C2        the community information table       table.go
//	III-C2        passive caching, reallocation         caching.go, reallocation.go
//	IV-B          requests, and relaying by PRoPHET     requests.go, relay.go
//	IV-C          the baselines                         schemes.go
//	not in it     downloads that share a short storage  download.go, room.go
//
// Messages and keys are in internal/model. The checks are in internal/check, and probe.go starts them.
package dac
