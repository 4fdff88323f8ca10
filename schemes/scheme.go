// Package schemes defines what a scheme is, and the node that it runs on. It is for users: begin with [Spec],
// [Scheme] and [Node]. [Host], [Sealed], [Evidence] and [Complaint] are the engine's.
//
// A scheme is a state machine with no I/O, goroutines, wall clock or
// package-level state. One instance runs on each node. It knows what it saw and
// what it was told, and acts only through its [Node].
//
// The folders below are of two kinds. The parts are for any scheme to use: access,
// cache, coding, fetch, gossip, history, holdings, route, transfer, units and wire. The
// schemes themselves are in automata, dac, ncl and refresh, a folder for each paper with its
// baselines, and in forage and messaging. Importing builtin registers them all.
package schemes

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// The shared quantities, so that a scheme needs one import.
type (
	// NodeID identifies a node.
	NodeID = units.NodeID
	// Time is a point in virtual time.
	Time = units.Time
	// Size is an amount of data in bytes.
	Size = units.Size
)

// Addresses that are not nodes of the trace.
const (
	// Nobody stands where there is no node.
	Nobody NodeID = -1
	// Administrator is reached over a cellular channel that needs no contact.
	// It exists only in schemes that define [Spec.Administrator].
	Administrator NodeID = -2
)

// Scheme is one node's instance of a protocol. Its methods and timers are
// called one at a time, on the node's goroutine.
type Scheme interface {
	// Start is called first. After a crash a new instance is started, which
	// finds the node's own data in the store, and the cache if that was kept.
	Start()
	// ContactStart announces a peer in range. How long it stays is unknown.
	ContactStart(peer NodeID)
	// ContactEnd announces that the peer is out of range or down.
	ContactEnd(peer NodeID, cut Cut)
	// Receive delivers a pointer to the node's own copy of a message. If the
	// message headed a transfer, data is what arrived whole with it, and is
	// lost unless stored before Receive returns. Otherwise data is nil.
	Receive(from NodeID, m Message, data *Data)
	// Handle passes on what the node's user does.
	Handle(e Event)
}

// Base does nothing. Embed it to leave out the methods that a scheme does not need.
type Base struct{}

// Start implements [Scheme].
func (Base) Start() {}

// ContactStart implements [Scheme].
func (Base) ContactStart(NodeID) {}

// ContactEnd implements [Scheme].
func (Base) ContactEnd(NodeID, Cut) {}

// Receive implements [Scheme].
func (Base) Receive(NodeID, Message, *Data) {}

// Handle implements [Scheme].
func (Base) Handle(Event) {}

// Message is a pointer to a struct listed in [Spec.Messages]. Its fields go on
// the wire as a msgpack array. They must be exported, and may not be maps, whose
// order would differ from run to run.
type Message any

// Cut tells both ends how far the transfers got that a contact's end interrupted.
type Cut struct {
	Outgoing, Incoming Progress
}

// Progress is the part of some data that has arrived, earlier contacts
// included. Bytes is 0 if no transfer was under way.
type Progress struct {
	Key   Key
	Bytes Size
}

// Ticket names a transfer among those of its sender.
type Ticket uint32

// Transfer is bulk data on its way to a peer. Transfers to one peer are sent
// one after another, and control messages overtake them.
type Transfer struct {
	Ticket Ticket
	// Header is delivered once the data is whole.
	Header Message
	// Data must be in the store, or derived from it by the workload's rules.
	Data Data
	// Offset skips the bytes that the receiver has said it holds: see [Store.Received].
	Offset Size
	// Turn matters on a shared radio. With 0 the transfer takes a fair share at once. Otherwise it gets only
	// what the node's transfers with a lower turn, and its older ones with the same, cannot use.
	Turn uint8
}

// Timer is a call that has been scheduled.
type Timer interface {
	// Stop prevents the call, if it has not been made.
	Stop()
}

// Node is all that a scheme can see and do. Like [Store] and [World], it is the
// engine's to implement and may gain methods, so a test's stand-in should embed it.
type Node interface {
	ID() NodeID
	// Now is the node's own clock, which a fault can skew.
	Now() Time
	// Rand is the node's own random stream.
	Rand() *rand.Rand
	Setup() *Setup
	Store() Store
	// Battery returns the bytes that the node can still send and receive, and what it began with.
	Battery() (left, capacity Size)
	// Peers lists the nodes in contact, oldest contact first. The caller may not change or keep it.
	Peers() []NodeID

	// Send encodes a control message at once. The peer must be in contact.
	Send(to NodeID, m Message)
	// Transfer queues bulk data for a peer in contact. It does nothing while a
	// transfer with the same ticket is queued, so that it can be repeated safely.
	// Data that expires while queued is not sent.
	Transfer(to NodeID, t Transfer)
	// Cancel stops a transfer, if it is unfinished. The receiver keeps what has arrived.
	Cancel(to NodeID, t Ticket)

	// After calls f when d has passed. With d = 0, that is once the other
	// events of this instant have been handled.
	After(d time.Duration, f func()) Timer
	// Report tells the observer a fact. Nothing comes back.
	Report(f Fact)
}

// Setup is the configuration that every node is given before the run. It is read-only.
type Setup struct {
	// Nodes is the number of nodes; their ids are below it.
	Nodes int
	// Rate is that of the node's own radio, or for a monitor the scenario's. A link can be slower.
	Rate    units.Rate
	Latency time.Duration
	// Warmup is the time at which the workload begins.
	Warmup Time
	// Length is the planned length of the run, for parameters given as a [units.Span].
	Length time.Duration
	// Audited is whether the run makes the protocol checks: see [Rules].
	Audited bool
	// Host is the engine's. It is nil for a monitor, and on a test's stand-in for a node.
	Host Host
}
