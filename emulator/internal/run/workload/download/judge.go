package download

import (
	"bytes"
	"cmp"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/coding"
)

// downloadPlayer answers a download when the packets that its node really has decode to the source's bytes.
type downloadPlayer struct {
	schemes.BaseMonitor
	*workload.Host
	params           kind
	named            map[string]*hostedItem
	hosted           map[schemes.ItemID]*hostedItem
	matches, bounded schemes.Check
	// contacts holds each node's contacts, but for some that have ended.
	contacts [][]int32

	decoded int
	// useful counts the packets that raised a requester's rank, of all that reached one.
	useful, received int
}

type hostedItem struct {
	id      schemes.ItemID
	packets int
	content []byte
	flood   observe.SourceFlood
	stocks  map[schemes.NodeID]*stock
}

// stock is what one node has of an item: the packets in its store, and those that passed through its hands at this instant.
type stock struct {
	stored    map[schemes.Part]coding.Packet
	passing   []coding.Packet
	passingAt schemes.Time
	// span is nil when it must be worked out again.
	span *coding.Span
}

func (d kind) Start(h *workload.Host) workload.Player {
	return &downloadPlayer{
		Host: h, params: d, matches: h.Check("decoded-bytes"), bounded: h.Check("download-bound"), contacts: contactsByNode(h.Plan.Trace),
		named: map[string]*hostedItem{}, hosted: map[schemes.ItemID]*hostedItem{},
	}
}

func (d *downloadPlayer) Do(node schemes.NodeID, s scenarios.Step) {
	if s.Do == "publish" {
		d.publish(node, s)
	} else {
		d.request(node, s)
	}
}

func (d *downloadPlayer) publish(node schemes.NodeID, s scenarios.Step) {
	it := &hostedItem{id: d.NewItemID(node), packets: d.params.packetsOf(s), stocks: map[schemes.NodeID]*stock{}}
	if d.Down(node) {
		return
	}
	r := d.Plan.Settings.Seed.Stream("content", s.Item)
	for range it.packets * schemes.PacketPayload {
		it.content = append(it.content, byte(r.Uint32()))
	}
	var natives []schemes.Data
	for _, body := range coding.Split(it.content, it.packets) {
		natives = append(natives, schemes.NewPacket(it.id, d.params.PacketSize, body))
	}
	it.flood, d.named[s.Item], d.hosted[it.id] = d.FloodSource(node), it, it
	d.AddItem(s.Item, schemes.Data{Key: it.id.Key(), Size: schemes.Size(it.packets) * d.params.PacketSize, Expires: natives[0].Expires})
	d.Issue(node, schemes.Hosted{Packets: natives}, natives...)
}

func (d *downloadPlayer) request(node schemes.NodeID, s scenarios.Step) {
	id, it, patience := d.NewRequestID(node), d.named[s.Item], cmp.Or(s.Lifetime, d.params.Deadline)
	switch deadline := d.Now().Add(patience); {
	case !d.InTrace(deadline):
	case it == nil || d.Down(node):
		d.Skip()
	default:
		need := d.need(node, it, deadline)
		fits := func(crashes observe.Crashes) bool { return d.fits(need, crashes) }
		d.Open(observe.Request{
			Name: observe.RequestName(id, d), ID: id, Node: node, Key: it.id.Key(), Deadline: deadline,
			Flood: it.flood, TooLarge: !fits(observe.IgnoreCrashes), Fits: fits,
		})
		d.decode(node, it)
		d.Issue(node, schemes.Fetch{ID: id, Item: it.id, Packets: it.packets, PacketSize: d.params.PacketSize, Patience: patience, Deadline: deadline})
	}
}

