package dac

import (
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// require applies a check from within an audited node.
func (a *agent) require(check string, ok bool, wrong string) {
	if ok {
		wrong = ""
	}
	schemes.Tell(a.node, schemes.Complaint{Check: check, Text: wrong})
}

// intakeWitness holds what a node takes against its pools before and after. It sits in the node, since no frame shows those.
type intakeWitness struct {
	*agent
	handler transfer.Handler
	// coming holds the native packet that each link has been allowed to bring.
	coming map[*link]schemes.Key
}

func (a *agent) witnessIntake(h transfer.Handler) transfer.Handler {
	w := &intakeWitness{a, h, map[*link]schemes.Key{}}
	return transfer.Handler{Offered: w.offered, Wanted: w.wanted, Arrived: w.arrived, Refetch: h.Refetch}
}

// isOpen reports whether the cache has room under the bound or, with coding, packets to mix one into.
func (a *agent) isOpen(it *item) (room, mixes bool) {
	rank, bound := it.cache.rank(), int(it.own.Bound)
	return rank < bound && it.PacketSize <= a.store.Free(schemes.Cache), a.coded && bound > 0 && rank > 0
}

// isDue reports whether a packet is to be taken, and whether that is sure: the room for relaying is not judged.
func (w *intakeWitness) isDue(from schemes.NodeID, p *transfer.Parcel) (due, sure bool) {
	it, r := w.findItem(p.Data.Item), w.findRequest(p.Request)
	switch {
	case it == nil || it.natives.rank() > 0:
		return false, true
	case p.Purpose == transfer.Reply:
		return it.downloading && it.download.innovative(p.Data) && w.hasRoom(it), true
	case p.Purpose == transfer.Push:
		due = r != nil && !r.Done && r.relayed.innovative(p.Data)
		return due, !due || p.Data.Size <= w.store.Free(schemes.Transit)
	}
	room, mixes := w.isOpen(it)
	return w.community != nil && w.community.Has(from) && (room || mixes) && it.cache.innovative(p.Data), true
}

func (w *intakeWitness) wanted(from schemes.NodeID, p *transfer.Parcel) bool {
	due, sure := w.isDue(from, p)
	wanted := w.handler.Wanted(from, p)
	w.require("dac/intake", !sure || wanted == due, "wants a packet that it has no use or room for, or declines one that it has")
	return wanted
}

func (w *intakeWitness) offered(from schemes.NodeID, p *transfer.Parcel) bool {
	if w.coded {
		return w.handler.Offered(from, p)
	}
	l := w.link(from)
	maps.DeleteFunc(w.coming, func(other *link, _ schemes.Key) bool { return other == l || !slices.Contains(w.links, other) })
	due, sure := w.isDue(from, p)
	awaited := p.Count != lastResort && slices.Contains(slices.Collect(maps.Values(w.coming)), p.Data.Key)
	heeded := w.handler.Offered(from, p)
	w.require("dac/natives", heeded == (due && !awaited) || (!sure && !heeded), "accepts a native packet that it has or is receiving, or declines another")
	if heeded {
		w.coming[l] = p.Data.Key
	}
	return heeded
}

func (w *intakeWitness) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	delete(w.coming, w.link(from))
	it := w.findItem(p.Data.Item)
	if it == nil {
		return w.handler.Arrived(from, p)
	}
	due, sure := w.isDue(from, p)
	before := it.cache.clone()
	room, _ := w.isOpen(it)
	// In one budget, the node's own download can take the room of what has just come.
	crowded, downloading, rank := it.downloading && schemes.OneBudget(w.store), it.downloading, it.download.rank()
	fresh := downloading && it.download.innovative(p.Data) && w.hasRoom(it)
	checkLosses := w.witnessLosses(it, fresh)

	taken := w.handler.Arrived(from, p)

	checkLosses()
	gained := slices.ContainsFunc(it.cache.packets, before.innovative)
	switch r := w.findRequest(p.Request); {
	case crowded:
	case p.Purpose == transfer.Replace:
		ok := gained == taken && (taken == due || (due && !room && schemes.OneBudget(w.store)))
		w.require("dac/intake", ok, "does not cache or mix in exactly the innovative packets that a member sends and its bound allows")
	case w.community != nil && due && sure:
		w.checkPassive(it, gained, before.innovative(p.Data))
		fallthrough
	default:
		kept := p.Purpose != transfer.Push || downloading || !due || !sure || !r.relayed.innovative(p.Data)
		w.require("dac/intake", kept && (taken || !due || !sure), "does not keep a packet that it is to relay, or does not confirm one")
	}
	w.require("dac/intake", !fresh || !it.downloading || it.download.rank() > rank, "does not add an innovative packet to its download")
	return taken
}

// checkPassive leaves out the draw, but for the two centralities at which its outcome is certain.
func (w *intakeWitness) checkPassive(it *item, gained, innovative bool) {
	cached, highest := 0, 0.0
	w.liveRecords(it, func(r *record) { cached, highest = cached+int(r.Rank), max(highest, r.Centrality) })
	may := float64(cached) < w.params.CachingCost*float64(it.Packets) && it.own.Centrality > 0
	room, mixes := w.isOpen(it)
	must := may && it.own.Centrality == highest && innovative && (room || (mixes && !schemes.OneBudget(w.store)))
	w.require("dac/passive", (may || !gained) && (gained || !must), "caches a passing packet beyond the cost, or as the most central member does not")
}

// witnessCaching returns the test of a cache that is given a packet. In one budget there may be no room to mix.
func (a *agent) witnessCaching(it *item, d schemes.Data) func() {
	before := it.cache.clone()
	room, mixes := a.isOpen(it)
	due := before.innovative(d) && (room || mixes)
	return func() {
		rank, gained := before.rank(), slices.ContainsFunc(it.cache.packets, before.innovative)
		if due && room {
			rank++
		}
		ok := it.cache.rank() == rank && (gained == due || (!room && schemes.OneBudget(a.store)))
		a.require("dac/intake", ok, "does not add an innovative packet to its cache, or at its bound mix it in")
	}
}

// witnessUncaching returns the test of a cache that gives up a packet. With coding, the others are to take it in.
func (a *agent) witnessUncaching(it *item, k schemes.Key) func() {
	before := slices.Clone(it.cache.packets)
	isGiven := func(d schemes.Data) bool { return d.Key == k }
	isOld := func(d schemes.Data) bool {
		return slices.ContainsFunc(before, func(old schemes.Data) bool { return old.Key == d.Key })
	}
	return func() {
		rank, after := len(before), it.cache.packets
		if rank > 0 && (a.coded || slices.ContainsFunc(before, isGiven)) {
			rank--
		}
		ok := !slices.ContainsFunc(after, isGiven)
		if a.coded {
			ok = schemes.OneBudget(a.store) || !slices.ContainsFunc(after, isOld)
		}
		a.require("dac/reallocation", ok && len(after) == rank, "does not delete the packet that goes, or re-encode its cache into one fewer")
	}
}

func (p *pool) clone() *pool {
	clone := &pool{}
	for _, d := range p.packets {
		clone.add(d, p.gainedAt)
	}
	return clone
}
