// Package route has the ways in which nodes rate their chances of reaching each
// other (opportunistic paths and PRoPHET), and forwarding by those ratings.
//
// The package is for users. Begin with a [Metric], from [NewPaths] or [NewProphet]. [NewForwarder] forwards by it,
// and [Forwarder.Route] gives the parcels of each purpose their [Rule].
// [Began], [Ended], [Relaying], [NoRoom] and [Paths.LastWeight] only serve checks.
package route
