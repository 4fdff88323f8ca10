package ncl

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

type (
	// status is what a node tells a central node that it meets.
	status struct {
		Metric  float64
		Battery schemes.Size
		// Low is whether the battery is too low for a central node; Watching, whether the sender takes itself for a backup.
		Low, Watching bool
	}
	// appointment makes the receiver a seat's backup, and brings it up to date (6.1).
	appointment struct {
		Seat seat
		// Successors has the best by equation 13 first.
		Successors []schemes.NodeID
	}
	// dismissal tells a former backup that there is another.
	dismissal struct{}
)

const (
	// recentContacts is how many of its contacts a node remembers, to tell its frequent neighbours.
	recentContacts = 256
	// maxSuccessors bounds an appointment.
	maxSuccessors = 8
	// maxUnbacked is the number of contacts after which a central node takes any backup rather than none.
	maxUnbacked = 8
)

type centralState struct {
	// recent is a ring of the latest contacts' peers, and contacts counts all since the start.
	recent   []schemes.NodeID
	contacts int
	started  schemes.Time

	// neighbours holds the status of the recent peers, while the node is central.
	neighbours map[schemes.NodeID]status
	backup     schemes.NodeID
	unbacked   int
	migrating  bool
}

func (n *node) noteContact(id schemes.NodeID) {
	if len(n.recent) < recentContacts {
		n.recent = append(n.recent, id)
	} else {
		forgotten := n.recent[n.contacts%recentContacts]
		n.recent[n.contacts%recentContacts] = id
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
	if (n.params.Failover || n.params.MigrateProbability > 0) && n.roster.isCentral(id) {
		left, _ := n.host.Battery()
		watching := slices.ContainsFunc(n.watches, func(w *watch) bool { return w.Central == id })
		n.host.Send(id, &status{Metric: n.metric(), Battery: left, Low: n.batteryIsLow(), Watching: watching})
	}
}

// reviewOffice makes a node that is no longer central step down.
func (n *node) reviewOffice() {
	if !n.roster.isCentral(n.id) {
		n.neighbours, n.backup, n.unbacked, n.migrating = nil, schemes.Nobody, 0, false
	}
}

func (n *node) statusReceived(from schemes.NodeID, m *status) {
	if !n.selected || !n.roster.isCentral(n.id) {
		return
	}
	if n.neighbours == nil {
		n.neighbours = map[schemes.NodeID]status{}
	}
	n.neighbours[from] = *m
	n.handOverIfDue()
	if !n.params.Failover || !n.roster.isCentral(n.id) {
		return
	}
	schemes.Tell(n.host, weighing{from})
	if from != n.backup && n.isBetterBackup(from) {
		n.backup = from
	}
	switch {
	case from == n.backup:
		for _, s := range n.roster {
			if s.Central == n.id {
				n.host.Send(from, &appointment{s, n.successors()})
			}
		}
	case n.backup == schemes.Nobody:
		n.unbacked++
	case m.Watching:
		n.host.Send(from, &dismissal{})
	}
}

// isBetterBackup prefers a frequent neighbour, then more battery, then more recent contacts.
// A small lead does not count, since every change leaves a former backup to be dismissed.
func (n *node) isBetterBackup(id schemes.NodeID) bool {
	const batteryLead, contactLead = 1.1, 1.5
	counts, most := n.frequencies()
	isFrequent := func(id schemes.NodeID) bool { return 2*counts[id] >= most && !n.roster.isCentral(id) }
	present, known := n.neighbours[n.backup]
	battery, toBeat := float64(n.neighbours[id].Battery), float64(present.Battery)
	switch {
	case !isFrequent(id):
		return n.backup == schemes.Nobody && n.unbacked >= maxUnbacked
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
		if count > most && !n.roster.isCentral(id) {
			most = count
		}
	}
	return counts, most
}

// successors ranks the recent neighbours by their own metric times their path weight to this node (equation 13).
func (n *node) successors() []schemes.NodeID {
	scores := make(map[schemes.NodeID]float64, len(n.neighbours))
	for id, s := range n.neighbours {
		if !s.Low && !n.roster.isCentral(id) {
			scores[id] = s.Metric * n.paths.Weight(id)
		}
	}
	ids := slices.SortedFunc(maps.Keys(scores), func(a, b schemes.NodeID) int {
		return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b))
	})
	return ids[:min(len(ids), maxSuccessors)]
}

// scheduleMigration makes the periodic decisions of section 7.5.
func (n *node) scheduleMigration() {
	if n.params.MigrateProbability == 0 {
		return
	}
	n.host.After(n.params.MigratePeriod.Of(n.host.Setup().Length), func() {
		schemes.Tell(n.host, periodEnded{})
		if n.roster.isCentral(n.id) && n.host.Rand().Float64() < n.params.MigrateProbability {
			schemes.Tell(n.host, migrates{})
			n.migrating = true
			n.handOverIfDue()
		}
		n.scheduleMigration()
	})
}

// handOverIfDue gives up the node's last seat if it is migrating, is low on battery, or has been given two seats at once.
func (n *node) handOverIfDue() {
	var held []seat
	for _, s := range n.roster {
		if s.Central == n.id {
			held = append(held, s)
		}
	}
	if schemes.Audited(n.host) && n.batteryIsLow() {
		schemes.Tell(n.host, lowBattery{})
	}
	due := n.migrating || (n.params.Failover && n.batteryIsLow()) || (len(held) > 1 && n.knowsNeighbours())
	if !due {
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
func (n *node) succeed(old seat, successors []schemes.NodeID, suspected bool) {
	next := old
	next.Central, next.Epoch = successors[0], old.Epoch+1
	n.host.Report(succeeded{Old: old, Successor: next.Central, Suspected: suspected})
	if n.params.Failover && next.Central != n.id {
		n.startWatch(next, successors[1:])
	}
	n.adopt(n.roster.merge(roster{next}, n.params.Centrals))
}
