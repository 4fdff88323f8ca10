package route

import (
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// relayNode is node 0, in contact with one peer. Its timers never fire.
type relayNode struct {
	schemes.Node
	peer schemes.NodeID
}

func (relayNode) ID() schemes.NodeID                        { return 0 }
func (relayNode) Now() schemes.Time                         { return 0 }
func (relayNode) Setup() *schemes.Setup                     { return nil }
func (relayNode) Store() schemes.Store                      { return nil }
func (n relayNode) Peers() []schemes.NodeID                 { return []schemes.NodeID{n.peer} }
func (relayNode) After(time.Duration, func()) schemes.Timer { return nil }

// byNumber rates a node with a higher number as the better carrier.
type byNumber struct{ Metric }

func (byNumber) Weight(schemes.NodeID) float64             { return 0.5 }
func (byNumber) PeerWeight(peer, _ schemes.NodeID) float64 { return float64(peer) / 2 }

// Few stress seeds send a copy round a circle before its confirmation.
func TestWhenARelayDeclinesATwin(t *testing.T) {
	const equal, better, target = 1, 2, 3
	for _, c := range []struct {
		name     string
		mode     Mode
		peer     schemes.NodeID
		moreHops int32
		admitted bool
	}{
		{"its own is not on offer", Handover, equal, 2, true},
		{"its own is on offer to the target", Handover, target, 2, true},
		{"the twin has too few hops to be its own", Handover, better, 1, true},
		{"the twin may be its own", Handover, better, 2, false},
		{"the giver keeps its copy", Replicate, equal, 0, false},
	} {
		r := NewForwarder(relayNode{peer: c.peer}, byNumber{}, c.mode).Route(transfer.Query, Rule{})
		p := transfer.Parcel{Purpose: transfer.Query, Target: target, Count: 5}
		r.Send(p)
		p.Count += c.moreHops
		if got := r.admits(4, &p); got != c.admitted {
			t.Errorf("%s: admitted is %v", c.name, got)
		}
	}
}
