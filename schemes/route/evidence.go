package route

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// The facts that a forwarder tells the witnesses of an audited run.
type (
	// Began is a copy that the node forwards from now on, unless it has a twin already.
	Began struct {
		Parcel transfer.Parcel
		Twin   bool
		// Relayed is whether it has come from a peer.
		Relayed bool
	}
	// Ended is a copy that it no longer forwards.
	Ended struct{ Parcel transfer.Parcel }
	// Relaying is a copy that it offers to a peer, which has Weight to the copy's target.
	Relaying struct {
		Parcel transfer.Parcel
		Peer   schemes.NodeID
		Weight float64
	}
	// NoRoom is a copy that did not fit the transit area.
	NoRoom struct{ Parcel transfer.Parcel }
)

type (
	// routed is a purpose that the node forwards.
	routed struct {
		purpose transfer.Purpose
		mode    Mode
		cached  bool
	}
	// dismissed is a copy that the scheme wants ended, and persisted one that goes on although it was declined.
	dismissed struct{ identity }
	persisted struct{ identity }
	// kept says that the scheme does not forward the parcel that has just arrived.
	kept struct{}
	// better is a peer that beats the node for a copy, and vetoed one that the scheme has ruled out.
	better struct {
		identity
		peer   schemes.NodeID
		weight float64
	}
	vetoed struct {
		identity
		peer schemes.NodeID
	}
	// weighed is whether the node beats the giver of the parcel that it is being offered.
	weighed struct{ beats bool }
	// carried is a change in the number of times that the forwarder carries some data.
	carried struct {
		key    schemes.Key
		change int
	}
)

// identity is what twins have in common.
type identity struct {
	purpose transfer.Purpose
	key     schemes.Key
	target  schemes.NodeID
	request schemes.RequestID
	group   int32
}

func identify(p *transfer.Parcel) identity {
	return identity{p.Purpose, p.Data.Key, p.Target, p.Request, p.Group}
}

// witnessedStore tells what the forwarder carries.
type witnessedStore struct {
	schemes.Store
	node schemes.Node
}

func (s witnessedStore) Carry(d schemes.Data) {
	schemes.Tell(s.node, carried{d.Key, +1})
	s.Store.Carry(d)
}

func (s witnessedStore) Release(k schemes.Key) {
	schemes.Tell(s.node, carried{k, -1})
	s.Store.Release(k)
}

// witnessRule tells what the scheme decides.
func (f *Forwarder) witnessRule(purpose transfer.Purpose, rule Rule) Rule {
	schemes.Tell(f.node, routed{purpose, f.mode, rule.Cached})
	told := rule
	if rule.Allow != nil {
		told.Allow = func(peer schemes.NodeID, p *transfer.Parcel, weight float64) bool {
			allowed := rule.Allow(peer, p, weight)
			if !allowed {
				schemes.Tell(f.node, vetoed{identify(p), peer})
			}
			return allowed
		}
	}
	if rule.Received != nil {
		told.Received = func(from schemes.NodeID, p *transfer.Parcel) bool {
			onward := rule.Received(from, p)
			if !onward {
				schemes.Tell(f.node, kept{})
			}
			return onward
		}
	}
	if rule.Refused != nil {
		told.Refused = func(by schemes.NodeID, p *transfer.Parcel) bool {
			goesOn := rule.Refused(by, p)
			if goesOn {
				schemes.Tell(f.node, persisted{identify(p)})
			} else {
				schemes.Tell(f.node, dismissed{identify(p)})
			}
			return goesOn
		}
	}
	return told
}

func (f *Forwarder) witnessBeginning(p *transfer.Parcel, twin, relayed bool) {
	if f.audited {
		schemes.Tell(f.node, Began{*p, twin, relayed})
	}
}

func (f *Forwarder) witnessDismissal(c *forwarded) {
	if f.audited {
		schemes.Tell(f.node, dismissed{identify(&c.Parcel)})
	}
}

// witnessChances tells which of the peers beat the node for each of the copies, at a moment when those must be considered.
func (f *Forwarder) witnessChances(peers []schemes.NodeID, copies ...*forwarded) {
	if !f.audited {
		return
	}
	for _, c := range copies {
		if c.ended || c.Expired(f.node.Now()) || (c.rule.Cached && c.Data.Size > 0 && f.store.Areas(c.Data.Key) == 0) {
			continue
		}
		own := f.metric.Weight(c.Target)
		for _, peer := range peers {
			if weight := f.metric.PeerWeight(peer, c.Target); weight > own && peer != c.Target {
				schemes.Tell(f.node, better{identify(&c.Parcel), peer, weight})
			}
		}
	}
}
