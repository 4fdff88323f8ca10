// Package automata is learning-automata caching (Ma and others, Wireless Communications and Mobile
// Computing, 2018), with the paper's adaptive baseline. It is for users, who need only [Schemes].
//
// Begin with voter.go, which is a node of the paper's scheme. Section numbers are that paper's.
//
//	3.1  what a node keeps     tally.go (its votes), table.go (its neighbours)
//	3.2  overview              voter.go
//	3.3  voting                voting.go, with the amounts in rules.go
//	3.4  updating              updating.go, with the recurrences in rules.go
//	4    data access           member.go, which the baseline shares
//	4.1  data transmission     spread.go, queries.go, news.go
//	4.2  data replacement      replacement.go, handover.go
//	5.2  the baseline          adaptive.go, dominate.go
//
// The messages, the keys and an item's utility are in internal/model. The checks and
// the metrics of 5.3 are in internal/check, and probe.go starts them. stress.go draws the keys for the stress test.
package automata
