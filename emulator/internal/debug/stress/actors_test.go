package stress

import (
	"sync/atomic"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

// greedy greets a peer only if it has heard of the contact before the peer has, which no node can know.
type greedy struct {
	schemes.Scheme
	node   schemes.Node
	starts *atomic.Int64
}

func (g greedy) ContactStart(peer schemes.NodeID) {
	g.Scheme.ContactStart(peer)
	if g.starts.Add(1)%2 == 1 {
		g.node.Send(peer, &hello{})
	}
}

// The counter is new in each run, so two runs that take their nodes in one order agree.
func TestStateSharedWithinOneRunShows(t *testing.T) {
	s := flawedSubject(t, "")
	var starts atomic.Int64
	d := &s.Scheme.Definition
	honest := d.New
	d.New = func(node schemes.Node, p schemes.Params) schemes.Scheme {
		return greedy{honest(node, p), node, &starts}
	}
	d.Check = func(schemes.Params, *schemes.Setup) error { // it is called before each run
		starts.Store(0)
		return nil
	}
	c := s.Case(1)
	first, err := c.Run(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	if v, err := c.repeat(t.Context(), first); err != nil || v == nil {
		t.Errorf("the second run shows nothing: %v", err)
	}
}
