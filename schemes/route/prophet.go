package route

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/wire"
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

// negligible is where a predictability is forgotten, before it would become a slow subnormal number.
const negligible = 1e-150

// Prophet is the [Metric] of PRoPHET's delivery predictabilities.
type Prophet struct {
	node   schemes.Node
	params ProphetParams
	// decay is the ageing rate per second.
	decay float64
	own   agingTable
	peers told[agingTable]
}

type predictabilities struct {
	Nodes  wire.Ints[schemes.NodeID]
	Values wire.Floats
}

// The reflective encoding would give the same bytes, more slowly.
func (m *predictabilities) EncodeMsgpack(enc *msgpack.Encoder) error {
	return cmp.Or(enc.EncodeArrayLen(2), m.Nodes.EncodeMsgpack(enc), m.Values.EncodeMsgpack(enc))
}

func (m *predictabilities) DecodeMsgpack(dec *msgpack.Decoder) error {
	fields, err := dec.DecodeArrayLen()
	err = cmp.Or(err, m.Nodes.DecodeMsgpack(dec), m.Values.DecodeMsgpack(dec))
	if err == nil && (fields != 2 || len(m.Nodes) != len(m.Values)) {
		return errors.New("not a predictability for each node")
	}
	return err
}

// agingTable holds predictabilities as they were at one time.
type agingTable struct {
	table
	at schemes.Time
	// left is the share of them that is left at leftAt.
	left   float64
	leftAt schemes.Time
}

// NewProphet returns a node's empty table.
func NewProphet(node schemes.Node, params ProphetParams) *Prophet {
	return &Prophet{node: node, params: params, decay: portable.Log(params.Aging) / params.AgingUnit.Seconds(), own: agingTable{left: 1}}
}

func (p *Prophet) left(t *agingTable) float64 {
	if now := p.node.Now(); now != t.leftAt {
		t.left, t.leftAt = portable.Exp(p.decay*max(0, now.Sub(t.at).Seconds())), now
	}
	return t.left
}

func (p *Prophet) age() {
	own, left, kept := &p.own, p.left(&p.own), 0
	for i, w := range own.weights {
		w *= left
		if w > negligible {
			own.nodes[kept], own.weights[kept] = own.nodes[i], w
			kept++
		}
	}
	own.nodes, own.weights = own.nodes[:kept], own.weights[:kept]
	own.at, own.left = own.leftAt, 1
}

// trim drops the weakest entries beyond the table's size, and among equals the lowest nodes.
func (p *Prophet) trim() {
	own := &p.own
	excess := len(own.nodes) - p.params.TableSize
	if excess <= 0 {
		return
	}
	last, ties := own.cutoff(0), 1
	if excess > 1 {
		last, ties = nthLowest(append(make([]float64, 0, 2*DefaultTableSize), own.weights...), excess)
	}
	kept := 0
	for i, w := range own.weights {
		if w == last && ties > 0 {
			ties--
		} else if w >= last {
			own.nodes[kept], own.weights[kept] = own.nodes[i], w
			kept++
		}
	}
	own.nodes, own.weights = own.nodes[:kept], own.weights[:kept]
}

// nthLowest returns the nth lowest value, counted from 1, and how many of the n lowest equal it.
// It is a quickselect, and overwrites the values.
func nthLowest(values []float64, n int) (value float64, ties int) {
	for {
		pivot, below, equal := values[len(values)/2], 0, 0
		for _, v := range values {
			if v < pivot {
				below++
			}
			if v == pivot {
				equal++
			}
		}
		switch {
		case n <= below:
			values = slices.DeleteFunc(values, func(v float64) bool { return v >= pivot })
		case n > below+equal:
			values, n = slices.DeleteFunc(values, func(v float64) bool { return v <= pivot }), n-below-equal
		default:
			return pivot, n - below
		}
	}
}

// ContactStart implements [Metric].
func (p *Prophet) ContactStart(peer schemes.NodeID) {
	p.age()
	i, known := p.own.find(peer)
	if !known {
		p.own.insert(i, peer, 0)
	}
	p.own.weights[i] += float64((1 - p.own.weights[i]) * p.params.Encounter)
	p.trim()
	p.node.Send(peer, &predictabilities{p.own.nodes, p.own.weights})
}

// ContactEnd implements [Metric].
func (p *Prophet) ContactEnd(peer schemes.NodeID) { p.peers.forget(peer) }

// Receive implements [Metric].
func (p *Prophet) Receive(from schemes.NodeID, m schemes.Message) bool {
	theirs, ok := m.(*predictabilities)
	if !ok || p.peers.by(from) != nil { // a repeated frame must not count twice
		return ok
	}
	now := p.node.Now()
	p.peers.note(from, agingTable{table: table{theirs.Nodes, theirs.Values}, at: now, left: 1, leftAt: now})
	p.age()
	own, self := &p.own, p.node.ID()
	through, cutoff := own.weight(from)*p.params.Transitivity, own.cutoff(p.params.TableSize)
	i, newcomers := 0, make([]int32, 0, DefaultTableSize)
	for j, node := range theirs.Nodes {
		for i < len(own.nodes) && own.nodes[i] < node {
			i++
		}
		switch gain := through * theirs.Values[j]; {
		case i < len(own.nodes) && own.nodes[i] == node:
			own.weights[i] += float64((1 - own.weights[i]) * gain)
		case node != self && gain > max(cutoff, negligible):
			newcomers = append(newcomers, int32(j))
		}
	}
	// Merging from the end moves each entry once.
	old := len(own.nodes) - 1
	own.nodes, own.weights = append(own.nodes, theirs.Nodes[:len(newcomers)]...), append(own.weights, theirs.Values[:len(newcomers)]...)
	for before, j := range slices.Backward(newcomers) {
		for ; old >= 0 && own.nodes[old] > theirs.Nodes[j]; old-- {
			own.nodes[old+before+1], own.weights[old+before+1] = own.nodes[old], own.weights[old]
		}
		own.nodes[old+before+1], own.weights[old+before+1] = theirs.Nodes[j], through*theirs.Values[j]
	}
	p.trim()
	return true
}

// Weight implements [Metric].
func (p *Prophet) Weight(target schemes.NodeID) float64 { return p.own.weight(target) * p.left(&p.own) }

// PeerWeight implements [Metric].
func (p *Prophet) PeerWeight(peer, target schemes.NodeID) float64 {
	if t := p.peers.by(peer); t != nil {
		return t.weight(target) * p.left(t)
	}
	return 0
}
