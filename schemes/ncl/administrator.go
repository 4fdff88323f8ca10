package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// administrator selects the central nodes once, among those that report to it (4.3.1).
type administrator struct {
	schemes.Base
	host   schemes.Node
	params model.Params
	// reports has a place for each node.
	reports  []*model.Census
	gathers  bool
	selected model.Roster
}

func newAdministrator(host schemes.Node, p model.Params) schemes.Scheme {
	if p.Selection != model.Global {
		return nil
	}
	return &administrator{host: host, params: p, reports: make([]*model.Census, host.Setup().Nodes)}
}

// Receive implements [schemes.Scheme].
func (a *administrator) Receive(from schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	report, ok := m.(*model.Census)
	if !ok {
		return
	}
	if a.selected != nil {
		a.host.Send(from, &model.Announcement{Seats: a.selected, Repeated: true})
		return
	}
	a.reports[from] = report
	if !a.gathers {
		a.gathers = true
		setup := a.host.Setup()
		early := max(0, a.params.SelectionStart(setup).Sub(a.host.Now())) // the sender's clock may be ahead
		a.host.After(early+model.Gathering(setup), a.announce)
	}
}

func (a *administrator) announce() {
	graph := model.NewGraph(len(a.reports), a.params.Horizon.Seconds()/a.host.Now().Seconds())
	var running []schemes.NodeID
	for id, report := range a.reports {
		if report == nil {
			continue
		}
		running = append(running, schemes.NodeID(id))
		for i, peer := range report.Peers {
			if a.reports[peer] != nil {
				graph.Add(schemes.NodeID(id), peer, report.Counts[i])
			}
		}
	}
	a.reports = nil
	a.selected = selectCentrals(graph, running, a.params.Centrals)
	for _, id := range running {
		a.host.Send(id, &model.Announcement{Seats: a.selected})
	}
}

// selectCentrals picks one node after another, each the easiest to reach from the nodes not picked yet (equation 4).
func selectCentrals(graph *model.Graph, nodes []schemes.NodeID, count int) model.Roster {
	shortlisted := graph.Shortlist(nodes, count)
	candidates := rate(graph, shortlisted)
	var seats model.Roster
	for len(seats) < count && len(candidates) > 0 {
		best := 0
		for i := range candidates {
			// Rounding must not decide between equals.
			if candidates[i].sum > candidates[best].sum+1e-12 {
				best = i
			}
		}
		id := candidates[best].id
		metric := max(0, candidates[best].sum) / float64(len(nodes)-len(seats))
		seats = append(seats, model.Seat{Location: id, Central: id, Metric: metric})

		candidates = slices.Delete(candidates, best, best+1)
		picked, _ := slices.BinarySearch(shortlisted, id)
		for i := range candidates {
			candidates[i].sum -= candidates[i].weights[picked]
		}
	}
	slices.SortFunc(seats, model.ByRank)
	return seats
}

// candidate is a shortlisted node.
type candidate struct {
	id schemes.NodeID
	// sum adds up the weights from all nodes that are left, and weights has those from the shortlisted ones.
	sum     float64
	weights []float64
}

// rate searches the paths from each shortlisted node.
func rate(graph *model.Graph, shortlisted []schemes.NodeID) []candidate {
	candidates := make([]candidate, len(shortlisted))
	search := model.NewSearch(graph)
	for i, id := range shortlisted {
		c := candidate{id: id}
		weights := search.WeightsFrom(id)
		for _, w := range weights {
			c.sum += w
		}
		for _, other := range shortlisted {
			c.weights = append(c.weights, weights[other])
		}
		candidates[i] = c
	}
	return candidates
}
