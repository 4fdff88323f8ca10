package schemes

import "math"

// Fact is a value that a node reports about itself. It must share no memory
// with the scheme's state. The observer understands [RoleChange], [RoleGroups] and
// [Parent], and hands every fact but the last two to the scheme's [Monitor].
type Fact any

// Role is a part that a node plays, such as "central". Faults can select nodes by it.
type Role string

// RoleChange reports that the node has taken or left a role of [Spec.Roles]. A crash ends all roles.
type RoleChange struct {
	Role Role
	Held bool
}

// RoleGroups reports for which groups the node plays a role, such as the locations whose central
// node it is. A group is named after a node. Each has a lane of its own in the chart of roles.
type RoleGroups struct {
	Role   Role
	Groups []NodeID
}

// Parent reports the node that is to refresh this node's copy of an item, so
// that the observer can tell the updates that were lost above it.
type Parent struct {
	Item ItemID
	Node NodeID
}

// Metric is one named figure of a run.
type Metric struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Exists is false for a figure that has no value, such as the mean of nothing.
	Exists bool `json:"exists"`
}

// Measured returns a metric. NaN and the infinities give one that does not exist.
func Measured(name string, value float64) Metric {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Missing(name)
	}
	return Metric{Name: name, Value: value, Exists: true}
}

// Missing returns a metric that has no value in this run.
func Missing(name string) Metric { return Metric{Name: name} }

// Ratio returns the metric sum ÷ count, which does not exist for a count of zero.
func Ratio[S, C ~int | ~int64 | ~float64](name string, sum S, count C) Metric {
	return Measured(name, float64(sum)/float64(count))
}

// Monitor computes a scheme's own metrics and checks. It runs in the observer,
// outside every node, and nothing that it learns can reach one. Embed [BaseMonitor],
// since the interface may gain methods.
type Monitor interface {
	// Fact is called for each fact that a node reports.
	Fact(node NodeID, f Fact)
	// Stored is called after a node's hold on data has changed. No areas means that it is gone.
	Stored(node NodeID, d Data, before, after Area)
	// Sent is called for each message whose type is in [Spec.Watch]. Data is nil except for a transfer.
	Sent(from, to NodeID, m Message, data *Data)
	// Delivered is called for the same types, just before the receiver handles the message.
	Delivered(from, to NodeID, m Message, data *Data)
	// Crashed is called when a node goes down and loses its scheme's state.
	Crashed(node NodeID)
	// Sample returns the present values for the timeline, under the same names each time.
	Sample() []Metric
	// Metrics returns the run's figures, at its end.
	Metrics() []Metric
	// Settled makes the liveness checks. It is called at the end of a scenario
	// that closes with a calm, well-connected phase.
	Settled()
}

// LossMonitor is a [Monitor] of a scheme that can be damaged for good, as by nodes that stay down.
type LossMonitor interface {
	Monitor
	// Lost reports whether such damage has left nothing to answer with, as the
	// scheme's metrics must show. No answer is then expected of the calm phase.
	Lost() bool
}

// BaseMonitor does nothing. Embed it to leave out the methods that a monitor does not need.
type BaseMonitor struct{}

// Fact implements [Monitor].
func (BaseMonitor) Fact(NodeID, Fact) {}

// Stored implements [Monitor].
func (BaseMonitor) Stored(NodeID, Data, Area, Area) {}

// Sent implements [Monitor].
func (BaseMonitor) Sent(NodeID, NodeID, Message, *Data) {}

// Delivered implements [Monitor].
func (BaseMonitor) Delivered(NodeID, NodeID, Message, *Data) {}

// Crashed implements [Monitor].
func (BaseMonitor) Crashed(NodeID) {}

// Sample implements [Monitor].
func (BaseMonitor) Sample() []Metric { return nil }

// Metrics implements [Monitor].
func (BaseMonitor) Metrics() []Metric { return nil }

// Settled implements [Monitor].
func (BaseMonitor) Settled() {}

// World is the observer's view of the whole network.
type World interface {
	// Now is the true time.
	Now() Time
	// Clock is the time that a node's own clock shows.
	Clock(node NodeID) Time
	Setup() *Setup
	Name(node NodeID) string
	Running(node NodeID) bool
	// Holds returns the areas in which a node holds unexpired data.
	Holds(node NodeID, k Key) Area
	// Check returns the check of that name, such as "ncl/one-central".
	// Ask for it when the monitor is made, so that one never exercised shows as such.
	Check(name string) Check
	// Flood starts to follow what a node could spread from now on, with unlimited bandwidth and no faults.
	Flood(from NodeID) Flood
	// Mark puts an event, such as a takeover, on the timeline.
	Mark(node NodeID, what string)
}

// Check is a rule that must always hold.
type Check interface {
	// Holds counts one use of the check, and returns ok. If that is false, the caller must call Fail.
	Holds(ok bool) bool
	// Fail fails the run with a message about a node.
	Fail(node NodeID, format string, args ...any)
}

// Flood is the set of nodes that something could have reached by now.
type Flood interface {
	Reached(node NodeID) bool
	// Stop frees the flood, which may not be used again.
	Stop()
}
