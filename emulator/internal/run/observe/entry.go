package observe

import (
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

// EntryKind says what an [Entry] records.
type EntryKind string

// The kinds of entry.
const (
	Connected    EntryKind = "connected"
	Disconnected EntryKind = "disconnected"
	// Sent is a frame handed to the radio, which may never get it across.
	Sent      EntryKind = "sent"
	Delivered EntryKind = "delivered"
	Lost      EntryKind = "lost"
	Damaged   EntryKind = "damaged"
	Stored    EntryKind = "stored"
	Reported  EntryKind = "reported"
	Issued    EntryKind = "issued"
	Answered  EntryKind = "answered"
	Marked    EntryKind = "marked"
	Violated  EntryKind = "violated"
)

// Entry is one thing that happened in a run. For a frame, Node is the sender.
type Entry struct {
	At         schemes.Time
	Kind       EntryKind
	Node, Peer schemes.NodeID
	// Name is that of the message type, request, mark or check.
	Name string
	// Value is the decoded message, the fact, the workload's event, or a violation's text.
	Value any
	// Data is what was stored, or what a bulk frame carries Payload bytes of, from Offset on.
	Data            *schemes.Data
	Offset, Payload schemes.Size
	// Bytes is the frame's whole size.
	Bytes schemes.Size
	Areas schemes.Area
	// Names turns ids into words.
	Names Names
}

// Names gives the names that people know.
type Names interface {
	Name(schemes.NodeID) string
	KeyName(schemes.Key) string
}

func (o *Observer) record(e Entry) {
	if o.config.Record != nil {
		e.At, e.Names = o.now, o
		o.config.Record(e)
	}
}

func (o *Observer) recordFrame(kind EntryKind, from, to schemes.NodeID, f *clock.Frame) {
	m, data := o.decode(f)
	o.record(Entry{
		Kind: kind, Node: from, Peer: to, Name: o.messageName(f), Value: m,
		Data: data, Offset: o.load(f).Offset, Payload: f.Payload, Bytes: f.Size(),
	})
}
