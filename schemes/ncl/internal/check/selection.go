package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// selectionRules are those of section 4.3.
type selectionRules struct {
	enters, selects, announces schemes.Duty
	elects                     schemes.Check

	// censuses holds what has reached the administrator in time, and late the nodes that have asked since.
	censuses []*model.Census
	late     []bool
	// announceAt is 0 until the first census has come.
	announceAt schemes.Time
	announced  model.Roster
}

type selectionRecord struct {
	// entered is whether the node has sent its census or its metric, which it last did at the true time enteredAt.
	entered   bool
	enteredAt schemes.Time
	// prompted is whether a frame has told it that selection is over.
	prompted bool
}

func newSelectionRules(a schemes.Audit) selectionRules {
	const name = "ncl/selects"
	nodes := a.Setup().Nodes
	return selectionRules{
		enters:    a.Duty(name, "send its census or its metric"),
		selects:   a.Duty(name, "select the central nodes"),
		announces: a.Duty(name, "announce the central nodes"),
		elects:    a.Check(name),
		censuses:  make([]*model.Census, nodes),
		late:      make([]bool, nodes),
	}
}

func (c *conduct) booted() {
	setup := c.audit.Setup()
	c.started = c.clock()
	wait := max(0, c.params.SelectionStart(setup).Sub(min(c.audit.Now(), c.started)))
	c.enters.Owe(witness.Own(c.id), wait)
	if c.params.Selection == model.Distributed {
		c.selects.Owe(witness.Own(c.id), wait+c.params.BroadcastTime(setup))
	} else {
		c.selects.Owe(witness.Own(c.id), wait+model.Gathering(setup)+model.Patience+4*setup.Latency)
	}
}

// isPast reports whether a true time has come, or may seem so to a node whose clock has jumped.
func (c *conduct) isPast(at schemes.Time) bool { return c.audit.Now() >= at || !c.audit.Steady(c.id) }

func (c *conduct) enter(as model.Selection) {
	first := !c.entered && c.isPast(c.params.SelectionStart(c.audit.Setup()))
	overdue := c.entered && as == model.Global && c.audit.Now().Sub(c.enteredAt) >= model.Patience
	if !c.elects.Holds(c.params.Selection == as && !c.selected() && (first || overdue)) {
		c.elects.Fail(c.id, "sends its census or its metric, which is not due")
	}
	c.enters.Met(witness.Own(c.id))
	c.entered = true
	c.enteredAt = c.audit.Now()
}

// metric is equation 3, of the whole table.
func (c *conduct) metric() float64 {
	sum := 0.0
	for _, w := range c.weights {
		sum += w.Value
	}
	return sum / float64(len(c.nodes))
}

func (c *conduct) nominated(f Nominated) {
	c.enter(model.Distributed)
	if !c.elects.Holds(f.Metric == c.metric()) {
		c.elects.Fail(c.id, "broadcasts the metric %v, where its paths give %v", f.Metric, c.metric())
	}
	c.learn(model.Seat{Location: c.id, Central: c.id, Metric: f.Metric})
}

// censusSent checks that a node reports its true counts, of the most frequent neighbours.
func (c *conduct) censusSent(m *model.Census) {
	c.enter(model.Global)
	frequent := slices.SortedFunc(c.peers.All(), func(a, b *peer) int {
		return cmp.Or(cmp.Compare(b.Contacts, a.Contacts), cmp.Compare(a.ID, b.ID))
	})
	frequent = frequent[:min(len(frequent), c.params.TableSize)]
	misreported := func(p *peer) bool {
		i := slices.Index(m.Peers, p.ID)
		return i < 0 || m.Counts[i] != p.Contacts
	}
	complete := len(m.Peers) == len(frequent) && len(m.Counts) == len(frequent)
	if !c.elects.Holds(complete && !slices.ContainsFunc(frequent, misreported)) {
		c.elects.Fail(c.id, "sends a census that its contacts do not give")
	}
}

