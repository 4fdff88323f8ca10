package schemes

import (
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// PacketPayload is the number of real bytes that stand for a packet's declared size.
const PacketPayload = 32

// NewPacket returns a packet of a download. Its body is a packet of package
// coding, with a payload of [PacketPayload] bytes. Its part follows from the
// body: native packets count from 1, and the others have a hash.
func NewPacket(item ItemID, size Size, body []byte) Data {
	d := Data{Key: Key{Item: item}, Size: size, Expires: units.Never, Body: body}
	for i, coefficient := range body[:PacketCount(d)] {
		if coefficient == 1 && d.Part == 0 {
			d.Part = Part(i + 1)
		} else if coefficient != 0 {
			d.Part = 0
			break
		}
	}
	if d.Part == 0 {
		d.Part = Part(xxhash.Sum64(body) | 1<<63)
	}
	return d
}

// PacketCount returns the number of native packets of the item that a packet belongs to.
func PacketCount(packet Data) int { return len(packet.Body) - PacketPayload }

// Hosted makes this node the access point of a new item. Its native packets are in the store already.
type Hosted struct {
	Packets []Data
}

// Fetch asks for an item to be downloaded to this node. That is done once the
// packets that the node holds, in any area, decode to the item.
type Fetch struct {
	ID         RequestID
	Item       ItemID
	Packets    int
	PacketSize Size
	// Patience is the time from the request to its deadline.
	Patience time.Duration
	Deadline Time
}

func (Hosted) event() {}
func (Fetch) event()  {}
