package ncl

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type (
	// census is a node's count of contacts with each neighbour. It also asks for the selection.
	census struct {
		Peers  wire.Ints[schemes.NodeID]
		Counts wire.Ints[int]
	}
	// announcement is the administrator's selection.
	announcement struct {
		Seats roster
		// Repeated warns a late asker that the nodes may have changed the seats since.
		Repeated bool
	}
)

// administrator selects the central nodes once, among those that report to it (4.3.1).
type administrator struct {
	schemes.Base
	host   schemes.Node
	params params
	// reports has a place for each node.
	reports  []*census
	gathers  bool
	selected roster
}

func newAdministrator(host schemes.Node, p params) schemes.Scheme {
	if p.Selection != global {
		return nil
	}
	return &administrator{host: host, params: p, reports: make([]*census, host.Setup().Nodes)}
}

// gathering is how long the administrator waits for reports.
func gathering(setup *schemes.Setup) time.Duration { return time.Second + 2*setup.Latency }

// Receive implements [schemes.Scheme].
func (a *administrator) Receive(from schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	report, ok := m.(*census)
	switch setup := a.host.Setup(); {
	case !ok:
	case a.selected != nil:
		a.host.Send(from, &announcement{Seats: a.selected, Repeated: true})
	default:
		a.reports[from] = report
		if !a.gathers {
			a.gathers = true
			early := max(0, a.params.selectAt(setup).Sub(a.host.Now())) // the sender's clock may be ahead
			a.host.After(early+gathering(setup), a.announce)
		}
	}
}

func (a *administrator) announce() {
	graph := newContactGraph(len(a.reports), a.params.Horizon.Seconds()/a.host.Now().Seconds())
	var running []schemes.NodeID
	for id, report := range a.reports {
		if report == nil {
			continue
		}
		running = append(running, schemes.NodeID(id))
		for i, peer := range report.Peers {
			if a.reports[peer] != nil {
				graph.add(schemes.NodeID(id), peer, report.Counts[i])
			}
		}
	}
	a.selected, a.reports = graph.selectCentrals(running, a.params.Centrals), nil
	for _, id := range running {
		a.host.Send(id, &announcement{Seats: a.selected})
	}
}
