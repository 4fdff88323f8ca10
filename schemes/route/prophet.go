package route

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// ProphetParams are the constants of PRoPHET (Lindgren, Doria and Schelén, 2003).
type ProphetParams struct {
	Encounter    float64       `key:"p_init" above:"0" max:"1" doc:"PRoPHET: gain in predictability from a contact"`
	Transitivity float64       `key:"beta" min:"0" max:"1" doc:"PRoPHET: weight of a peer's predictabilities"`
	Aging        float64       `key:"gamma" above:"0" max:"1" doc:"PRoPHET: share of a predictability that is left after one aging_unit"`
	AgingUnit    time.Duration `key:"aging_unit" above:"0s" doc:"PRoPHET: the time in which predictabilities age by gamma"`
	TableSize    int           `key:"prophet_table_size" min:"1" doc:"PRoPHET: most predictabilities that a node keeps"`
	// Drop belongs to the shipped scheme prophet, whose parameters are this type. [Prophet] does not read it.
	// It is no key where it is empty, as from [DefaultProphet], or where this struct is embedded.
	Drop string `key:"drop" dtnemu:"optional" oneof:"first-in last-in oldest youngest largest most-offered random none" doc:"which message a full buffer drops for a new one; with none it declines the new one"`
}

// DefaultProphet returns the usual constants with the given ageing unit.
func DefaultProphet(agingUnit time.Duration) ProphetParams {
	return ProphetParams{Encounter: 0.75, Transitivity: 0.25, Aging: 0.98, AgingUnit: agingUnit, TableSize: DefaultTableSize}
}

// Prophet is the [Metric] of PRoPHET's delivery predictabilities.
type Prophet struct {
	node   schemes.Node
	params ProphetParams
	// decay is the ageing rate per second.
	decay float64
	own   agingTable
	peers told[agingTable]
}

// NewProphet returns a node's empty table.
func NewProphet(node schemes.Node, params ProphetParams) *Prophet {
	decay := portable.Log(params.Aging) / params.AgingUnit.Seconds()
	return &Prophet{node: node, params: params, decay: decay}
}

// raised is a predictability after a gain, by an encounter or by transitivity.
func raised(old, gain float64) float64 { return old + float64((1-old)*gain) }

// ContactStart implements [Metric].
func (p *Prophet) ContactStart(peer schemes.NodeID) {
	own := &p.own
	own.age(p.node.Now(), p.decay)
	i, known := own.find(peer)
	if !known {
		own.insert(i, peer, 0)
	}
	own.weights[i] = raised(own.weights[i], p.params.Encounter)
	own.trim(p.params.TableSize)
	p.node.Send(peer, &predictabilities{own.nodes, own.weights})
}

// ContactEnd implements [Metric].
func (p *Prophet) ContactEnd(peer schemes.NodeID) { p.peers.forget(peer) }

// Receive implements [Metric].
func (p *Prophet) Receive(from schemes.NodeID, m schemes.Message) bool {
	theirs, ok := m.(*predictabilities)
	if ok && p.peers.by(from) == nil { // a repeated frame must not count twice
		p.peers.note(from, agingTable{table{theirs.Nodes, theirs.Values}, p.node.Now()})
		p.learnThrough(from, theirs)
	}
	return ok
}

// learnThrough applies transitivity to each of a peer's predictabilities.
func (p *Prophet) learnThrough(peer schemes.NodeID, theirs *predictabilities) {
	own, self := &p.own, p.node.ID()
	own.age(p.node.Now(), p.decay)
	through := own.weight(peer) * p.params.Transitivity
	toBeat := max(own.cutoff(p.params.TableSize), negligible)
	newcomers := make([]ranked, 0, DefaultTableSize)
	i, known := 0, false
	for j, node := range theirs.Nodes {
		gain := through * theirs.Values[j]
		i, known = lists.Seek(own.nodes, i, node)
		if known {
			own.weights[i] = raised(own.weights[i], gain)
		} else if node != self && gain > toBeat {
			newcomers = append(newcomers, ranked{gain, node})
		}
	}
	own.admit(newcomers)
	own.trim(p.params.TableSize)
}

// Weight implements [Metric].
func (p *Prophet) Weight(target schemes.NodeID) float64 {
	return p.own.weight(target) * p.own.left(p.node.Now(), p.decay)
}

// PeerWeight implements [Metric].
func (p *Prophet) PeerWeight(peer, target schemes.NodeID) float64 {
	if theirs := p.peers.by(peer); theirs != nil {
		return theirs.weight(target) * theirs.left(p.node.Now(), p.decay)
	}
	return 0
}
