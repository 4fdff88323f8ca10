package download

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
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

// need is what a node lacks of an item when it asks for it.
type need struct {
	node           schemes.NodeID
	bytes          schemes.Size
	from, deadline time.Duration
	// contacts are the node's, but for some that have ended.
	contacts []int32
}

func (d *downloadPlayer) need(node schemes.NodeID, it *hostedItem, deadline schemes.Time) need {
	now := time.Duration(d.Now())
	for len(d.contacts[node]) > 0 && d.Plan.Trace.Contacts[d.contacts[node][0]].End < now {
		d.contacts[node] = d.contacts[node][1:]
	}
	n := need{node: node, from: now, deadline: time.Duration(deadline), contacts: d.contacts[node]}
	// Of a node that restarts at this instant, it is not known yet what its disk has kept.
	if now == 0 || d.Running(node) {
		n.bytes = schemes.Size(it.packets-d.span(node, it).Rank())*d.params.PacketSize - d.PartlyReceived(node, it.id)
	}
	return n
}

// fits reports whether the usable stretches of a node's own contacts can carry what it needs before the deadline.
// One that is open counts from its start, since packets may be on their way.
func (d *downloadPlayer) fits(n need, crashes observe.Crashes) bool {
	network := d.Plan.Network
	var carried schemes.Size
	var stretches []traces.Contact
	for _, i := range n.contacts {
		c := d.Plan.Trace.Contacts[i]
		if c.Start >= n.deadline {
			break
		}
		for _, s := range d.Usable(c, crashes) {
			until := min(s.End, n.deadline)
			if s.End >= n.from && until > s.Start { // a frame can arrive at the very end
				s.End = until
				carried = min(n.bytes, carried+network.ContactRate(int(i)).Carries(s.End-s.Start))
				stretches = append(stretches, s)
			}
		}
	}
	if network.Link.Sharing == scenarios.HalfDuplex {
		// The radio receives on all its links together at its one rate.
		carried = min(carried, network.Nodes[n.node].Rate.Carries(covered(stretches)))
	}
	return n.bytes <= carried
}

// covered returns the time in which any of the contacts is open.
func covered(contacts []traces.Contact) (total time.Duration) {
	slices.SortFunc(contacts, func(a, b traces.Contact) int { return cmp.Compare(a.Start, b.Start) })
	var until time.Duration
	for _, c := range contacts {
		total += max(0, c.End-max(c.Start, until))
		until = max(until, c.End)
	}
	return total
}