func (d *downloadPlayer) stock(node schemes.NodeID, it *hostedItem) *stock {
	s := it.stocks[node]
	if s == nil {
		s = &stock{stored: map[schemes.Part]coding.Packet{}}
		it.stocks[node] = s
	}
	if len(s.passing) > 0 && s.passingAt != d.Now() {
		for _, body := range s.passing {
			if s.stored[schemes.NewPacket(it.id, 0, body).Part] == nil {
				s.span = nil
				break
			}
		}
		s.passing = s.passing[:0]
	}
	s.passingAt = d.Now()
	return s
}

func (d *downloadPlayer) span(node schemes.NodeID, it *hostedItem) *coding.Span {
	s := d.stock(node, it)
	if s.span == nil {
		s.span = coding.NewSpan(it.packets)
		for _, body := range s.stored { // a span does not depend on the order
			s.span.Add(body)
		}
		for _, body := range s.passing {
			s.span.Add(body)
		}
	}
	return s.span
}

// itemOf returns the item of a packet, or nil for data that has not the form of one.
func (d *downloadPlayer) itemOf(p schemes.Data) *hostedItem {
	if it := d.hosted[p.Item]; it != nil && schemes.PacketCount(p) == it.packets {
		return it
	}
	return nil
}

// Derives implements [observe.Judge].
func (d *downloadPlayer) Derives(node schemes.NodeID, p schemes.Data) bool {
	it := d.itemOf(p)
	if it == nil {
		return false
	}
	proper := schemes.NewPacket(it.id, d.params.PacketSize, p.Body)
	return p.Key == proper.Key && p.Size == proper.Size && p.Expires == proper.Expires && d.span(node, it).Contains(p.Body)
}

// Arrived implements [observe.Judge].
func (d *downloadPlayer) Arrived(node, _ schemes.NodeID, p schemes.Data) {
	it := d.itemOf(p)
	if it == nil {
		return
	}
	s := d.stock(node, it)
	if len(d.Waiting(node, it.id)) > 0 {
		d.received++
		if d.span(node, it).Innovative(p.Body) {
			d.useful++
		}
	}
	s.passing = append(s.passing, p.Body)
	d.gain(node, it, s, p.Body)
}

// Stored implements [schemes.Monitor].
func (d *downloadPlayer) Stored(node schemes.NodeID, p schemes.Data, before, after schemes.Area) {
	it := d.itemOf(p)
	if it == nil || (before != 0) == (after != 0) {
		return
	}
	switch s := d.stock(node, it); {
	case after != 0:
		s.stored[p.Part] = p.Body
		d.gain(node, it, s, p.Body)
	case d.Running(node):
		delete(s.stored, p.Part)
		s.passing = append(s.passing, p.Body)
	default:
		delete(it.stocks, node) // a crash empties the store, and the next boot fills it again
	}
}

func (d *downloadPlayer) gain(node schemes.NodeID, it *hostedItem, s *stock, body coding.Packet) {
	if s.span == nil || s.span.Add(body) {
		d.decode(node, it)
	}
}

// decode answers the node's downloads of an item, if it can.
func (d *downloadPlayer) decode(node schemes.NodeID, it *hostedItem) {
	for _, p := range d.Waiting(node, it.id) {
		content, ok := d.span(node, it).Decode()
		if !ok {
			return
		}
		if !d.matches.Holds(bytes.Equal(content, it.content)) {
			d.matches.Fail(node, "has packets of %s that do not decode to the source's bytes", d.KeyName(it.id.Key()))
			return
		}
		if !d.bounded.Holds(!p.TooLarge) {
			d.bounded.Fail(node, "completed %s with more than its contacts could carry", p.Name)
		}
		d.decoded++
		d.Answer(p)
	}
}

// Sample implements [schemes.Monitor].
func (d *downloadPlayer) Sample() []schemes.Metric { return nil }

// Metrics implements [schemes.Monitor].
func (d *downloadPlayer) Metrics() []schemes.Metric {
	return []schemes.Metric{schemes.Measured("decoded", float64(d.decoded)), schemes.Ratio("innovative_ratio", d.useful, d.received)}
}
