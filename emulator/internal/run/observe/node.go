package observe

import (
	"maps"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// nodeState is the observer's own record of a node.
type nodeState struct {
	running, hasStarted bool
	wentDown            schemes.Time
	skew                time.Duration
	links               []linkState

	holdings map[schemes.Key]holding
	// fragments has as each one's size the bytes that are kept.
	fragments map[schemes.Key]holding
	backlogs  map[schemes.Key]backlog
	// disk is what a crash has left for the next boot.
	disk                   []schemes.Data
	cache, transit         schemes.Size
	cachePeak, transitPeak schemes.Size
	// twice is what both cache and transit count.
	twice       schemes.Size
	lastRefused schemes.Key

	roles, everRoles []schemes.Role
	posts            nodeRoles

	// pending holds its requests, and serves the items that it is a holder of.
	pending []*Pending
	serves  []*itemState
	// missedUntil is the latest end of its contacts with a peer that was down.
	missedUntil schemes.Time
}

func (n *nodeState) setRole(role schemes.Role, held bool) {
	n.posts.changed = true
	n.roles = slices.DeleteFunc(n.roles, func(r schemes.Role) bool { return r == role })
	if held {
		n.roles = append(n.roles, role)
		if !slices.Contains(n.everRoles, role) {
			n.everRoles = append(n.everRoles, role)
		}
	}
}

// Running implements [schemes.World].
func (o *Observer) Running(node schemes.NodeID) bool { return o.node(node).running }

// Clock implements [schemes.World].
func (o *Observer) Clock(node schemes.NodeID) schemes.Time {
	return max(0, o.now.Add(o.node(node).skew))
}

// HasRole reports whether a node holds a role now.
func (o *Observer) HasRole(node schemes.NodeID, role schemes.Role) bool {
	return slices.Contains(o.node(node).roles, role)
}

func (o *Observer) command(s *clock.Step, command clock.Command) {
	node, n := s.Node, o.node(s.Node)
	switch c := command.(type) {
	case actors.Boot:
		n.running, n.hasStarted = true, true
		o.trackBoot(node)
		o.hand.data = append(o.hand.data, n.disk...)
		n.disk = nil
	case actors.Crash:
		o.crash(node, c.KeepCache)
	case actors.Drain:
		o.drainBattery(s, c.Level)
	case actors.Skew:
		n.skew = c.Offset
	case actors.Issue:
		o.hand.data = append(o.hand.data, c.Made...)
		if c.Event != nil {
			o.record(Entry{Kind: Issued, Node: node, Value: c.Event})
		}
	}
}

func (o *Observer) crash(node schemes.NodeID, keepCache bool) {
	n := o.node(node)
	for _, l := range n.links {
		if node < l.peer { // the lower node of a pair records, and this one will hear no more
			o.record(Entry{Kind: Disconnected, Node: node, Peer: l.peer})
		}
	}
	o.creditAll(n.fragments)
	o.endBacklogs(n)
	n.wentDown = o.now
	n.running, n.links, n.roles, n.fragments = false, nil, nil, nil
	n.posts.groups, n.posts.marked = nil, ""
	o.updateStays(node, result.WentDown)
	for _, peer := range o.floods.open[node] {
		o.noteMissed(peer.node, node, peer.end)
	}
	o.trackCrash(node)
	o.judge.Crashed(node)
	o.monitor.Crashed(node)
	for _, k := range slices.SortedFunc(maps.Keys(n.holdings), compareKeys) {
		h := n.holdings[k]
		if h.areas&schemes.Own != 0 || (keepCache && h.areas&schemes.Cache != 0) {
			n.disk = append(n.disk, h.data)
		}
		o.setHolding(node, h, h.data, 0)
	}
	n.transit = 0
	o.hand.clear()
}
