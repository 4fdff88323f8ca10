package route

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// probe tells the witnesses what a forwarder does. It judges nothing, and does nothing unless the run is audited.
type probe struct {
	f       *Forwarder
	audited bool
}

func newProbe(f *Forwarder) probe {
	schemes.Follow(f.node, schemes.Rules{Name: "route", New: newAuditor})
	return probe{f, schemes.Audited(f.node)}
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

func (pr *probe) store(s schemes.Store) schemes.Store {
	if !pr.audited {
		return s
	}
	return witnessedStore{s, pr.f.node}
}

// rule returns one that also tells what the scheme decides.
func (pr *probe) rule(purpose transfer.Purpose, rule Rule) Rule {
	if !pr.audited {
		return rule
	}
	f := pr.f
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

func (pr *probe) began(p *transfer.Parcel, twin, relayed bool) {
	if pr.audited {
		schemes.Tell(pr.f.node, Began{*p, twin, relayed})
	}
}

func (pr *probe) dismissed(c *forwarded) {
	if pr.audited {
		schemes.Tell(pr.f.node, dismissed{identify(&c.Parcel)})
	}
}

func (pr *probe) ended(c *forwarded) {
	if pr.audited {
		schemes.Tell(pr.f.node, Ended{c.Parcel})
	}
}

func (pr *probe) relaying(c *forwarded, peer schemes.NodeID) {
	if pr.audited {
		schemes.Tell(pr.f.node, Relaying{c.Parcel, peer, pr.f.metric.PeerWeight(peer, c.Target)})
	}
}

func (pr *probe) weighed(p *transfer.Parcel) {
	if f := pr.f; pr.audited && p.Target != f.node.ID() {
		schemes.Tell(f.node, weighed{wire.Round(f.metric.Weight(p.Target)) > p.Weight})
	}
}

// chances tells which of the peers beat the node for each of the copies, at a moment when those must be considered.
func (pr *probe) chances(peers []schemes.NodeID, copies ...*forwarded) {
	if !pr.audited {
		return
	}
	f := pr.f
	for _, c := range copies {
		if c.ended || f.hasLapsed(c) {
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
