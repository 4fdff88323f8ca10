package messaging

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// sprayLedger checks that copies are neither made nor, without need, lost. A nil one checks nothing.
type sprayLedger struct {
	audit  schemes.Audit
	copies int32
	shares map[shareKey]share
	// holders counts the nodes, other than the addressee, that each message has come to.
	holders   map[schemes.ItemID]int32
	conserved schemes.Check
	inDoubt   func()
}

type shareKey struct {
	node schemes.NodeID
	item schemes.ItemID
}

// share bounds a node's copies: it need not take back those whose offer went unanswered. After a crash it has one.
type share struct {
	least, most int32
	// dropped is whether the node has ever dropped the message, and with it an unknown number of copies.
	dropped bool
}

func newSprayLedger(a schemes.Audit, copies int32) *sprayLedger {
	return &sprayLedger{
		audit: a, copies: copies, shares: map[shareKey]share{}, holders: map[schemes.ItemID]int32{},
		conserved: a.Check("spray-and-wait/copies"), inDoubt: a.Rarity("spray-and-wait/copies-in-doubt"),
	}
}

func (l *sprayLedger) add(node schemes.NodeID, item schemes.ItemID, least, most int32) {
	s := l.shares[shareKey{node, item}]
	s.most += most
	if !s.dropped {
		s.least = max(0, s.least+least)
	}
	l.shares[shareKey{node, item}] = s
}

func (l *sprayLedger) originated(node schemes.NodeID, item schemes.ItemID) {
	if l != nil {
		l.holders[item] = 1
		l.add(node, item, l.copies, l.copies)
	}
}

func (l *sprayLedger) spares(node schemes.NodeID, item schemes.ItemID) bool {
	return l != nil && l.shares[shareKey{node, item}].least > 1
}

func (l *sprayLedger) offering(node schemes.NodeID, f transfer.Offering) {
	if l == nil {
		return
	}
	item, given := f.Parcel.Data.Item, f.Parcel.Count
	if s := l.shares[shareKey{node, item}]; !l.conserved.Holds(f.Given && given >= max(1, s.least/2) && given <= s.most/2) {
		l.conserved.Fail(node, "gives %d copies of %s, of the %d to %d that it has", given, l.audit.KeyName(item.Key()), s.least, s.most)
	}
	l.add(node, item, -given, -given)
}

func (l *sprayLedger) settled(node schemes.NodeID, f transfer.Settlement) {
	switch item, given := f.Parcel.Data.Item, f.Parcel.Count; {
	case l == nil || given == 0:
	case f.Outcome == transfer.Declined || (f.Outcome == transfer.Unconfirmed && !f.Served):
		l.add(node, item, given, given)
	case f.Outcome == transfer.Unconfirmed:
		l.inDoubt()
		l.add(node, item, 0, given) // if they have arrived after all, the count of holders will show it
	}
}

func (l *sprayLedger) arrived(node schemes.NodeID, f transfer.Arrival) {
	d := f.Parcel.Data
	if l == nil || schemes.Addressee(d) == node {
		return
	}
	l.add(node, d.Item, f.Parcel.Count, f.Parcel.Count)
	l.holders[d.Item]++
	if !l.conserved.Holds(l.holders[d.Item] <= l.copies) {
		l.conserved.Fail(node, "takes copy %d of %s, which is to have %d", l.holders[d.Item], l.audit.KeyName(d.Key), l.copies)
	}
}

func (l *sprayLedger) dropped(node schemes.NodeID, item schemes.ItemID) {
	if l != nil {
		l.shares[shareKey{node, item}] = share{most: l.shares[shareKey{node, item}].most, dropped: true}
	}
}

func (l *sprayLedger) crashed(node schemes.NodeID) {
	if l == nil {
		return
	}
	for k := range l.shares {
		if k.node == node {
			delete(l.shares, k)
		}
	}
}
