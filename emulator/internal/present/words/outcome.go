package words

import (
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// Outcome returns a few words for an outcome, and a clause that says what happened to such a request.
func Outcome(o result.Outcome, w schemes.Workload) (label, clause string) {
	message, refresh := w == schemes.Messages, w == schemes.Refresh
	switch {
	case o == result.Cached:
		return "already cached", "the node had the item already"
	case o == result.InTransit:
		return "carried in transit", "the node had the data in its transit area"
	case o == result.FromSource:
		return "from the source", "the data came from its source"
	case o == result.FromCache:
		return "from a cache", "the data came from another node's cache"
	case o == result.Relayed:
		return "relayed", "the data came by way of another node"
	case o == result.Late && message:
		return "not handed over", "a node with a copy met the addressee, but the message did not get across"
	case o == result.Late:
		return "data too late", "the data was on its way, but did not arrive in time"
	case o == result.Silent && w == schemes.Download:
		return "holder kept silent", "the request reached a node that had some of the item, but none sent any"
	case o == result.Silent:
		return "holder kept silent", "the request reached a node that had the item, but none sent it"
	case o == result.NoHolder && message:
		return "met no carrier", "no node with a copy met the addressee"
	case o == result.NoHolder && refresh:
		return "sent by nobody", "no node began to send it the update"
	case o == result.NoHolder && w == schemes.Download:
		return "reached no holder", "the request reached no node that had any of the item"
	case o == result.NoHolder:
		return "reached no holder", "the request reached no node that had the item"
	case o == result.AboveParent:
		return "lost above the parent", "the update never reached the node's parent"
	case o == result.Dropped && message:
		return "all copies dropped", "every copy was dropped before the deadline"
	case o == result.Dropped:
		return "copy dropped", "the copy that was to be refreshed was evicted or replaced"
	case o == result.MetNobody:
		return "met nobody", "the requester met nobody before the deadline"
	case o == result.Crashed:
		return "a node crashed", "the node that waited for the data went down, or one that had it or that it would have met"
	case o == result.Impossible && w == schemes.Download:
		return "impossible", "no chain of usable contacts leads from the source in time, or the requester's contacts cannot carry what it lacks"
	case o == result.Impossible:
		return "impossible", "no chain of usable contacts leads from the source in time"
	}
	return string(o), string(o)
}
