package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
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
func (w *judge) checkUpdate(node schemes.NodeID, c *conduct, f Updated) {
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

func (c *conduct) nextProbability(p float64, score model.Weight) float64 {
	var caching, others model.Mean
	best := score
	for _, n := range c.peers {
		best = max(best, n.Score)
		if n.caching {
			caching.Add(float64(n.Score))
		} else if n.reported {
			others.Add(float64(n.Score))
		}
	}
	step := float64(score) / float64(max(1, best))
	if score > 0 && others.Count > 0 && (caching.Count == 0 || 2*float64(score) >= caching.Value()+others.Value()) {
		return p + float64(step*(1-p))
	}
	return step * p
}

// linksOf lists the neighbours that a node of the baseline has met often enough, in order.
func (w *judge) linksOf(c *conduct) (ids []schemes.NodeID) {
	for _, p := range c.peers {
		if p.contacts >= w.minContacts {
			ids = append(ids, p.id)
		}
	}
	slices.Sort(ids)
	return ids
}

// oweLinks makes due the baseline's list of links, for a linked peer that has not been sent it as it stands.
func (w *judge) oweLinks(node schemes.NodeID, c *conduct, p *acquaintance) {
	if w.audit.Now() < c.listensUntil && w.remembers() && p.contacts >= w.minContacts && p.told != len(w.linksOf(c)) {
		w.links.Owe(witness.ToPeer(node, p.id), 0)
	}
}

func (w *judge) linksSent(from, to schemes.NodeID, m *model.NeighbourList) {
	c := &w.nodes[from]
	w.links.Met(witness.ToPeer(from, to))
	if !w.learns.Holds(!c.elected) {
		w.learns.Fail(from, "sends its links after its warm-up")
	}
	c.peer(to).told = len(m.Nodes)
	if w.remembers() && !w.learns.Holds(slices.Equal(m.Nodes, w.linksOf(c))) {
		w.learns.Fail(from, "tells of links that its contacts do not give")
	}
}

// elect has the role follow from the dominating set, when the node rests.
func (w *judge) elect(node schemes.NodeID, c *conduct) {
	c.elected = true
	if !w.remembers() {
		return
	}
	c.probability = 0
	if w.dominates(node, c) {
		c.probability = 1
	}
}

// dominates reports whether the node has links, and no connected group of those that outrank it covers them all.
func (w *judge) dominates(node schemes.NodeID, c *conduct) bool {
	links := w.linksOf(c)
	outranks := func(id schemes.NodeID) bool {
		return cmp.Or(cmp.Compare(len(c.peer(id).links), len(links)), cmp.Compare(node, id)) > 0
	}
	for _, first := range links {
		covered := []schemes.NodeID{first}
		for i := 0; i < len(covered); i++ {
			for _, id := range c.peer(covered[i]).links {
				if outranks(covered[i]) && slices.Contains(links, id) {
					covered = lists.With(covered, id)
				}
			}
		}
		if outranks(first) && len(covered) == len(links) {
			return false
		}
	}
	return len(links) > 0
}

// checkReward checks that the baseline learns only after its warm-up, and is rewarded for keeping up with its caching neighbours.
func (w *judge) checkReward(node schemes.NodeID, c *conduct, f Updated) {
	if !w.learns.Holds(w.audit.Now() >= c.listensUntil) {
		w.learns.Fail(node, "updates its automaton during its warm-up")
	}
	var rivals model.Mean
	for _, p := range c.peers {
		if p.caching {
			rivals.Add(p.ratio)
		}
	}
	deserved := c.relayed > 0 && (rivals.Count == 0 || f.Ratio >= rivals.Value())
	c.ratio = f.Ratio
	if w.remembers() && !w.learns.Holds(f.Rewarded == deserved) {
		w.learns.Fail(node, "has a reward or penalty that its forwarding ratio of %.3g does not give", f.Ratio)
	}
}

func (w *judge) checkBeacon(node schemes.NodeID, m *model.Beacon) {
	if !w.learns.Holds(m.Ratio == w.nodes[node].ratio) {
		w.learns.Fail(node, "tells of a forwarding ratio that it does not have")
	}
}
