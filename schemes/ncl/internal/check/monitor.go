package check

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// monitor computes the scheme's own metrics and checks.
type monitor struct {
	schemes.BaseMonitor
	world   schemes.World
	params  model.Params
	views   views
	custody custody

	// nominations holds each node's first metric, and selections the rosters with which the broadcast period ended.
	nominations model.Roster
	nominees    map[schemes.NodeID]bool
	selections  []model.Roster

	// issued holds the seats that a succession has made, and counted the epochs whose takeover has been counted.
	issued, counted map[model.Term]bool
	// mandates holds the latest seat that each node has been appointed backup of, or has issued.
	mandates                             map[mandate]model.Term
	failovers, falseFailovers, handovers int
	// limits holds the silence that each backup has chosen itself.
	limits  map[mandate]time.Duration
	resting map[schemes.NodeID]bool
	// changed is when a seat was last made, and crashes when each node last went down.
	changed    schemes.Time
	crashes    map[schemes.NodeID]schemes.Time
	vacancies  map[model.Location]vacancy
	recoveries int
	recovering time.Duration

	epochOrder, mandated, agreed, replaced, rests schemes.Check
}

type mandate struct {
	node     schemes.NodeID
	location model.Location
}

// vacancy is a seat whose central node has crashed.
type vacancy struct {
	model.Seat
	since schemes.Time
}

// NewMonitor returns the monitor of ncl.
func NewMonitor(world schemes.World, p model.Params) schemes.Monitor {
	return &monitor{
		world: world, params: p, views: newViews(world),
		custody:  custody{turnover: turnover{world: world}, confirmed: world.Check("ncl/confirmed-before-deleted")},
		nominees: map[schemes.NodeID]bool{}, issued: map[model.Term]bool{}, counted: map[model.Term]bool{}, mandates: map[mandate]model.Term{},
		crashes: map[schemes.NodeID]schemes.Time{}, vacancies: map[model.Location]vacancy{},
		limits: map[mandate]time.Duration{}, resting: map[schemes.NodeID]bool{}, rests: world.Check("ncl/rest-kept"),
		epochOrder: world.Check("ncl/epoch-order"), mandated: world.Check("ncl/succession-mandated"),
		agreed: world.Check("ncl/centrals-agreed"), replaced: world.Check("ncl/dead-central-replaced"),
	}
}

// Fact implements [schemes.Monitor].
func (m *monitor) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Nominated:
		m.changed = m.world.Now()
		if !m.nominees[node] {
			m.nominees[node] = true
			s := model.Seat{Location: node, Metric: f.Metric}
			m.nominations = append(m.nominations, s)
			m.views.nominate(s)
		}
	case Chosen:
		m.chose(node, f.Seats)
	case Succeeded:
		m.succeeded(node, f)
	case Watching:
		m.limits[mandate{node, f.Location}] = f.Limit
	case schemes.RoleChange:
		if f.Role == model.RoleResting {
			m.resting[node] = f.Held
		}
	case Released:
		m.custody.released(node, f)
	}
}

func (m *monitor) chose(node schemes.NodeID, r model.Roster) {
	previous := m.views.rosters[node]
	if _, restarted := m.crashes[node]; previous == nil && !restarted && m.nominees[node] {
		m.selections = append(m.selections, r)
	}
	for _, s := range r {
		if i := previous.Index(s.Location); i >= 0 && !m.epochOrder.Holds(!previous[i].Supersedes(s)) {
			m.epochOrder.Fail(node, "went back from %s in epoch %d to %s in epoch %d",
				m.world.Name(previous[i].Central), previous[i].Epoch, m.world.Name(s.Central), s.Epoch)
		}
		if s.Epoch > 0 && !m.mandated.Holds(m.issued[s.Term()]) {
			m.mandated.Fail(node, "takes %s for the central node of epoch %d, which nobody has made it", m.world.Name(s.Central), s.Epoch)
		}
		if v, vacant := m.vacancies[s.Location]; vacant && s.Central == node && !v.Supersedes(s) {
			delete(m.vacancies, s.Location)
			if node != v.Central { // else it has only restarted
				m.recoveries++
				m.recovering += m.world.Now().Sub(v.since)
			}
		}
	}
	m.views.hold(node, r)
}

func (m *monitor) succeeded(node schemes.NodeID, f Succeeded) {
	old, key := f.Old, mandate{node, f.Old.Location}
	given, ok := m.mandates[key]
	isBackup := ok && given == old.Term()
	if !m.mandated.Holds(old.Central == node || (f.Suspected && isBackup)) {
		m.mandated.Fail(node, "replaced %s in epoch %d without being its backup", m.world.Name(old.Central), old.Epoch)
	}
	next := model.Term{Location: old.Location, Central: f.Successor, Epoch: old.Epoch + 1}
	m.issued[next] = true
	m.mandates[key] = next
	m.changed = m.world.Now()
	if !f.Suspected {
		m.handovers++
		m.world.Mark(f.Successor, "handover")
		return
	}
	epoch := model.Term{Location: next.Location, Epoch: next.Epoch}
	switch {
	case m.counted[epoch]: // a second claimant
	case m.world.Running(old.Central):
		m.falseFailovers++
		m.world.Mark(f.Successor, "false takeover")
	default:
		m.failovers++
		m.world.Mark(f.Successor, "takeover")
	}
	m.counted[epoch] = true
}

