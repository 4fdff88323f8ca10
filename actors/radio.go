package actors

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

// radio frames what a scheme sends, and puts together what arrives.
type radio struct {
	peers []schemes.NodeID
	// cuts holds, for each of the peers, what to tell the scheme if the contact ends at this instant.
	cuts []pendingCut
}

type pendingCut struct {
	schemes.Cut
	at schemes.Time
}

func (n *node) Peers() []schemes.NodeID { return n.radio.peers }

func (n *node) Send(to schemes.NodeID, m schemes.Message) {
	n.act(clock.Action{Kind: clock.Send, Peer: to, Frame: clock.Frame{Bytes: n.encode(m, nil)}})
}

func (n *node) Transfer(to schemes.NodeID, t schemes.Transfer) {
	if t.Offset < 0 || t.Offset > t.Data.Size {
		panic(fmt.Sprintf("transfer from offset %d of %d bytes", t.Offset, t.Data.Size))
	}
	header := n.encode(t.Header, &Load{Data: t.Data, Offset: t.Offset})
	n.act(clock.Action{
		Kind: clock.Send, Peer: to, Ticket: uint32(t.Ticket), Turn: t.Turn, Until: t.Data.Expires.Add(-n.skew),
		Frame: clock.Frame{Bytes: header, Payload: t.Data.Size - t.Offset, Bulk: true},
	})
}

func (n *node) Cancel(to schemes.NodeID, t schemes.Ticket) {
	n.act(clock.Action{Kind: clock.Cancel, Peer: to, Ticket: uint32(t)})
}

func (n *node) encode(m schemes.Message, load *Load) []byte {
	frame, err := n.codec().Encode(m, load)
	if err != nil {
		panic(err)
	}
	return frame
}

func (n *node) startContact(peer schemes.NodeID) {
	n.radio.peers = append(n.radio.peers, peer)
	n.radio.cuts = append(n.radio.cuts, pendingCut{})
	n.scheme.ContactStart(peer)
}

func (n *node) endContact(peer schemes.NodeID) {
	r := &n.radio
	cut := *n.cutWith(peer)
	i := slices.Index(r.peers, peer)
	r.peers, r.cuts = slices.Delete(r.peers, i, i+1), slices.Delete(r.cuts, i, i+1)
	n.scheme.ContactEnd(peer, cut)
}

func (n *node) cutWith(peer schemes.NodeID) *schemes.Cut {
	cut := &n.radio.cuts[slices.Index(n.radio.peers, peer)]
	if cut.at != n.step.Now {
		*cut = pendingCut{at: n.step.Now}
	}
	return &cut.Cut
}

func (n *node) noteCut(e *clock.Event) {
	load, err := n.codec().DecodeLoad(e.Frame.Bytes)
	if err != nil {
		panic(err)
	}
	n.cutWith(e.Peer).Outgoing = schemes.Progress{Key: load.Data.Key, Bytes: load.Offset + e.Frame.Payload}
}

func (n *node) receive(e *clock.Event) {
	m, load, err := n.codec().decode(e.Frame.Bytes)
	switch {
	case err == nil && !e.Frame.Bulk:
		n.scheme.Receive(e.Peer, m, nil)
	case err == nil:
		n.assemble(e, m, load)
	case !errors.Is(err, errChecksum):
		panic(err)
	}
}

// assemble joins a bulk frame to what earlier ones left.
func (n *node) assemble(e *clock.Event, header schemes.Message, load Load) {
	d, held := load.Data, n.store.Areas(load.Data.Key) != 0
	if d.Expires <= n.Now() || (!held && load.Offset > n.store.Received(d.Key)) {
		return // out of date, or it continues a part that had to give way
	}
	if n.Refuses(d) {
		return
	}
	if reached := load.Offset + e.Frame.Payload; reached < d.Size {
		if !held && !n.config.WholeTransfers {
			n.store.keepFragment(d, reached)
		}
		n.cutWith(e.Peer).Incoming = schemes.Progress{Key: d.Key, Bytes: reached}
		return
	}
	n.store.dropFragment(d.Key)
	n.scheme.Receive(e.Peer, header, &d)
}
