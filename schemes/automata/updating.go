package automata

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
)

// everyInterval calls update at each of a node's updates from now on.
func (m *member) everyInterval(update func()) {
	var tick func()
	tick = func() {
		update()
		m.node.After(m.params.Interval, tick)
	}
	first := m.params.Interval
	if !m.params.Aligned {
		first -= time.Duration(m.node.Rand().Int64N(int64(m.params.Interval)))
	}
	m.node.After(first, tick)
}

// update forgets what is old, and takes one step of the automaton (3.4).
func (v *voter) update() {
	oldest := v.neighbours.advance(v.params.Memory, v.node.Peers())
	v.score.expire(oldest)
	s := standing{own: v.score.total, best: v.report().BestScore}
	for n := range v.neighbours.all() {
		if n.caching {
			s.caching.Add(float64(n.state.Score))
		} else if n.state.reported {
			s.other.Add(float64(n.state.Score))
		}
	}
	v.probability = s.learn(v.probability)
	v.node.Report(check.Updated{
		Score: s.own, Rewarded: s.rewarded(), Probability: v.probability,
		Neighbours: len(v.neighbours.entries), TablePeak: v.neighbours.peak,
	})
	v.chooseRole(v.probability)
}
