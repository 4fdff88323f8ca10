// Package refresh is contact duration aware cache refreshing (Wang, Wang, Yang and Chen, IET Networks 2016),
// with the paper's baselines. It is for users, who need only [Schemes].
//
// Begin with member.go, which all four schemes share. Passive is a member and a tree, itm and otm add relays
// to that, and active is a member and a flood.
//
//	3    a node's copies, their lifetime and their room   member.go, copies.go
//	3    joining and leaving the data access tree         join.go
//	3    a parent's record of its children                tree.go
//	4.1  the contact rates of a pair                      rates.go
//	4.2  an update's transfer over several contacts       delivery.go
//	4.2  equation 7                                       internal/model/wait.go
//	4.3  the utilities, equations 8 to 10                 internal/model/utility.go
//	4.3  selecting relays, and serving as one             relays.go, errands.go
//	5    the active baseline                              flood.go
//
// The paper loses no frames; repeats.go makes up for those that are lost here.
// The messages and keys are in internal/model. The checks are in internal/check, and probe.go serves them.
package refresh
