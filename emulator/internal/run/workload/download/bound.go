package download

import (
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// contactsByNode lists, for each node, the places of its contacts in the trace.
func contactsByNode(trace *traces.Trace) [][]int32 {
	lists := make([][]int32, len(trace.Names))
	for i, c := range trace.Contacts {
		lists[c.A], lists[c.B] = append(lists[c.A], int32(i)), append(lists[c.B], int32(i))
	}
	return lists
}

// canReceive reports whether a node's own contacts, from now until the deadline, can carry what it lacks of an item.
// A contact that is open counts from its start, since packets may be on their way.
func (d *downloadPlayer) canReceive(node schemes.NodeID, it *hostedItem, deadline schemes.Time) bool {
	if d.Now() > 0 && !d.Running(node) {
		return true // it restarts at this instant, and what its disk has kept is not known yet
	}
	lacking := schemes.Size(it.packets-d.span(node, it).Rank())*d.params.PacketSize - d.PartlyReceived(node, it.id)
	all, now := d.Plan.Trace.Contacts, time.Duration(d.Now())
	for len(d.contacts[node]) > 0 && all[d.contacts[node][0]].End < now {
		d.contacts[node] = d.contacts[node][1:]
	}
	// A half-duplex radio receives on all its links together at its one rate, so the time in which any is up counts too.
	n := d.Plan.Network
	var linked, linkedUntil time.Duration
	onLinks := lacking
	for _, i := range d.contacts[node] {
		c := all[i]
		if lacking <= 0 || c.Start >= time.Duration(deadline) {
			break
		}
		from, until := c.Start+n.Link.Setup, min(c.End, time.Duration(deadline))
		if c.End < now || until <= from { // a frame can arrive at the very end
			continue
		}
		onLinks -= min(onLinks, n.ContactRate(int(i)).Carries(until-from))
		linked, linkedUntil = linked+max(0, until-max(from, linkedUntil)), max(linkedUntil, until)
		if onLinks <= 0 && (n.Link.Sharing != scenarios.HalfDuplex || n.Nodes[node].Rate.Carries(linked) >= lacking) {
			return true
		}
	}
	return lacking <= 0
}
