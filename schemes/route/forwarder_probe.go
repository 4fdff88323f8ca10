package route

import (
	"slices"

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
	schemes.Tell(f.node, recounted{})
	return probe{f, schemes.Audited(f.node)}
}

// witnessedStore tells what the forwarder carries.
type witnessedStore struct {
	schemes.Store
	node schemes.Node
}

func (s witnessedStore) CanCarry(d schemes.Data) bool {
	fits := s.Store.CanCarry(d)
	schemes.Tell(s.node, roomFound(fits))
	return fits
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
			schemes.Tell(f.node, ruled{identify(p), peer, weight, allowed})
			return allowed
		}
	}
	if rule.Admit != nil {
		told.Admit = func(p *transfer.Parcel) bool {
			admitted := rule.Admit(p)
			schemes.Tell(f.node, consented(admitted))
			return admitted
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
		told := chances{identity: identify(&c.Parcel), own: f.metric.Weight(c.Target), mode: f.mode, filtered: c.rule.Allow != nil}
		for _, peer := range peers {
			if weight := f.metric.PeerWeight(peer, c.Target); weight > told.own && peer != c.Target {
				told.rivals = append(told.rivals, rival{peer, weight, slices.Contains(c.tried, peer)})
			}
		}
		if len(told.rivals) > 0 {
			schemes.Tell(f.node, told)
		}
	}
}

func (pr *probe) weighed(p *transfer.Parcel, accepted bool) {
	if pr.audited {
		schemes.Tell(pr.f.node, weighed{wire.Round(pr.f.metric.Weight(p.Target)), p.Weight, accepted})
	}
}

func (pr *probe) admission(rule *Rule, p *transfer.Parcel, admitted bool) {
	if !pr.audited {
		return
	}
	f := pr.f
	told := admission{
		parcel: *p, admitted: admitted, mode: f.mode,
		relay: p.Target != f.node.ID(), needsRoom: !rule.Cached && p.Data.Size > 0, filtered: rule.Admit != nil,
	}
	id := identify(p)
	for _, c := range f.copies {
		if !c.ended && identify(&c.Parcel) == id {
			told.twin = &twin{c.Count, slices.ContainsFunc(c.offers, func(o openOffer) bool { return o.peer != c.Target })}
			break
		}
	}
	schemes.Tell(f.node, told)
}

func (pr *probe) tallied(taken, passed int) {
	if pr.audited {
		schemes.Tell(pr.f.node, tallied{taken, passed})
	}
}
