package messaging

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type bubbleParams struct {
	Window   time.Duration `key:"window" above:"0s" doc:"a node's rank is the mean number of others that it meets in this time"`
	Settling units.Span    `key:"settling" above:"0s" doc:"least time over which a contact rate is taken, so that a first contact makes nobody familiar"`
	community.Params
	bufferParams
}

func varyBubble(p bubbleParams, setup *schemes.Setup, r *rand.Rand) bubbleParams {
	p.Window, p.Params = max(time.Second, setup.Length/time.Duration(2+r.IntN(30))), p.Vary(setup, r)
	return p
}

// standing is a node's ranks in the whole network and in its community, and the other members of that.
type standing struct {
	Global, Local float32
	Community     wire.Ints[schemes.NodeID]
}

// encounter holds what the two ends of a contact have told each other. Both judge by the same
// figures, so a message never bubbles both ways. Theirs is nil until it has come.
type encounter struct {
	ours   standing
	theirs *standing
}

// bubbles is the forwarding rule, for a peer that is not the addressee.
func (e *encounter) bubbles(to schemes.NodeID) bool {
	if e.theirs == nil {
		return false
	}
	_, here := slices.BinarySearch(e.ours.Community, to)
	_, there := slices.BinarySearch(e.theirs.Community, to)
	if here {
		return there && e.theirs.Local > e.ours.Local
	}
	return there || e.theirs.Global > e.ours.Global
}

// bubble is BUBBLE Rap (Hui, Crowcroft and Yoneki, 2008), with ranks by cumulative windows.
type bubble struct {
	*router
	community  *community.Community
	encounters map[schemes.NodeID]*encounter

	window time.Duration
	since  schemes.Time
	// met holds in order the nodes met in the present window, which follows so many ended ones.
	met   []schemes.NodeID
	ended int64
	// global and local sum over the ended windows the nodes met, and the members among them.
	global, local int64
}

func newBubble(node schemes.Node, p bubbleParams) schemes.Scheme {
	b := &bubble{
		router: newRouter(node, p.bufferParams), community: community.New(node, p.Params, p.Settling.Of(node.Setup().Length)),
		encounters: map[schemes.NodeID]*encounter{}, window: p.Window, since: node.Now(),
	}
	follow(node, ifBetter, p.Drop, 0)
	auditRanks(node, p.Window)
	b.relay = func(n *neighbour, m *message) {
		if schemes.Audited(node) {
			schemes.Tell(node, compared{offeredBy{n.id, m.data.Item}, b.encounters[n.id].bubbles(m.to)})
		}
		if b.encounters[n.id].bubbles(m.to) {
			b.advertise(n, m)
		}
	}
	return b
}

func (b *bubble) members(nodes []schemes.NodeID) (count int64) {
	for _, node := range nodes {
		if b.community.Has(node) {
			count++
		}
	}
	return count
}

// turn ends the windows that have passed. A contact counts in each window that it touches.
func (b *bubble) turn() {
	passed := int64(b.node.Now().Sub(b.since)/b.window) - b.ended
	if passed <= 0 {
		return
	}
	b.global, b.local = b.global+int64(len(b.met)), b.local+b.members(b.met)
	b.met = slices.DeleteFunc(b.met, func(node schemes.NodeID) bool { return b.encounters[node] == nil })
	b.global, b.local = b.global+(passed-1)*int64(len(b.met)), b.local+(passed-1)*b.members(b.met)
	b.ended += passed
}

func (b *bubble) ContactStart(peer schemes.NodeID) {
	b.turn()
	if i, met := slices.BinarySearch(b.met, peer); !met {
		b.met = slices.Insert(b.met, i, peer)
	}
	b.community.ContactStart(peer)
	windows := float32(b.ended + 1)
	e := &encounter{ours: standing{
		Global: float32(b.global+int64(len(b.met))) / windows, Local: float32(b.local+b.members(b.met)) / windows,
		Community: slices.Clone(b.community.Members()),
	}}
	b.encounters[peer] = e
	b.node.Send(peer, &e.ours)
	b.router.ContactStart(peer)
}

func (b *bubble) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	b.turn()
	delete(b.encounters, peer)
	b.community.ContactEnd(peer)
	b.router.ContactEnd(peer, cut)
}

func (b *bubble) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *community.Enquiry:
		b.community.Answer(from, m)
	case *community.Acquaintance:
		b.community.Consider(from, m)
	case *standing:
		b.encounters[from].theirs = m
		if n := b.neighbour(from); n != nil {
			b.review(n) // the summary has overtaken it
		}
	default:
		b.router.Receive(from, m, data)
	}
}
