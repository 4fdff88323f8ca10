package messaging

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
)

// bubble is BUBBLE Rap (Hui, Crowcroft and Yoneki, 2008), with ranks by cumulative windows.
type bubble struct {
	*router
	community  *community.Community
	encounters map[schemes.NodeID]*encounter

	window time.Duration
	since  schemes.Time
	// met holds in order the nodes met in the present window.
	met   []schemes.NodeID
	ended tally
}

// tally counts windows, and sums over them the nodes met and the members among those.
type tally struct{ windows, global, local int64 }

// encounter holds what the two ends of a contact have told each other. Both judge by the same
// figures, so a message never bubbles both ways. Theirs is nil until it has come.
type encounter struct {
	ours   model.Standing
	theirs *model.Standing
}

func newBubble(node schemes.Node, p model.BubbleParams) schemes.Scheme {
	b := &bubble{
		router:     newRouter(node, p.BufferParams),
		community:  community.New(node, p.Params, p.Settling.Of(node.Setup().Length)),
		encounters: map[schemes.NodeID]*encounter{},
		window:     p.Window,
		since:      node.Now(),
	}
	auditBubble(node, p)
	b.relay = b.copyUpwards
	return b
}

func (b *bubble) copyUpwards(n *neighbour, m *message) {
	if b.encounters[n.id].bubbles(m.to) {
		b.advertise(n, m)
	}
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

// tallyWith adds to the ended windows so many like the present one.
func (b *bubble) tallyWith(windows int64) tally {
	t := b.ended
	t.windows += windows
	for _, node := range b.met {
		t.global += windows
		if b.community.Has(node) {
			t.local += windows
		}
	}
	return t
}

// turn ends the windows that have passed. A contact counts in each window that it touches.
func (b *bubble) turn() {
	passed := int64(b.node.Now().Sub(b.since)/b.window) - b.ended.windows
	if passed <= 0 {
		return
	}
	b.ended = b.tallyWith(1)
	b.met = slices.DeleteFunc(b.met, func(node schemes.NodeID) bool { return b.encounters[node] == nil })
	b.ended = b.tallyWith(passed - 1)
}

func (b *bubble) standing() model.Standing {
	t := b.tallyWith(1)
	return model.Standing{
		Global:    float32(t.global) / float32(t.windows),
		Local:     float32(t.local) / float32(t.windows),
		Community: slices.Clone(b.community.Members()),
	}
}

func (b *bubble) ContactStart(peer schemes.NodeID) {
	b.turn()
	if i, met := slices.BinarySearch(b.met, peer); !met {
		b.met = slices.Insert(b.met, i, peer)
	}
	b.community.ContactStart(peer)
	e := &encounter{ours: b.standing()}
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
	case *model.Standing:
		b.encounters[from].theirs = m
		b.review(from) // the summary may have overtaken it
	default:
		b.router.Receive(from, m, data)
	}
}
