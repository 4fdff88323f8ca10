package dac

import (
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// unusedRelay is a peer with a higher predictability, whose link is idle though there are packets for it.
// A clock's jump can make it so, since the two predictabilities then age apart.
type unusedRelay struct{ peer schemes.NodeID }

// bestToRelay returns the highest predictability of a peer for a request that it is clearly the better relay for, and has not declined.
func (a *agent) bestToRelay(l *link) (best float64) {
	const margin, least = 1.001, 0.001 // for rounding, and for entries that have aged out
	for _, r := range a.requests {
		to, source := r.ID.Node(), r.source()
		declined := slices.ContainsFunc(l.streams, func(s *stream) bool {
			return s.purpose == transfer.Push && s.request == r.ID && s.exhaustedAt >= source.gainedAt
		})
		if r.Done || to == l.peer || source.rank() == 0 || declined {
			continue
		}
		if weight := a.prophet.PeerWeight(l.peer, to); weight > max(least, margin*a.prophet.Weight(to)) {
			best = max(best, weight)
		}
	}
	return best
}

// witnessOffer checks that a relay is a better one, and gets first the packets that it is most likely to deliver.
func (a *agent) witnessOffer(l *link, s *stream) {
	to := s.request.Node()
	switch s.purpose {
	case transfer.Push:
		weight := a.prophet.PeerWeight(l.peer, to)
		a.require("dac/relays", weight > a.prophet.Weight(to) && weight >= a.bestToRelay(l), "gives a packet to a relay that is no better, or is better for another")
	case transfer.Replace:
		a.require("dac/relays", a.bestToRelay(l) == 0, "reallocates before it relays")
	}
}

// native is a native packet that goes, or may go, to a peer for some reason.
type native struct {
	purpose transfer.Purpose
	request schemes.RequestID
	schemes.Key
}

// handout is a native packet for a request, whoever gets it.
type handout struct {
	request schemes.RequestID
	schemes.Key
}

// nativeOffered checks the choice of a native packet. Only an access point is sure to have all to choose from.
func (w *witness) nativeOffered(node schemes.NodeID, c *conduct, m *meeting, f *transfer.Offering) {
	p := &f.Parcel
	n := native{p.Purpose, p.Request, p.Data.Key}
	ok := m.natives[n] != spent
	if w.params.FragmentChoice == "least-given" && p.Purpose != transfer.Replace && w.audit.Steady(node) {
		for other := n; other.Part < schemes.Part(schemes.PacketCount(p.Data)); {
			other.Part++
			if w.audit.Holds(node, other.Key)&schemes.Own != 0 && m.natives[other] == untried {
				ok = ok && m.natives[n] == untried && c.given[handout{p.Request, n.Key}] <= c.given[handout{p.Request, other.Key}]
			}
		}
	}
	if !w.natives.Holds(ok) {
		w.natives.Fail(node, "offers %s %s, which it is known to have, or which is not the one given least", w.audit.Name(f.Peer), w.audit.KeyName(n.Key))
	}
	m.natives[n], m.resumed = max(m.natives[n], doubtful), nil
	c.given[handout{p.Request, n.Key}]++
}

func (c *conduct) nativeSettled(m *meeting, f *transfer.Settlement) {
	switch p := &f.Parcel; {
	case f.Outcome != transfer.Taken:
		c.given[handout{p.Request, p.Data.Key}]--
	case !slices.Contains(m.resumed, p.Request):
		m.natives[native{p.Purpose, p.Request, p.Data.Key}] = spent
	}
}

// resumeCame ends what is known of a requester's packets, since it may have dropped any.
func (m *meeting) resumeCame(r *resume) {
	maps.DeleteFunc(m.natives, func(n native, _ prospect) bool { return n.request == r.Request })
	m.resumed = append(m.resumed, r.Request)
}

func (m *meeting) holdsCame(h *holds) {
	for _, part := range h.Expected {
		n := native{h.Purpose, h.Request, schemes.Key{Item: h.Item, Part: part}}
		m.natives[n] = max(m.natives[n], doubtful)
	}
	for _, part := range h.Parts {
		m.natives[native{h.Purpose, h.Request, schemes.Key{Item: h.Item, Part: part}}] = spent
	}
}
