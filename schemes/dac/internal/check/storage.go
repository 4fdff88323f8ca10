package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/coding"
)

// storage is what a node has in its transit area.
type storage struct {
	// carried is what the store has there, and carriedSize its sum.
	carried     map[schemes.Key]bool
	carriedSize schemes.Size
	// pooled counts the pools that each packet is in.
	pooled map[schemes.Key]int
}

// pool is the packets of an item that a node holds for one reason, oldest first.
type pool struct {
	packets []schemes.Data
	// span is nil until it is needed.
	span *coding.Span
	// gainedAt is the last change that brought something new. changedAt also counts those that only remade a cache.
	gainedAt, changedAt uint64
}

func (p *pool) rank() int { return len(p.packets) }

func (p *pool) gain(change uint64) { p.gainedAt, p.changedAt = change, change }

func (p *pool) add(d schemes.Data) {
	p.packets = append(p.packets, d)
	if p.span != nil {
		p.span.Add(d.Body)
	}
}

func (p *pool) remove(k schemes.Key) {
	p.packets = without(p.packets, k)
	p.span = nil
}

func (p *pool) innovative(d schemes.Data) bool {
	if p.span == nil {
		p.span = spanOf(schemes.PacketCount(d), p.packets...)
	}
	return p.span.Innovative(d.Body)
}

func spanOf(count int, packets ...schemes.Data) *coding.Span {
	span := coding.NewSpan(count)
	for i := range packets {
		span.Add(packets[i].Body)
	}
	return span
}

func without(packets []schemes.Data, k schemes.Key) []schemes.Data {
	return slices.DeleteFunc(packets, func(d schemes.Data) bool { return d.Key == k })
}

func packetsOf(pools []*pool) (packets []schemes.Data) {
	for _, p := range pools {
		packets = append(packets, p.packets...)
	}
	return packets
}

func (l *ledger) isHosted() bool { return l.natives.rank() > 0 }

// pools lists what the node has of an item for a requester, or all of it for [schemes.Nobody].
func (c *conduct) pools(l *ledger, requester schemes.NodeID) []*pool {
	if l.isHosted() {
		return []*pool{&l.natives}
	}
	all := requester == schemes.Nobody || c.params.Serve == "held"
	pools := []*pool{&l.cache}
	if all {
		pools = append(pools, &l.download)
	}
	for _, r := range c.requests {
		if r.ledger == l && (all || r.ID.Node() == requester) {
			pools = append(pools, &r.relayed)
		}
	}
	return pools
}

func (c *conduct) stored(d schemes.Data, before, after schemes.Area) {
	gained, lost := after&^before, before&^after
	if gained&schemes.Own != 0 {
		c.isSource = true
		natives := &c.ledger(d.Item).natives
		natives.add(d)
		natives.gain(c.change())
	}
	if (gained|lost)&schemes.Cache != 0 {
		c.cacheChanged(d, gained&schemes.Cache != 0)
	}
	if gained&schemes.Transit != 0 {
		c.carried[d.Key] = true
		c.carriedSize += d.Size
	} else if lost&schemes.Transit != 0 && c.carried[d.Key] {
		delete(c.carried, d.Key)
		c.carriedSize -= d.Size
	}
}

func (c *conduct) canCarry(d schemes.Data) bool {
	held := c.audit.Holds(c.id, d.Key)
	if c.device.OneBudget {
		return held != 0 || d.Size <= c.audit.Room(c.id)
	}
	return held&(schemes.Own|schemes.Transit) != 0 || d.Size <= c.device.Transit-c.carriedSize
}

// isPinned reports whether evicting a cached packet would make no room.
func (c *conduct) isPinned(k schemes.Key) bool { return c.device.OneBudget && c.carried[k] }

func (c *conduct) carry(p *pool, d schemes.Data) {
	p.add(d)
	p.gain(c.change())
	c.pooled[d.Key]++
}

// keepFirst cuts a pool of the transit area down to its oldest packets.
func (c *conduct) keepFirst(p *pool, n int) {
	for _, d := range p.packets[n:] {
		c.pooled[d.Key]--
		if c.pooled[d.Key] == 0 {
			delete(c.pooled, d.Key)
		}
	}
	p.packets, p.span = p.packets[:n], nil
}
