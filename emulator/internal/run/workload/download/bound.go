package download

import (
	"time"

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
	lacking := schemes.Size(it.packets-d.span(node, it).Rank())*d.params.PacketSize - d.PartlyReceived(node, it.id)
	all, now := d.Plan.Trace.Contacts, time.Duration(d.Now())
	for len(d.contacts[node]) > 0 && all[d.contacts[node][0]].End < now {
		d.contacts[node] = d.contacts[node][1:]
	}
	for _, i := range d.contacts[node] {
		c := all[i]
		if lacking <= 0 || c.Start >= time.Duration(deadline) {
			break
		}
		if c.End >= now { // a frame can arrive at the very end
			lacking -= min(lacking, d.Plan.Network.ContactRate(int(i)).Carries(min(c.End, time.Duration(deadline))-c.Start))
		}
	}
	return lacking <= 0
}
