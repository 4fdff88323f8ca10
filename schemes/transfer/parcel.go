package transfer

import (
	"fmt"

	"github.com/dtnemu/dtnemu/schemes"
)

// Purpose says why a parcel travels. A taker fetches the lower purposes first.
type Purpose uint8

// The purposes. A scheme numbers its own from Custom.
const (
	Query Purpose = iota + 1
	Reply
	Message
	Update
	Push
	Replace
	Custom
)

// String returns the purpose's name.
func (p Purpose) String() string {
	names := [...]string{"none", "query", "reply", "message", "update", "push", "replace"}
	if int(p) < len(names) {
		return names[p]
	}
	return fmt.Sprintf("custom-%d", p-Custom)
}

// Parcel is data with a label. With a Data.Size of 0 it is only the label, as a query is.
type Parcel struct {
	Purpose Purpose
	Data    schemes.Data
	// Target is where the parcel is bound, or [schemes.Nobody].
	Target  schemes.NodeID
	Request schemes.RequestID
	// Until, unless 0, is when the parcel is of no more use.
	Until schemes.Time
	// Group tells apart parcels that are otherwise alike, such as those for different locations.
	Group int32
	// Count is the scheme's: hops made, copies allowed.
	Count int32
	// Weight is the giver's own chance of reaching the target.
	Weight float64
}

// Expired reports whether the parcel or its data is past its time.
func (p *Parcel) Expired(now schemes.Time) bool {
	return (p.Until != 0 && p.Until <= now) || (p.Data.Size > 0 && p.Data.Expires <= now)
}
