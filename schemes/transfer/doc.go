// Package transfer moves data between two nodes in contact, by a protocol that
// can be cut off at any byte and survives lost, repeated and late frames:
//
//	giver  offer    →
//	       ← want        taker: from the bytes that it lacks; or decline
//	       payload  →    or withdraw
//	       ← confirm
//
// A taker that has the data already, or is offered a parcel without any, confirms at once.
//
// The package is for users. Begin with [NewCourier], then [Courier.Give] on the one side and [Courier.Handle] on the other.
// [Offering], [Settlement], [Arrival] and [Verdict] only serve checks.
//
// Here the giver chooses what moves, and can learn whether it was taken, as it must before it deletes its copy. Both ends
// keep a record of each parcel for that. In package fetch the taker chooses from its peers' summaries, so there is no offer
// and no verdict, and the holder never learns what became of its data.
package transfer