// Delivered implements [schemes.Monitor].
func (m *monitor) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch message := message.(type) {
	case *model.Appointment:
		if s := message.Seat; s.Central == from && m.views.rosters[to].Has(s) {
			m.mandates[mandate{to, s.Location}] = s.Term()
		}
	case *model.Dismissal:
		maps.DeleteFunc(m.mandates, func(k mandate, t model.Term) bool { return k.node == to && t.Central == from })
	}
}

// Stored implements [schemes.Monitor].
func (m *monitor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if m.resting[node] && m.views.rosters[node] != nil && !m.rests.Holds(before != 0 || after&schemes.Cache == 0) {
		m.rests.Fail(node, "cached an item of %s while it was resting", m.world.Name(d.Item.Source()))
	}
	m.custody.stored(node, d, before, after, m.views.rosters[node] != nil)
}

// Crashed implements [schemes.Monitor].
func (m *monitor) Crashed(node schemes.NodeID) {
	m.crashes[node] = m.world.Now()
	delete(m.resting, node)
	maps.DeleteFunc(m.mandates, func(k mandate, _ model.Term) bool { return k.node == node })
	for _, s := range m.views.rosters[node] {
		if _, vacant := m.vacancies[s.Location]; s.Central == node && !vacant && !m.isSuperseded(s) {
			m.vacancies[s.Location] = vacancy{s, m.world.Now()}
		}
	}
	m.views.forget(node)
}

// isSuperseded reports whether a running node holds a later seat of the same location.
func (m *monitor) isSuperseded(s model.Seat) bool {
	for node, r := range m.views.rosters {
		if i := r.Index(s.Location); i >= 0 && r[i].Central == schemes.NodeID(node) && r[i].Supersedes(s) {
			return true
		}
	}
	return false
}

// Sample implements [schemes.Monitor].
func (m *monitor) Sample() []schemes.Metric {
	return append(m.views.agreement(),
		schemes.Measured("failovers", float64(m.failovers)),
		schemes.Measured("false_failovers", float64(m.falseFailovers)),
		schemes.Measured("handovers", float64(m.handovers)),
	)
}

// Metrics implements [schemes.Monitor].
func (m *monitor) Metrics() []schemes.Metric {
	return slices.Concat(m.custody.Metrics(), m.Sample(), []schemes.Metric{
		schemes.Ratio("recovery_mean_s", m.recovering.Seconds(), m.recoveries),
		suboptimality(m.nominations, m.selections),
	})
}

// Settled implements [schemes.Monitor]. News that is younger than a sixth of the run may still be on its way.
func (m *monitor) Settled() {
	setup := m.world.Setup()
	grace := setup.Length / 6
	settledBy := m.world.Now().Add(-grace)
	if m.changed > settledBy || m.params.SelectionStart(setup) > settledBy {
		return
	}
	broadcasting := m.changed.Add(m.params.BroadcastTime(setup)) > settledBy
	mayDiffer := m.params.Selection == model.Distributed && (!m.params.Correction || broadcasting)
	first := schemes.Nobody
	for i, r := range m.views.rosters {
		node := schemes.NodeID(i)
		if !m.world.Running(node) {
			continue
		}
		if first == schemes.Nobody {
			first = node
		}
		if !mayDiffer && !m.agreed.Holds(r != nil && slices.Equal(r, m.views.rosters[first])) {
			m.agreed.Fail(node, "ends with the central nodes %v, and %s with %v", m.names(r), m.world.Name(first), m.names(m.views.rosters[first]))
		}
		m.checkReplaced(node, r, settledBy)
	}
}

// checkReplaced checks that a backup does not stand by a central node that crashed long ago. A location without a backup is lost.
func (m *monitor) checkReplaced(backup schemes.NodeID, r model.Roster, settledBy schemes.Time) {
	for _, s := range r {
		limit := cmp.Or(m.limits[mandate{backup, s.Location}], m.params.SuspectAfter.Of(m.world.Setup().Length))
		if !m.isBackup(backup, s) || limit > m.world.Now().Sub(settledBy)/4 {
			continue
		}
		if !m.replaced.Holds(m.world.Running(s.Central) || m.crashes[s.Central] > settledBy) {
			m.replaced.Fail(backup, "is the backup of %s, which crashed at %v, and has not taken over", m.world.Name(s.Central), m.crashes[s.Central])
		}
	}
}

// Lost implements [schemes.LossMonitor]: every central node that any node knows of is down, and none has a backup.
// Nodes that selected differently and may not correct it have no location in common either, and a resting node may block the only way.
func (m *monitor) Lost() bool {
	if len(m.resting) > 0 {
		return true
	}
	if m.params.Selection == model.Distributed && !m.params.Correction && len(m.views.sets) > 1 {
		return true
	}
	lost := false
	for node, r := range m.views.rosters {
		for _, s := range r {
			if m.world.Running(s.Central) || m.isBackup(schemes.NodeID(node), s) {
				return false
			}
			lost = true
		}
	}
	return lost
}

func (m *monitor) isBackup(node schemes.NodeID, s model.Seat) bool {
	given, ok := m.mandates[mandate{node, s.Location}]
	return ok && given == s.Term() && m.params.Failover
}

func (m *monitor) names(r model.Roster) (names []string) {
	for _, s := range r {
		names = append(names, m.world.Name(s.Central))
	}
	return names
}
