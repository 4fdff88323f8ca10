package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// roster holds acquaintances in the order of their ids. It is searched for each query in each message, mostly for strangers.
type roster struct {
	members []acquaintance
	// ids lie apart from the members, so that a search reads little memory.
	ids []schemes.NodeID
	// endings has a bit for each member, by the end of its id, which rules out most strangers without a search.
	endings [8]uint64
}

// find returns nil for a stranger.
func (r *roster) find(id schemes.NodeID) *acquaintance {
	if word, bit := ending(id); r.endings[word]&bit == 0 {
		return nil
	}
	if i, known := slices.BinarySearch(r.ids, id); known {
		return &r.members[i]
	}
	return nil
}

func (r *roster) add(id schemes.NodeID, a acquaintance) {
	i, _ := slices.BinarySearch(r.ids, id)
	r.members = slices.Insert(r.members, i, a)
	r.ids = slices.Insert(r.ids, i, id)
	r.endings = [8]uint64{}
	for _, id := range r.ids {
		word, bit := ending(id)
		r.endings[word] |= bit
	}
}

// remove leaves the member's ending until the next add, which does no harm.
func (r *roster) remove(i int) {
	r.members = slices.Delete(r.members, i, i+1)
	r.ids = slices.Delete(r.ids, i, i+1)
}

func ending(id schemes.NodeID) (word int, bit uint64) { return int(id >> 6 & 7), 1 << (id & 63) }
