package dac

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/coding"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
)

// pool is independent packets of one item that a node holds for one reason. The zero value is empty.
type pool struct {
	// request is the one for which the packets are relayed, if they are.
	request schemes.RequestID
	packets []schemes.Data
	span    *coding.Span
	// gainedAt is the change that added the last packet.
	gainedAt uint64
}

func (p *pool) rank() int { return len(p.packets) }

// innovative can be false even in an empty pool: packets that are held twice can combine to zero.
func (p *pool) innovative(d schemes.Data) bool {
	if p.span == nil {
		p.span = coding.NewSpan(schemes.PacketCount(d))
	}
	return p.span.Innovative(d.Body)
}

// add takes a packet, unless it is not innovative.
func (p *pool) add(d schemes.Data, change uint64) {
	if p.innovative(d) {
		p.span.Add(d.Body)
		p.packets = append(p.packets, d)
		p.gainedAt = change
	}
}

// carry adds a packet to a pool of the transit area, if it is innovative and fits.
func (a *agent) carry(p *pool, d schemes.Data) {
	if a.store.CanCarry(d) && p.innovative(d) {
		schemes.Tell(a.node, check.Carrying{Request: p.request, Packet: d})
		p.add(d, a.change())
		a.store.Carry(d)
	}
}

// release empties a pool of the transit area.
func (a *agent) release(it *item, p *pool) {
	schemes.Tell(a.node, check.Releasing{Item: it.Item, Request: p.request})
	for _, d := range p.packets {
		a.store.Release(d.Key)
		it.lostAt = a.change()
	}
	*p = pool{request: p.request}
}

// pools lists what the node holds of an item for a requester to have, or all of it for [schemes.Nobody].
func (a *agent) pools(it *item, requester schemes.NodeID) []*pool {
	if it.isHosted() {
		return []*pool{&it.natives}
	}
	all := requester == schemes.Nobody || a.params.Serve == "held"
	pools := []*pool{&it.cache}
	if all {
		pools = append(pools, &it.download)
	}
	for _, r := range a.requests {
		meant := all || r.ID.Node() == requester
		if meant && r.item == it && r.relayed.rank() > 0 {
			pools = append(pools, &r.relayed)
		}
	}
	return pools
}

func packetsOf(pools []*pool) (packets []schemes.Data) {
	for _, p := range pools {
		packets = append(packets, p.packets...)
	}
	return packets
}

// combine returns a random combination of all packets in the pools (section II-D).
func (a *agent) combine(it *item, pools []*pool) schemes.Data {
	bodies := make([]coding.Packet, 0, it.Packets)
	for _, p := range pools {
		for i := range p.packets {
			bodies = append(bodies, p.packets[i].Body)
		}
	}
	schemes.Tell(a.node, check.Combined{Packets: len(bodies)})
	return a.recode(it, bodies...)
}

func (a *agent) recode(it *item, bodies ...coding.Packet) schemes.Data {
	return schemes.NewPacket(it.Item, it.PacketSize, coding.Recode(a.node.Rand(), bodies...))
}
