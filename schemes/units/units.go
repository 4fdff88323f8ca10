// Package units holds the quantities that every layer shares: virtual time,
// sizes, rates, node ids and seeds.
//
// It is for users, in schemes and in programs that make runs.
package units

import (
	"math"
	"math/bits"
	"time"
)

// NodeID numbers the nodes of a run from 0, in the order of the trace's names.
type NodeID int32

// Time is a point in virtual time, in nanoseconds since the trace's first contact.
type Time int64

// Never lies after every other time.
const Never Time = math.MaxInt64

// Day and Week continue the time package's units.
const (
	Day  = 24 * time.Hour
	Week = 7 * Day
)

// Add returns t+d, or Never where that would overflow.
func (t Time) Add(d time.Duration) Time {
	if t == Never || (d > 0 && t > Never-Time(d)) {
		return Never
	}
	return t + Time(d)
}

// Sub returns t-u.
func (t Time) Sub(u Time) time.Duration { return time.Duration(t - u) }

// Seconds returns the time since the first contact, in seconds.
func (t Time) Seconds() float64 { return time.Duration(t).Seconds() }

// Size is an amount of data in bytes.
type Size int64

// Common sizes. Unlimited is far above any real size, yet a few can be added without overflow.
const (
	Byte      Size = 1
	Kilobyte  Size = 1e3
	Megabyte  Size = 1e6
	Gigabyte  Size = 1e9
	Megabit   Size = Megabyte / 8
	Unlimited Size = 1 << 60
)

// Rate is a link's speed in bits per second.
type Rate int64

// UnlimitedRate moves any size in no time.
const UnlimitedRate Rate = math.MaxInt64

const bitNanosPerByteSecond = 8 * uint64(time.Second)

// Airtime returns how long s takes to send, rounded up to a nanosecond.
func (r Rate) Airtime(s Size) time.Duration {
	if r == UnlimitedRate || s <= 0 {
		return 0
	}
	return time.Duration(mulDiv(uint64(s), bitNanosPerByteSecond, uint64(r), true, math.MaxInt64))
}

// Carries returns the whole bytes that can be sent in d.
func (r Rate) Carries(d time.Duration) Size { return r.bytesIn(d, false) }

// Begins returns the bytes whose sending has begun within d.
func (r Rate) Begins(d time.Duration) Size { return r.bytesIn(d, true) }

func (r Rate) bytesIn(d time.Duration, roundUp bool) Size {
	switch {
	case d < 0:
		return 0
	case r == UnlimitedRate:
		return Unlimited
	}
	return Size(mulDiv(uint64(d), uint64(r), bitNanosPerByteSecond, roundUp, uint64(Unlimited)))
}

// mulDiv returns a*b/c, at most limit. It is exact, so that budgets hold to the byte.
func mulDiv(a, b, c uint64, roundUp bool, limit uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	if hi >= c {
		return limit
	}
	q, rem := bits.Div64(hi, lo, c)
	if roundUp && rem > 0 && q < limit {
		q++
	}
	return min(q, limit)
}

// Span is a length of time, or a point in time counted from the first contact.
// It is given either as a duration or as a percentage of the trace.
type Span struct {
	Duration time.Duration
	Percent  float64
}

// Of resolves the span on a trace of the given length.
func (s Span) Of(traceLength time.Duration) time.Duration {
	return s.Duration + time.Duration(math.Round(float64(traceLength)*s.Percent/100))
}

// IsZero reports whether the span is empty.
func (s Span) IsZero() bool { return s == Span{} }
