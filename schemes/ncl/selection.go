package ncl

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

type selectionState struct {
	roster          model.Roster
	begun, selected bool
	// common is whether the administrator has given this very roster to every node.
	common bool
	// agreed holds the peers that are known to have the present roster.
	agreed map[schemes.NodeID]bool
}

func (n *node) scheduleSelection() {
	if wait := n.params.SelectionStart(n.host.Setup()).Sub(n.host.Now()); wait > 0 {
		n.host.After(wait, n.beginSelection)
	} else {
		n.beginSelection()
	}
}

// beginSelectionIfDue catches a node that restarted while its clock was behind.
// It waits for the instant's end, so that the contact which has just begun counts.
func (n *node) beginSelectionIfDue() {
	if !n.begun && n.started > 0 && n.host.Now() >= n.params.SelectionStart(n.host.Setup()) {
		n.host.After(0, n.beginSelection)
	}
}

func (n *node) beginSelection() {
	if n.begun || n.selected {
		return
	}
	n.begun = true
	if n.params.Selection == model.Global {
		n.sendCensus()
	} else {
		n.nominate()
	}
}

// sendCensus reports the most frequent neighbours to the administrator, until it answers (4.3.1).
func (n *node) sendCensus() {
	if n.selected {
		return
	}
	contacts := n.paths.Contacts()
	m := &model.Census{Peers: contacts.Peers()}
	if len(m.Peers) > n.params.TableSize {
		slices.SortStableFunc(m.Peers, func(a, b schemes.NodeID) int {
			return cmp.Compare(contacts.With(b).Count, contacts.With(a).Count)
		})
		m.Peers = m.Peers[:n.params.TableSize]
	}
	for _, id := range m.Peers {
		m.Counts = append(m.Counts, contacts.With(id).Count)
	}
	n.host.Send(schemes.Administrator, m)
	n.host.After(model.Patience+model.Gathering(n.host.Setup()), n.sendCensus)
}

func (n *node) announced(m *model.Announcement) {
	if !n.selected {
		n.roster = m.Seats
		n.common = !m.Repeated
		n.endSelection()
		n.notifyAll()
	}
}

// nominate broadcasts the node's metric (4.3.2).
func (n *node) nominate() {
	own := model.Seat{Location: n.id, Central: n.id, Metric: n.metric()}
	n.host.Report(check.Nominated{Metric: own.Metric})
	n.learn(model.Roster{own})
	n.host.After(n.params.BroadcastTime(n.host.Setup()), n.endSelection)
}

// metric is the mean chance that a node can reach this one within the horizon (equation 3).
func (n *node) metric() float64 {
	sum := 0.0
	for _, weight := range n.paths.All() {
		sum += weight
	}
	n.tellPaths()
	return sum / float64(n.host.Setup().Nodes)
}

func (n *node) endSelection() {
	if !n.selected {
		n.selected = true
		n.tellCache()
		n.scheduleMigration()
		n.follow(nil)
	}
}

// passing is the incidental caching of the time before selection (4.3.1).
func (n *node) passing(d schemes.Data, requested bool) {
	if requested && !n.selected {
		n.incidental.Admit(d)
	}
}
