package ncl

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

type centralState struct {
	// recent is a ring of the latest contacts' peers, and contacts counts all since the start.
	recent   []schemes.NodeID
	contacts int
	office
}

// office is what a node keeps only while it is central.
type office struct {
	// neighbours holds the status of the recent peers.
	neighbours map[schemes.NodeID]model.Status
	backup     schemes.NodeID
	// unbacked counts the statuses that have come while there was no backup.
	unbacked  int
	migrating bool
}

func (n *node) noteContact(id schemes.NodeID) {
	if len(n.recent) < model.RecentContacts {
		n.recent = append(n.recent, id)
	} else {
		oldest := n.contacts % model.RecentContacts
		forgotten := n.recent[oldest]
		n.recent[oldest] = id
		if len(n.neighbours) > 0 && !slices.Contains(n.recent, forgotten) {
			delete(n.neighbours, forgotten)
		}
	}
	n.contacts++
}

func (n *node) batteryIsLow() bool {
	left, capacity := n.host.Battery()
	return float64(left) < n.params.LowBattery*float64(capacity)
}

// reportTo sends the node's status to a peer that is a central node.
func (n *node) reportTo(id schemes.NodeID) {
	seatsChange := n.params.Failover || n.params.MigrateProbability > 0
	if !seatsChange || !n.roster.IsCentral(id) {
		return
	}
	left, _ := n.host.Battery()
	n.tellBattery()
	n.host.Send(id, &model.Status{Metric: n.metric(), Battery: left, Low: n.batteryIsLow(), Watching: n.watchOver(id) != nil})
}

// reviewOffice makes a node that is no longer central step down.
func (n *node) reviewOffice() {
	if !n.roster.IsCentral(n.id) {
		n.office = office{backup: schemes.Nobody}
	}
}

func (n *node) statusReceived(from schemes.NodeID, m *model.Status) {
	if !n.selected || !n.roster.IsCentral(n.id) {
		return
	}
	if n.neighbours == nil {
		n.neighbours = map[schemes.NodeID]model.Status{}
	}
	n.neighbours[from] = *m
	n.handOverIfDue()
	if n.params.Failover && n.roster.IsCentral(n.id) {
		n.reviewBackup(from, m)
	}
}

// reviewBackup appoints or dismisses a peer that has sent its status (6.1).
func (n *node) reviewBackup(id schemes.NodeID, m *model.Status) {
	schemes.Tell(n.host, check.Weighing{Peer: id})
	if id != n.backup && n.isBetterBackup(id) {
		n.backup = id
	}
	switch {
	case id == n.backup:
		for _, s := range n.roster.HeldBy(n.id) {
			n.host.Send(id, &model.Appointment{Seat: s, Successors: n.successors()})
		}
	case n.backup == schemes.Nobody:
		n.unbacked++
	case m.Watching:
		n.host.Send(id, &model.Dismissal{})
	}
}

// isBetterBackup prefers a frequent neighbour, then more battery, then more recent contacts.
// A small lead does not count, since every change leaves a former backup to be dismissed.
func (n *node) isBetterBackup(id schemes.NodeID) bool {
	const batteryLead, contactLead = 1.1, 1.5
	counts, most := n.frequencies()
	isFrequent := func(id schemes.NodeID) bool { return 2*counts[id] >= most && !n.roster.IsCentral(id) }
	present, known := n.neighbours[n.backup]
	battery, toBeat := float64(n.neighbours[id].Battery), float64(present.Battery)
	switch {
	case !isFrequent(id):
		return n.backup == schemes.Nobody && n.unbacked >= model.MaxUnbacked
	case !known || !isFrequent(n.backup) || battery > batteryLead*toBeat:
		return true
	}
	return batteryLead*battery >= toBeat && float64(counts[id]) > contactLead*float64(counts[n.backup])
}

// frequencies counts the recent contacts with each peer, and returns the highest count of one that is not central.
func (n *node) frequencies() (counts map[schemes.NodeID]int, most int) {
	counts = make(map[schemes.NodeID]int, len(n.neighbours))
	for _, id := range n.recent {
		counts[id]++
	}
	for id, count := range counts {
		if count > most && !n.roster.IsCentral(id) {
			most = count
		}
	}
	return counts, most
}

// successors ranks the recent neighbours by their own metric times their path weight to this node (equation 13).
func (n *node) successors() []schemes.NodeID {
	scores := make(map[schemes.NodeID]float64, len(n.neighbours))
	for id, s := range n.neighbours {
		if !s.Low && !n.roster.IsCentral(id) {
			scores[id] = s.Metric * n.paths.Weight(id)
		}
	}
	ids := slices.SortedFunc(maps.Keys(scores), func(a, b schemes.NodeID) int {
		return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b))
	})
	n.tellWeights(ids)
	return ids[:min(len(ids), model.MaxSuccessors)]
}

// scheduleMigration makes the periodic decisions of section 7.5.
func (n *node) scheduleMigration() {
	if n.params.MigrateProbability > 0 {
		n.host.After(n.params.MigratePeriod.Of(n.host.Setup().Length), n.decideOnMigration)
	}
}

func (n *node) decideOnMigration() {
	schemes.Tell(n.host, check.PeriodEnded{})
	if n.roster.IsCentral(n.id) {
		migrates := draw(n.host, n.params.MigrateProbability)
		if migrates {
			n.migrating = true
			n.handOverIfDue()
		}
	}
	n.scheduleMigration()
}

// handOverIfDue gives up the node's last seat if it is migrating, is low on battery, or has been given two seats at once.
func (n *node) handOverIfDue() {
	n.tellBattery()
	held := n.roster.HeldBy(n.id)
	drained := n.params.Failover && n.batteryIsLow()
	doubled := len(held) > 1 && n.knowsNeighbours()
	if !n.migrating && !drained && !doubled {
		return
	}
	if successors := n.successors(); len(successors) > 0 {
		n.migrating = false
		n.succeed(held[len(held)-1], successors, false)
	}
}

// knowsNeighbours reports whether the peers of most recent contacts have sent their status, so that there is a choice.
func (n *node) knowsNeighbours() bool {
	known := 0
	for _, id := range n.recent {
		if _, ok := n.neighbours[id]; ok {
			known++
		}
	}
	return 2*known >= len(n.recent)
}

// succeed gives a seat to the first of some nodes, in a new epoch. That node
// may be down, so this one stands as its backup until it has chosen its own.
func (n *node) succeed(old model.Seat, successors []schemes.NodeID, suspected bool) {
	next := old
	next.Central = successors[0]
	next.Epoch++
	n.host.Report(check.Succeeded{Old: old, Successor: next.Central, Suspected: suspected})
	if n.params.Failover && next.Central != n.id {
		n.startWatch(next, successors[1:])
	}
	n.learn(model.Roster{next})
}
