package schemes

import "encoding/binary"

// Workload names the kind of work that a scheme does.
type Workload string

// The workloads.
const (
	Messages Workload = "messages"
	Queries  Workload = "queries"
	Download Workload = "download"
	Refresh  Workload = "refresh"
)

// Event is something that a node's user does. Each workload has its own.
type Event interface{ event() }

// Originated asks for a message to be brought to its [Addressee]. The data is in the store already.
type Originated struct {
	Data Data
}

// Address returns the body of a message to a node. The address is content, so it survives a crash with the message.
func Address(to NodeID) []byte { return binary.AppendUvarint(nil, uint64(to)) }

// Addressee returns the node that a message is for.
func Addressee(message Data) NodeID {
	to, _ := binary.Uvarint(message.Body)
	return NodeID(to)
}

// Published announces a new item of this node. The data is in the store already.
type Published struct {
	Data Data
}

// Query asks for an item to be brought to this node before the deadline.
type Query struct {
	ID       RequestID
	Item     ItemID
	Deadline Time
}

func (Originated) event() {}
func (Published) event()  {}
func (Query) event()      {}
