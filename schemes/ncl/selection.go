package ncl

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// notice is a node's roster. It is the broadcast of metrics, their correction (4.3.2) and the news of
// a new central node (6.1). A metric outside the sender's best cannot be among the receiver's, so it is left out.
type notice struct {
	Seats roster
	// Selected is false during the broadcast period.
	Selected bool
}

type selectionState struct {
	roster          roster
	begun, selected bool
	// common is whether the administrator has given this very roster to every node.
	common bool
	// agreed holds the peers that are known to have the present roster.
	agreed map[schemes.NodeID]bool
}

func (n *node) scheduleSelection() {
	if wait := n.params.selectAt(n.host.Setup()).Sub(n.host.Now()); wait > 0 {
		n.host.After(wait, n.beginSelection)
	} else {
		n.beginSelection()
	}
}

// beginSelectionIfDue catches a node that restarted while its clock was behind.
// It waits for the instant's end, so that the contact which has just begun counts.
func (n *node) beginSelectionIfDue() {
	if !n.begun && n.started > 0 && n.host.Now() >= n.params.selectAt(n.host.Setup()) {
		n.host.After(0, n.beginSelection)
	}
}

func (n *node) beginSelection() {
	if n.begun || n.selected {
		return
	}
	n.begun = true
	if n.params.Selection == global {
		n.sendCensus()
		return
	}
	metric := n.metric()
	n.host.Report(nominated{metric})
	n.adopt(n.roster.merge(roster{{Location: n.id, Central: n.id, Metric: metric}}, n.params.Centrals))
	n.host.After(n.params.broadcastPeriod(n.host.Setup()), n.endSelection)
}

// metric is the mean chance that a node can reach this one within the horizon (equation 3).
func (n *node) metric() float64 {
	sum := 0.0
	for _, weight := range n.paths.All() {
		sum += weight
	}
	return sum / float64(n.host.Setup().Nodes)
}

// sendCensus reports the most frequent neighbours to the administrator, until it answers.
func (n *node) sendCensus() {
	if n.selected {
		return
	}
	contacts := n.paths.Contacts()
	m := &census{Peers: contacts.Peers()}
	if len(m.Peers) > n.params.TableSize {
		slices.SortStableFunc(m.Peers, func(a, b schemes.NodeID) int { return cmp.Compare(contacts.With(b).Count, contacts.With(a).Count) })
		m.Peers = m.Peers[:n.params.TableSize]
	}
	for _, id := range m.Peers {
		m.Counts = append(m.Counts, contacts.With(id).Count)
	}
	n.host.Send(schemes.Administrator, m)
	n.host.After(patience+gathering(n.host.Setup()), n.sendCensus)
}

func (n *node) announced(m *announcement) {
	if !n.selected {
		n.roster, n.common = m.Seats, !m.Repeated
		n.endSelection()
		n.notifyAll()
	}
}

func (n *node) endSelection() {
	if !n.selected {
		n.selected = true
		n.scheduleMigration()
		n.follow(nil)
	}
}

func (n *node) noticed(from *peer, m *notice) {
	if !slices.Equal(n.roster, m.Seats) {
		heeded := m.Seats
		if n.selected && n.params.Selection == distributed && !n.params.Correction {
			heeded = slices.DeleteFunc(slices.Clone(heeded), func(s seat) bool { return n.roster.index(s.Location) < 0 })
		}
		delete(n.agreed, from.id)
		n.adopt(n.roster.merge(heeded, n.params.Centrals))
	}
	if m.Selected {
		n.endSelection() // this node has restarted, and missed it
	}
	// The sender goes on asking at each contact until it hears the same roster back.
	n.sendNotice(from)
	if slices.Equal(n.roster, m.Seats) {
		if n.agreed == nil {
			n.agreed = map[schemes.NodeID]bool{}
		}
		n.agreed[from.id] = true
	}
}

// adopt changes the roster, and passes the news on.
func (n *node) adopt(next roster) {
	previous := n.roster
	if slices.Equal(previous, next) {
		return
	}
	n.roster, n.common = next, false
	clear(n.agreed)
	for i := range n.peers {
		n.peers[i].notified = false
	}
	n.notifyAll()
	if n.selected {
		n.follow(previous)
	}
}

func (n *node) notifyAll() {
	for i := range n.peers {
		n.notify(&n.peers[i])
	}
}

func (n *node) notify(p *peer) {
	if len(n.roster) > 0 && !n.common && !n.agreed[p.id] {
		n.sendNotice(p)
	}
}

func (n *node) sendNotice(p *peer) {
	if !p.notified {
		p.notified = true
		n.host.Send(p.id, &notice{n.roster, n.selected})
	}
}

// follow brings the rest of the node into line with a new roster.
func (n *node) follow(previous roster) {
	n.host.Report(chosen{slices.Clone(n.roster)})
	n.paths.Pin(n.roster.centrals())
	var led []location
	for _, s := range n.roster {
		if s.Central == n.id {
			led = append(led, s.Location)
		}
	}
	n.setRoleFor(roleCentral, led)
	n.reviewOffice()
	n.reviewWatches()
	n.redirectQueries(previous)
	n.redirectCopies(previous)
	for _, p := range n.peers {
		if !previous.isCentral(p.id) {
			n.reportTo(p.id)
		}
	}
	n.tidying.Schedule()
}

// nearness is the weight of the path to a location's central node.
func (n *node) nearness(l location) float64 {
	if central := n.roster.central(l); central != n.id {
		return n.paths.Weight(central)
	}
	return 1
}
