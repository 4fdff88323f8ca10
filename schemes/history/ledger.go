package history

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// ledger holds a record for each peer. It is no map, since in a large network each pointer costs a miss of the processor's caches.
type ledger struct {
	// peers is in order, and places has the index of each one's record.
	peers   []schemes.NodeID
	places  []int32
	records []Record
}

func (l *ledger) find(peer schemes.NodeID) *Record {
	if i, known := lists.Search(l.peers, peer); known {
		return &l.records[l.places[i]]
	}
	return nil
}

func (l *ledger) findOrAdd(peer schemes.NodeID) *Record {
	i, known := lists.Search(l.peers, peer)
	if !known {
		l.peers = slices.Insert(l.peers, i, peer)
		l.places = slices.Insert(l.places, i, int32(len(l.records)))
		l.records = append(l.records, Record{})
	}
	return &l.records[l.places[i]]
}

// remove fills the gap with the last record.
func (l *ledger) remove(peer schemes.NodeID) {
	i, known := lists.Search(l.peers, peer)
	if !known {
		return
	}
	gap, last := l.places[i], int32(len(l.records)-1)
	l.records[gap] = l.records[last]
	l.records = l.records[:last]
	l.places[slices.Index(l.places, last)] = gap
	l.peers = slices.Delete(l.peers, i, i+1)
	l.places = slices.Delete(l.places, i, i+1)
}