func (c *conduct) announcementCame(m *model.Announcement) {
	if c.selected() {
		return
	}
	c.prompt()
	c.known = m.Seats
	c.common = !m.Repeated
	for p := range c.peers.InContact() {
		c.oweNews(p)
	}
}

func (c *conduct) prompt() {
	c.prompted = true
	c.selects.Owe(witness.Own(c.id), 0)
}

func (c *conduct) selectionEnded() {
	c.enters.Met(witness.Own(c.id))
	c.selects.Met(witness.Own(c.id))
	broadcast := c.entered && c.params.Selection == model.Distributed
	periodEnd := c.enteredAt.Add(c.params.BroadcastTime(c.audit.Setup()))
	if !c.elects.Holds(c.prompted || (broadcast && c.isPast(periodEnd))) {
		c.elects.Fail(c.id, "selects before it is told to or its broadcast period has ended")
	}
}

func announcementTo(node schemes.NodeID) schemes.Obligation {
	return witness.OwnAbout(schemes.Administrator, uint64(node))
}

func (n *network) censusCame(from schemes.NodeID, m *model.Census) {
	if n.announced != nil {
		n.late[from] = true
		n.announces.Owe(announcementTo(from), 0)
		return
	}
	n.censuses[from] = m
	if n.announceAt == 0 {
		setup := n.audit.Setup()
		n.announceAt = max(n.audit.Now(), n.params.SelectionStart(setup)).Add(model.Gathering(setup))
	}
}

// announcementSent checks that the administrator selects by all the counts of the nodes that have reported, and tells each the same.
func (n *network) announcementSent(to schemes.NodeID, m *model.Announcement) {
	if n.announced == nil {
		if !n.elects.Holds(n.audit.Now() == n.announceAt) {
			n.elects.Fail(schemes.Administrator, "selects at another time than %v", n.announceAt)
		}
		graph, reported := n.contactGraph()
		n.announced = bestCentrals(graph, reported, n.params.Centrals)
		for _, id := range reported {
			n.announces.Owe(announcementTo(id), 0)
		}
	}
	n.announces.Met(announcementTo(to))
	if !n.elects.Holds(slices.Equal(m.Seats, n.announced) && m.Repeated == n.late[to]) {
		n.elects.Fail(schemes.Administrator, "announces other central nodes than the reported counts give, or mistakes who has asked late")
	}
}

func (n *network) contactGraph() (graph *model.Graph, reported []schemes.NodeID) {
	graph = model.NewGraph(len(n.censuses), n.params.Horizon.Seconds()/n.audit.Now().Seconds())
	for id, report := range n.censuses {
		if report == nil {
			continue
		}
		reported = append(reported, schemes.NodeID(id))
		for i, peer := range report.Peers {
			if n.censuses[peer] != nil {
				graph.Add(schemes.NodeID(id), peer, report.Counts[i])
			}
		}
	}
	return graph, reported
}

// bestCentrals is equation 4. Of equals, the lowest id wins.
func bestCentrals(graph *model.Graph, nodes []schemes.NodeID, count int) (seats model.Roster) {
	left := graph.Shortlist(nodes, count)
	search := model.NewSearch(graph)
	weights := map[schemes.NodeID][]float64{}
	sums := map[schemes.NodeID]float64{}
	for _, id := range left {
		weights[id] = slices.Clone(search.WeightsFrom(id))
		for _, w := range weights[id] {
			sums[id] += w
		}
	}
	for picked := range min(count, len(left)) {
		best := left[0]
		for _, id := range left {
			if sums[id] > sums[best]+1e-12 {
				best = id
			}
		}
		seats = append(seats, model.Seat{Location: best, Central: best, Metric: max(0, sums[best]) / float64(len(nodes)-picked)})
		left = lists.Without(left, best)
		for _, id := range left {
			sums[id] -= weights[id][best]
		}
	}
	slices.SortFunc(seats, bestFirst)
	return seats
}
