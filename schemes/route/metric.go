package route

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Metric rates a node's chance of reaching others, and knows what the peers in contact say of theirs.
type Metric interface {
	ContactStart(peer schemes.NodeID)
	ContactEnd(peer schemes.NodeID)
	// Receive reports whether the message was the metric's, and so brought a peer's weights.
	Receive(from schemes.NodeID, m schemes.Message) bool
	// Weight is in [0, 1], and 0 for an unknown target.
	Weight(target schemes.NodeID) float64
	// PeerWeight is 0 until the peer has told its weights.
	PeerWeight(peer, target schemes.NodeID) float64
}

// Messages lists the message types of both metrics and of the forwarder, for [schemes.Spec.Messages].
// A scheme that has no forwarder needs only [PathMessages] or [ProphetMessages].
func Messages() []schemes.Message {
	return append(transfer.Messages(), &paths{}, &predictabilities{})
}

// PathMessages lists the message types of [Paths] alone.
func PathMessages() []schemes.Message { return []schemes.Message{&paths{}} }

// ProphetMessages lists the message types of [Prophet] alone.
func ProphetMessages() []schemes.Message { return []schemes.Message{&predictabilities{}} }
