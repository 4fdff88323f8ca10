// Package check has the protocol checks of the message schemes.
//
// From a node's store and frames, a witness works out which offers are due and which message a full buffer drops,
// and demands just those. The part that all schemes share is [routing]. Each scheme adds its rule for relays.
package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// OfferedBy is a message that a peer has offered.
type OfferedBy struct {
	Peer schemes.NodeID
	Item schemes.ItemID
}

// routing holds what each node offers, takes and drops against what it stores and what its peers have told it.
type routing struct {
	schemes.BaseWitness
	audit schemes.Audit
	drop  model.DropPolicy
	nodes []holder
	// capacities holds the size of each buffer, from the node's first contact on.
	capacities map[schemes.NodeID]schemes.Size
	// relays is the scheme's rule for a peer that lacks a message and is not its addressee. It also says how many copies go.
	relays func(node, peer schemes.NodeID, m *message) (due bool, copies int32)
	// oddsOfRow is one in how many rows of random drops is as orderly as the latest.
	oddsOfRow float64

	offers, keeps schemes.Check
}

// holder is one instance of a scheme.
type holder struct {
	// held is in the order of arrival. It includes what has been delivered here.
	held []*message
	// incoming is the message that the node is being handed, and the copies that come with it.
	incoming message
	peers    witness.Peers[contact]
	// neighbours are the peers whose summaries have come, in that order.
	neighbours []*peer
	// due lists in order the offers that the node is to make at this instant.
	due []offer
	// confirmed holds, in direct, the messages that their addressee has confirmed at this instant.
	confirmed []schemes.Key
}

type message struct {
	schemes.Data
	// area is 0 for a message that has been delivered here.
	area           schemes.Area
	offers, copies int32
}

type peer = witness.Peer[contact]

type contact struct {
	// has holds what the peer's summary lists and what either side has offered since. It is nil until that has come.
	has map[schemes.ItemID]bool
	// quietUntil is the earliest time for the next reminder.
	quietUntil schemes.Time
}

func newRouting(a schemes.Audit, drop model.DropPolicy) *routing {
	return &routing{
		audit: a, drop: drop, nodes: make([]holder, a.Setup().Nodes), capacities: map[schemes.NodeID]schemes.Size{}, oddsOfRow: 1,
		offers: a.Check("messaging/offers"), keeps: a.Check("messaging/keeps"),
	}
}

func rules(watch []schemes.Message, newWitness func(schemes.Audit) schemes.Witness) schemes.Rules {
	return schemes.Rules{Name: "messaging", Watch: append(watch, &model.Summary{}, &model.Reminder{}), New: newWitness}
}

// find returns nil for a message that is not held.
func (h *holder) find(item schemes.ItemID) *message {
	for _, m := range h.held {
		if m.Item == item {
			return m
		}
	}
	return nil
}

func (h *holder) forget(item schemes.ItemID) {
	h.held = slices.DeleteFunc(h.held, func(m *message) bool { return m.Item == item })
	h.due = slices.DeleteFunc(h.due, func(o offer) bool { return o.message.Item == item })
}

func (w *routing) Connected(node, other schemes.NodeID) {
	if _, known := w.capacities[node]; !known {
		w.capacities[node] = w.audit.Room(node) // it has received nothing yet
	}
	w.nodes[node].peers.Connect(other, w.audit.Now()).Notes = contact{}
}

func (w *routing) Disconnected(node, other schemes.NodeID) {
	h := &w.nodes[node]
	h.peers.Disconnect(other, w.audit.Now())
	h.neighbours = slices.DeleteFunc(h.neighbours, func(p *peer) bool { return p.ID == other })
}

func (w *routing) Crashed(node schemes.NodeID) { w.nodes[node] = holder{} }

func (w *routing) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case OfferedBy:
		if p := w.nodes[node].neighbour(f.Peer); p != nil {
			p.Notes.has[f.Item] = true
		}
	case transfer.Offering:
		w.offering(node, f)
	case transfer.Arrival:
		w.arriving(node, f.Parcel)
	case transfer.Verdict:
		w.decided(node, f)
	}
}
