package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// voteMonitor adds an audit of the votes: it recounts every score from the messages on the air.
type voteMonitor struct {
	*setMonitor
	greatestVote model.Weight
	accounts     []account
	// lastCaching is the latest update at which some node was caching.
	lastCaching                  schemes.Time
	cast, carried, counted, sets schemes.Check
}

// account is the auditor's record of one node.
type account struct {
	// rounds holds the votes that reached the node in each remembered round, the present one last.
	rounds []model.Weight
	// unheard holds the peers whose ballot to this node is on the air, or was lost.
	unheard []schemes.NodeID
	// trusts holds, by candidate, the votes that the node was given to carry.
	trusts map[schemes.NodeID]*trust
	// scores adds up the node's score at each update.
	scores model.Weight
}

type trust struct {
	undelivered model.Weight
	// sent and arrived are the totals of the latest contact with the candidate.
	sent, arrived model.Weight
}

// NewVoteMonitor returns the monitor of automata.
func NewVoteMonitor(w schemes.World, p model.Voting) schemes.Monitor {
	m := &voteMonitor{
		setMonitor: newSetMonitor(w, "automata", p.Common), greatestVote: model.Weight(p.VoteK) * model.OneVote, accounts: make([]account, w.Setup().Nodes),
		cast: w.Check("automata/vote-weight"), carried: w.Check("automata/carried-votes"), counted: w.Check("automata/score"),
		sets: w.Check("automata/set-forms"),
	}
	for i := range m.accounts {
		m.accounts[i].rounds = []model.Weight{0}
	}
	return m
}

func (a *account) credit(w model.Weight) { a.rounds[len(a.rounds)-1] += w }

func (a *account) trust(candidate schemes.NodeID) *trust {
	if a.trusts[candidate] == nil {
		if a.trusts == nil {
			a.trusts = map[schemes.NodeID]*trust{}
		}
		a.trusts[candidate] = &trust{}
	}
	return a.trusts[candidate]
}

func (m *voteMonitor) Fact(node schemes.NodeID, f schemes.Fact) {
	m.setMonitor.Fact(node, f)
	switch a := &m.accounts[node]; f := f.(type) {
	case OwnVote:
		m.checkVote(node, f.Weight, 0)
		a.credit(f.Weight)
	case Updated:
		a.rounds = append(a.rounds[max(0, len(a.rounds)-m.params.Memory):], 0)
		m.checkScore(node, f.Score)
		if m.world.Now() >= m.from {
			a.scores += f.Score
		}
	}
	if m.caching.count > 0 {
		m.lastCaching = m.world.Now()
	}
}

func (m *voteMonitor) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch message := message.(type) {
	case *model.Ballot:
		m.checkVote(from, message.Direct, message.Indirect)
		m.checkScore(from, message.Score)
		m.accounts[to].unheard = lists.With(m.accounts[to].unheard, from)
		if t := m.accounts[from].trusts[to]; t != nil {
			t.sent, t.arrived = 0, 0
		}
	case *model.CarriedVotes:
		t := m.accounts[from].trust(to)
		more := message.Total - t.sent
		if !m.carried.Holds(more <= t.undelivered) {
			m.carried.Fail(from, "delivered votes of %v to %s, but had %v to deliver", more, m.world.Name(to), t.undelivered)
		}
		t.undelivered -= more
		t.sent = message.Total
	}
}

func (m *voteMonitor) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	m.setMonitor.Delivered(from, to, message, data)
	switch a := &m.accounts[to]; message := message.(type) {
	case *model.Ballot:
		i := slices.Index(a.unheard, from)
		if i < 0 {
			return // a repeat
		}
		a.unheard = slices.Delete(a.unheard, i, i+1)
		a.credit(message.Direct)
		if message.Indirect > 0 {
			a.trust(message.For).undelivered += message.Indirect
		}
	case *model.CarriedVotes:
		if t := m.accounts[from].trust(to); message.Total > t.arrived {
			a.credit(message.Total - t.arrived)
			t.arrived = message.Total
		}
	}
}

func (m *voteMonitor) checkVote(node schemes.NodeID, direct, indirect model.Weight) {
	if !m.cast.Holds(min(direct, indirect) >= 0 && direct+indirect <= m.greatestVote) {
		m.cast.Fail(node, "cast votes of %v and %v in a contact that is worth at most %v", direct, indirect, m.greatestVote)
	}
}

func (m *voteMonitor) checkScore(node schemes.NodeID, claimed model.Weight) {
	var received model.Weight
	for _, w := range m.accounts[node].rounds {
		received += w
	}
	if !m.counted.Holds(claimed == received) {
		m.counted.Fail(node, "has a score of %v, but the unexpired votes that reached it add up to %v", claimed, received)
	}
}

func (m *voteMonitor) Crashed(node schemes.NodeID) {
	m.setMonitor.Crashed(node)
	a := &m.accounts[node]
	a.rounds = []model.Weight{0}
	for _, t := range a.trusts {
		t.undelivered = 0 // the totals stay, for a message that arrives at this instant
	}
}

// Metrics adds the skew of the scores (figure 19), which is a tenth if all are equal.
func (m *voteMonitor) Metrics() []schemes.Metric {
	scores := make([]model.Weight, len(m.accounts))
	var all model.Weight
	for i := range m.accounts {
		scores[i] = m.accounts[i].scores
		all += scores[i]
	}
	slices.Sort(scores)
	top := 0.0
	places := float64(len(scores)) / 10
	for i := len(scores) - 1; places > 0; i-- {
		top += float64(min(1, places) * float64(scores[i]))
		places--
	}
	return append(m.setMonitor.Metrics(), schemes.Ratio("score_top_tenth_share", top, all))
}

// Settled checks that the set has formed again. The votes from before the faults need their time
// to expire, so it asks nothing of a run whose last quarter is too short for that, or of a lone node.
func (m *voteMonitor) Settled() {
	patience := float64(m.params.Interval) * float64(m.params.Memory+2)
	running := 0
	for node := range m.nodes {
		if m.world.Running(schemes.NodeID(node)) {
			running++
		}
	}
	if running < 2 || patience > float64(m.world.Setup().Length)/4 {
		return
	}
	if !m.sets.Holds(m.caching.count > 0 || float64(m.world.Now().Sub(m.lastCaching)) <= patience) {
		m.sets.Fail(schemes.Nobody, "no node has been caching for %d intervals, though all keep meeting", m.params.Memory+2)
	}
}
