package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// voter is a node of the paper's scheme: it votes (3.3) and updates its automaton (3.4).
type voter struct {
	*member
	topList     int
	asksSource  bool
	neighbours  table[candidate]
	score       tally
	probability float64
	links       []link
}

// candidate is what a voter keeps for a neighbour.
type candidate struct {
	reported bool
	model.Report
	// carried holds the indirect votes that wait for it. Each contact empties it, so the entry expires no later than they would.
	carried model.Weight
}

func newVoter(node schemes.Node, p model.Voting) schemes.Scheme {
	v := &voter{topList: p.VoteK, asksSource: p.AskSource, neighbours: table[candidate]{size: p.TableSize}, probability: initialProbability}
	policy := &byUtility{node: node}
	v.member = newMember(node, p.Common, policy, v.neighbours.cachingNodes, access.Hooks{Heard: policy.heard, Ask: v.ask})
	v.startChecks(p)
	return v
}

func (v *voter) Start() {
	v.chooseRole(v.probability)
	v.everyInterval(v.update)
}

func (v *voter) ContactStart(peer schemes.NodeID) {
	v.member.ContactStart(peer)
	v.links = append(v.links, link{peer: peer})
	n := v.neighbours.meet(peer)
	v.sendBallot(n)
	v.deliver(n)
	if v.asksSource {
		v.askSource(peer)
	}
}

func (v *voter) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	v.links = slices.DeleteFunc(v.links, func(l link) bool { return l.peer == peer })
	v.member.ContactEnd(peer, cut)
}

func (v *voter) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Ballot:
		v.countBallot(from, m)
	case *model.CarriedVotes:
		v.countCarried(from, m)
	default:
		v.member.Receive(from, m, data)
	}
}

// ask multicasts a query to the caching nodes near the requester (4.1).
func (v *voter) ask(q schemes.Query) {
	v.open(q)
	if source := q.Item.Source(); v.asksSource && v.link(source) != nil {
		v.askSource(source)
	}
	for _, id := range v.neighbours.cachingNodes() {
		if v.link(id) != nil {
			v.askPeer(id)
		} else {
			v.SendQuery(q, id, 0)
		}
	}
}
