package automata

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// learning is what the witness needs to follow a node's automaton.
type learning struct {
	// last is the action probability so far. The baseline's is known from its first update on.
	last  float64
	known bool
	// ratio is the baseline's last forwarding ratio, and elected whether its warm-up has ended.
	ratio   float64
	elected bool
}

// checkUpdate holds an update against the recurrences on the scheme's page.
func (w *witness) checkUpdate(node schemes.NodeID, c *conduct, f updated) {
	p, want := c.last, f.Probability
	switch {
	case w.votes && w.remembers():
		if !c.known {
			p = 0.5
		}
		want = c.nextProbability(p, f.Score)
	case !w.votes:
		w.checkReward(node, c, f)
		if !c.known && c.caching {
			p = 1
		}
		want = p * (1 - w.rate)
		if f.Rewarded {
			want = p + float64(w.rate*(1-p))
		} else if c.relayed == 0 {
			want = p
		}
	}
	if !w.learns.Holds(math.Abs(f.Probability-want) < 1e-9) {
		w.learns.Fail(node, "went from an action probability of %.4g to %.4g, and not to %.4g", p, f.Probability, want)
	}
	c.last, c.known, c.relayed = f.Probability, true, 0
}

func (c *conduct) nextProbability(p float64, score weight) float64 {
	var caching, others mean
	best := score
	for _, n := range c.peers {
		best = max(best, n.Score)
		if n.caching {
			caching.add(float64(n.Score))
		} else if n.reported {
			others.add(float64(n.Score))
		}
	}
	step := float64(score) / float64(max(1, best))
	if score > 0 && others.count > 0 && (caching.count == 0 || 2*float64(score) >= caching.value()+others.value()) {
		return p + float64(step*(1-p))
	}
	return step * p
}

// linksOf lists the neighbours that a node of the baseline has met often enough, in order.
func (w *witness) linksOf(c *conduct) (ids []schemes.NodeID) {
	for _, p := range c.peers {
		if p.contacts >= w.minContacts {
			ids = append(ids, p.id)
		}
	}
	slices.Sort(ids)
	return ids
}

// oweLinks makes due the baseline's list of links, for a linked peer that has not been sent it as it stands.
func (w *witness) oweLinks(node schemes.NodeID, c *conduct, p *acquaintance) {
	if w.audit.Now() < c.listensUntil && w.remembers() && p.contacts >= w.minContacts && p.told != len(w.linksOf(c)) {
		w.links.Owe(toPeer(node, p.id), 0)
	}
}

func (w *witness) linksSent(from, to schemes.NodeID, m *neighbourList) {
	c := &w.nodes[from]
	w.links.Met(toPeer(from, to))
	if !w.learns.Holds(!c.elected) {
		w.learns.Fail(from, "sends its links after its warm-up")
	}
	c.peer(to).told = len(m.Nodes)
	if w.remembers() && !w.learns.Holds(slices.Equal(m.Nodes, w.linksOf(c))) {
		w.learns.Fail(from, "tells of links that its contacts do not give")
	}
}

// elect has the role follow from the dominating set, when the node rests.
func (w *witness) elect(node schemes.NodeID, c *conduct) {
	c.elected = true
	if !w.remembers() {
		return
	}
	c.probability = 0
	if dominates(node, w.linksOf(c), func(id schemes.NodeID) []schemes.NodeID { return c.peer(id).links }) {
		c.probability = 1
	}
}

// checkReward checks that the baseline learns only after its warm-up, and is rewarded for keeping up with its caching neighbours.
func (w *witness) checkReward(node schemes.NodeID, c *conduct, f updated) {
	if !w.learns.Holds(w.audit.Now() >= c.listensUntil) {
		w.learns.Fail(node, "updates its automaton during its warm-up")
	}
	var rivals mean
	for _, p := range c.peers {
		if p.caching {
			rivals.add(p.ratio)
		}
	}
	deserved := c.relayed > 0 && (rivals.count == 0 || f.Ratio >= rivals.value())
	c.ratio = f.Ratio
	if w.remembers() && !w.learns.Holds(f.Rewarded == deserved) {
		w.learns.Fail(node, "has a reward or penalty that its forwarding ratio of %.3g does not give", f.Ratio)
	}
}

func (w *witness) checkBeacon(node schemes.NodeID, m *beacon) {
	if !w.learns.Holds(m.Ratio == w.nodes[node].ratio) {
		w.learns.Fail(node, "tells of a forwarding ratio that it does not have")
	}
}
