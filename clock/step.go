package clock

import (
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Frame is what crosses a link: real bytes, followed in a bulk frame by a payload that is only declared.
type Frame struct {
	Bytes   []byte
	Payload units.Size
	Bulk    bool
	// Chain says how the frame came about. The clock sets it.
	Chain Chain
	// Queued is when the node gave it to the radio. The clock sets it.
	Queued units.Time
}

// Size returns what the frame costs on the air.
func (f *Frame) Size() units.Size { return units.Size(len(f.Bytes)) + f.Payload }

// Chain counts the frames, each sent on the arrival of the one before, that led to a frame.
type Chain struct {
	Frames int32
	// Idle counts those since the last one with a payload.
	Idle int32
}

// EventKind says what happened to a node.
type EventKind uint8

// The kinds of event.
const (
	// FrameArrived brings Frame from Peer. An interrupted transfer has the payload that got through.
	FrameArrived EventKind = iota
	// TransferCut tells a sender, just before ContactEnded, what of Frame reached Peer.
	TransferCut
	// ContactEnded carries in Budget the bytes that the node sent in the contact.
	ContactEnded
	// ContactStarted carries in Budget the bytes that the contact can carry in each direction.
	ContactStarted
	// Commanded brings a Command from the emulator.
	Commanded
)

// Command is an order to a node actor, which the clock does not look into.
type Command any

// Event is one thing that happens to a node.
type Event struct {
	Kind EventKind
	// Injected and Damaged are the marks of a fault or an empty battery on a frame, for the observer alone.
	Injected, Damaged bool
	Peer              units.NodeID
	Frame             Frame
	Budget            units.Size
	Command           Command
}

// ActionKind says what a node did.
type ActionKind uint8

// The kinds of action.
const (
	// Send puts Frame on the air to Peer: a bulk frame behind the other bulk frames, a control frame before them.
	Send ActionKind = iota
	// Cancel stops the bulk frame with the Ticket.
	Cancel
	// Report passes a Fact to the observer.
	Report
)

// Fact is a node's report, which the clock does not look into.
type Fact any

// Action is one thing that a node did.
type Action struct {
	Kind ActionKind
	// Turn, unless 0, has a bulk frame on a shared radio wait for those with a lower turn, and for older ones with the same.
	Turn uint8
	// After counts the step's events that had been taken up when the node did it.
	After  int32
	Peer   units.NodeID
	Ticket uint32
	// Until is the time from which a bulk frame is no longer begun.
	Until units.Time
	Frame Frame
	Fact  Fact
}

// Step is a node's share of one instant. The clock fills in the first fields and
// sends it to the node's actor, which fills in the rest or responds with a [Result].
type Step struct {
	Node   units.NodeID
	Now    units.Time
	Events []Event
	// Sent and Received are the node's traffic with other nodes so far.
	Sent, Received units.Size
	// Drawn is what else its battery has paid for, in a run with [Batteries]: the administrator's channel, and transfers under way.
	Drawn units.Size

	Actions []Action
	// Wake is when the node wants its next step even if nothing happens to it.
	Wake units.Time
	// Endurance is the traffic, from the run's start on, that empties the node's battery.
	Endurance units.Size
}

// Result is a node's response to a [Step] that came as a request. The node then leaves the step as it is.
type Result struct {
	Node units.NodeID
	// Actions, Wake and Endurance are as in a step. The node may reuse the actions once it gets its next step.
	Actions   []Action
	Wake      units.Time
	Endurance units.Size
	// Failed is whether the actor has panicked, and takes no more steps.
	Failed bool
}
