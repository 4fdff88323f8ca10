package replay

import (
	"cmp"
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// readings is the number of steps in which loads and batteries are followed.
const readings = 240

// Subject is the run to record.
type Subject struct {
	Name, About string
	// Trace is the one that the engine plays, with any node that the workload has added.
	Trace  *traces.Trace
	Scheme schemes.Definition
	Warmup schemes.Time
	Limits Limits
}

// Recorder makes a film from the entries of a run.
type Recorder struct {
	Subject
	film        Film
	from, until schemes.Time
	// shown has each node's place in the film, or absent.
	shown  []int64
	gauges engine.Gauges
	items  map[schemes.ItemID]int64

	// open has the start of each open contact, by its lower node first.
	open  map[link]millis
	lanes map[link]*lane
	held  map[stock]*holding
	// hops names its requests by id until the run's end, and hopped keeps a node from being reached twice.
	hops     []hop
	hopped   map[visit]bool
	mentions observe.MentionReader
}

type link struct{ from, to int64 }

// lane is one direction of a contact.
type lane struct {
	// queued has the time at which each transfer was handed to the radio.
	queued map[schemes.Key]millis
	// last is the row of its latest transfer, or absent.
	last int
	// offered has the requests for which data has been offered.
	offered map[schemes.ItemID][]schemes.RequestID
}

type stock struct{ node, item int64 }

// holding is what a node has had of an item since some time.
type holding struct {
	parts map[schemes.Part]part
	since schemes.Time
}

type part struct {
	size    schemes.Size
	areas   schemes.Area
	expires schemes.Time
}

type visit struct {
	request schemes.RequestID
	node    int64
	data    bool
}

type hop struct {
	visit
	from int64
	at   millis
}

// NewRecorder prepares to record a window of a run. The loads, of an earlier making of it, tell the busiest nodes.
func NewRecorder(s Subject, w Window, loads []result.Load) *Recorder {
	r := &Recorder{
		Subject: s, until: cmp.Or(w.Until, schemes.Time(s.Trace.Length)), shown: slices.Repeat([]int64{absent}, len(s.Trace.Names)),
		items: map[schemes.ItemID]int64{}, open: map[link]millis{}, lanes: map[link]*lane{}, held: map[stock]*holding{}, hopped: map[visit]bool{},
	}
	for i, id := range r.chooseNodes(w.Nodes, loads) {
		r.shown[id], r.gauges.Nodes = int64(i), append(r.gauges.Nodes, schemes.NodeID(id))
		r.film.Nodes = append(r.film.Nodes, node{Name: s.Trace.Names[id]})
	}
	if w.From != nil {
		r.from = *w.From
	} else {
		r.from = r.chooseStart()
	}
	r.film.From, r.gauges.Read = toMillis(r.from), r.read
	for i, span := schemes.Time(0), r.until-r.from; i <= readings; i++ {
		r.gauges.Times = append(r.gauges.Times, r.from+span/readings*i+span%readings*i/readings)
	}
	return r
}

// Attach has an engine tell the recorder all that it needs.
func (r *Recorder) Attach(e *engine.Engine) { e.Record, e.Gauges = r.record, r.gauges }

func (r *Recorder) read(id schemes.NodeID, reading engine.Reading) {
	n := &r.film.Nodes[r.shown[id]]
	n.Buffer = int64(reading.Buffer)
	if reading.Buffer == units.Unlimited {
		n.Buffer = absent
	}
	n.Sent, n.Received = append(n.Sent, int64(reading.Sent)), append(n.Received, int64(reading.Received))
	n.Battery = append(n.Battery, int64(math.Round(1000*reading.Battery)))
}

func (r *Recorder) place(id schemes.NodeID) int64 {
	if id < 0 || int(id) >= len(r.shown) {
		return absent
	}
	return r.shown[id]
}

func (r *Recorder) item(id schemes.ItemID, e observe.Entry) int64 {
	i, known := r.items[id]
	if !known {
		i = int64(len(r.film.Items))
		r.items[id] = i
		r.film.Items = append(r.film.Items, item{e.Names.KeyName(id.Key()), e.Names.Name(id.Source()), toMillis(e.At)})
	}
	return i
}

func (r *Recorder) record(e observe.Entry) {
	if e.At < r.until {
		r.cutIfFull(e.At)
	}
	if e.At >= r.until {
		return
	}
	l := link{r.place(e.Node), r.place(e.Peer)}
	switch {
	case l.from == absent:
	case e.Kind == observe.Stored:
		r.stored(stock{l.from, r.item(e.Data.Item, e)}, e)
	case l.to == absent:
	case e.Kind == observe.Connected:
		r.open[l] = toMillis(e.At)
		// The last contact's lanes go only now, since its end is told before the higher node gets its last frame.
		delete(r.lanes, l)
		delete(r.lanes, link{l.to, l.from})
	case e.Kind == observe.Disconnected:
		r.part(l, e.At)
	case e.Kind == observe.Sent && e.Data != nil:
		if queued := r.lane(l).queued; queued[e.Data.Key] == 0 {
			queued[e.Data.Key] = toMillis(e.At)
		}
	case e.Kind == observe.Delivered && e.At >= r.from:
		r.delivered(l, e)
	}
}

func (r *Recorder) lane(l link) *lane {
	if r.lanes[l] == nil {
		r.lanes[l] = &lane{queued: map[schemes.Key]millis{}, last: absent, offered: map[schemes.ItemID][]schemes.RequestID{}}
	}
	return r.lanes[l]
}

func (r *Recorder) part(l link, at schemes.Time) {
	if start, open := r.open[l]; open && at > r.from {
		r.film.Contacts = append(r.film.Contacts, [4]int64{l.from, l.to, start, toMillis(at)})
	}
	delete(r.open, l)
}

func (r *Recorder) delivered(l link, e observe.Entry) {
	now := toMillis(e.At)
	for _, m := range r.mentions.Read(e.Value, e.Data) {
		switch {
		case m.Request == 0:
		case !m.Data:
			r.hop(visit{m.Request, l.to, false}, l.from, now)
		case !slices.Contains(r.lane(l).offered[m.Item], m.Request):
			r.lane(l).offered[m.Item] = append(r.lane(l).offered[m.Item], m.Request)
		}
	}
	if e.Data == nil {
		return
	}
	lane, item := r.lane(l), r.item(e.Data.Item, e)
	for _, id := range lane.offered[e.Data.Item] {
		if e.Offset+e.Payload >= e.Data.Size {
			r.hop(visit{id, l.to, true}, l.from, now)
		}
	}
	start := cmp.Or(lane.queued[e.Data.Key], now)
	delete(lane.queued, e.Data.Key)
	if lane.last != absent {
		const end, itemColumn, bytes, pause = 3, 4, 5, 100
		last := &r.film.Transfers[lane.last]
		start = max(start, last[end])
		if last[itemColumn] == item && start <= last[end]+pause { // packets in a row are one transfer
			last[end], last[bytes] = now, last[bytes]+int64(e.Payload)
			return
		}
	}
	lane.last = len(r.film.Transfers)
	r.film.Transfers = append(r.film.Transfers, [6]int64{l.from, l.to, start, now, item, int64(e.Payload)})
}

func (r *Recorder) hop(v visit, from int64, at millis) {
	if !r.hopped[v] && (v.data || v.node != r.place(v.request.Node())) {
		r.hopped[v], r.hops = true, append(r.hops, hop{v, from, at})
	}
}

func (r *Recorder) stored(s stock, e observe.Entry) {
	h := r.held[s]
	if h == nil {
		h = &holding{parts: map[schemes.Part]part{}}
		r.held[s] = h
	}
	r.closeHolding(s, h, e.At)
	h.parts[e.Data.Part] = (part{e.Data.Size, e.Areas, e.Data.Expires})
	if e.Areas == 0 {
		delete(h.parts, e.Data.Part)
	}
	if len(h.parts) == 0 {
		delete(r.held, s)
	}
}

// closeHolding writes the rows of a holding until now. A node reports expired data only when it next wakes, so expiry ends a row here.
func (r *Recorder) closeHolding(s stock, h *holding, now schemes.Time) {
	for h.since = max(h.since, r.from); h.since < now && len(h.parts) > 0; {
		const firstArea, version = 4, 7
		row, end, holds := [8]int64{s.node, s.item, toMillis(h.since)}, now, false
		for name, p := range h.parts { // sums and limits do not depend on the order
			if p.expires <= h.since {
				continue
			}
			end, holds = min(end, p.expires), true
			for i, area := range [...]schemes.Area{schemes.Own, schemes.Cache, schemes.Transit} {
				if p.areas&area != 0 {
					row[firstArea+i] += int64(p.size)
				}
			}
			if from, to := name.Versions(); r.Scheme.Workload == schemes.Refresh && from == 0 {
				row[version] = max(row[version], int64(to))
			}
		}
		row[3], h.since = toMillis(end), end
		if holds && row[3] > row[2] {
			r.film.Holdings = append(r.film.Holdings, row)
		}
	}
	h.since = now
}
