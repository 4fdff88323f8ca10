package model

import (
	"cmp"
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// Level is a chance in 255ths.
type Level uint8

// Certain is the chance 1.
const Certain Level = math.MaxUint8

// LevelOf rounds a chance down.
func LevelOf(chance float64) Level { return Level(min(max(chance, 0), 1) * float64(Certain)) }

// Chance returns the level as a number from 0 to 1.
func (l Level) Chance() float64 { return float64(l) / float64(Certain) }

// Second is a time in whole seconds, which is all that gossip needs.
type Second uint32

// SecondOf rounds a time down.
func SecondOf(t schemes.Time) Second {
	return Second(min(max(t, 0)/schemes.Time(time.Second), math.MaxUint32))
}

// Time returns the second's start.
func (s Second) Time() schemes.Time { return schemes.Time(s) * schemes.Time(time.Second) }

// Cutoff limits a carried item to the queries that had been made when it left a cache. So the
// transit area carries replies, and is no second cache. Summaries have it as an entry's tag.
type Cutoff Second

// AnyQuery is the cutoff of an item that is cached, or at its source.
const AnyQuery Cutoff = 0

// Admits reports whether the item may be given for a query that was made then.
func (c Cutoff) Admits(made Second) bool { return c == AnyQuery || made < Second(c) }

// Rumour is a query as the nodes tell it to each other.
type Rumour struct {
	ID             schemes.RequestID
	Item           schemes.ItemID
	Made, Deadline Second
	// Need is the chance that no copy known so far will answer it. It only falls, and is 0 once the requester has the item.
	Need Level
	// Near is in a message the sender's chance of reaching the requester, and in a table the node's best chance through a peer.
	Near Level
	// vouched is unexported so that logs do not show it, since it is never sent.
	vouched bool
}

// Open reports whether the query still waits for an answer.
func (r *Rumour) Open(now Second) bool { return r.Need > 0 && r.Deadline > now }

// MarkVouched notes that the node whose table has the rumour has lowered its need for a copy of its own.
func (r *Rumour) MarkVouched() { r.vouched = true }

// Vouched reports whether that has been noted.
func (r *Rumour) Vouched() bool { return r.vouched }

// Compare orders rumours from the oldest to the newest.
func Compare(a, b *Rumour) int {
	if a.Made != b.Made {
		return cmp.Compare(a.Made, b.Made)
	}
	return cmp.Compare(a.ID, b.ID)
}
