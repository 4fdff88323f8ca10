// Package explain tells the story of one request from the entries of a replayed run.
package explain

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/sequence"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Story collects what happened to a request, from its making to its answer or deadline.
type Story struct {
	follower
	workload schemes.Workload
	rows     []sequence.Row
	// item is the item's name, and source that of its node.
	item, source string
	// held has, for each node, the areas of each part of the item that it holds.
	held map[string]map[schemes.Part]schemes.Area
	// packets is the number that make up an item to download.
	packets int
	// holders had the item when the request was made, and partHolders too few of its packets.
	holders, partHolders []string
	begun                bool
	// asking follows the request, and bringing the item.
	asking, bringing trail
	// open holds the contacts that are open.
	open map[[2]string]bool
	// faults holds the faults that struck no one node.
	faults []string
}

// New starts the story of a request, as the run's result has it.
func New(request result.Request, w schemes.Workload) *Story {
	return &Story{
		follower: follower{request, map[ticket]bool{}}, workload: w,
		held: map[string]map[schemes.Part]schemes.Area{}, open: map[[2]string]bool{},
	}
}

// end is the last instant that matters.
func (s *Story) end() schemes.Time { return min(s.request.Answered, s.request.Deadline) }

// Record takes the run's next entry.
func (s *Story) Record(e observe.Entry) {
	if e.At > s.end() || e.Kind == observe.Sent {
		return
	}
	if hosted, ok := e.Value.(schemes.Hosted); ok && hosted.Packets[0].Item == s.request.Item {
		s.packets = len(hosted.Packets)
	}
	if !s.begun && e.At >= s.request.Created {
		s.begin(e.Names)
	}
	node, peer := e.Names.Name(e.Node), e.Names.Name(e.Peer)
	switch e.Kind {
	case observe.Connected:
		s.open[[2]string{node, peer}] = true
		s.met(node, peer)
	case observe.Disconnected:
		delete(s.open, [2]string{node, peer})
		s.bringing.interrupt(node, peer)
		s.bringing.interrupt(peer, node)
	case observe.Stored:
		s.stored(node, e)
	case observe.Marked:
		s.marked(node, e)
	case observe.Delivered, observe.Lost:
		if s.begun {
			s.frame(node, peer, e)
		}
	case observe.Damaged: // its content is unknown
		s.eachStop(node, func(st *stop) { st.damaged++ })
	case observe.Issued, observe.Reported:
		var m mentions
		s.scan(reflect.ValueOf(e.Value), &m)
		if m.request || (m.item && s.request.ID == 0) {
			s.tell(e)
		}
	case observe.Answered:
		if e.Name == s.request.Name {
			s.tell(e)
		}
	case observe.Violated:
		s.tell(e)
	}
}

func (s *Story) begin(names observe.Names) {
	s.begun, s.item, s.source = true, names.KeyName(s.request.Item.Key()), names.Name(s.request.Item.Source())
	for _, node := range slices.Sorted(maps.Keys(s.held)) {
		if s.hasWhole(node) {
			s.holders = append(s.holders, node)
		} else {
			s.partHolders = append(s.partHolders, node)
		}
	}
	if s.request.ID != 0 {
		s.reach(&s.asking, s.request.Node, "", s.request.Created)
	} else {
		s.reach(&s.bringing, s.source, "", s.request.Created)
	}
}

func (s *Story) tell(e observe.Entry) {
	if s.begun {
		s.rows = append(s.rows, sequence.RowOf(e))
	}
}

// involved reports whether the request or the item has come to a node.
func (s *Story) involved(node string) bool {
	return node == s.request.Node || s.asking.at(node) != nil || s.bringing.at(node) != nil
}

func (s *Story) eachStop(node string, change func(*stop)) {
	for _, t := range []*trail{&s.asking, &s.bringing} {
		if st := t.at(node); st != nil {
			change(st)
		}
	}
}

// isGoal reports whether a trail would end at a node.
func (s *Story) isGoal(t *trail, node string) bool {
	if t == &s.bringing {
		return node == s.request.Node
	}
	return s.serves(node)
}

// serves reports whether a node has some of the item as its own or in its cache.
func (s *Story) serves(node string) bool {
	for _, areas := range s.held[node] {
		if areas&(schemes.Own|schemes.Cache) != 0 {
			return true
		}
	}
	return false
}

func (s *Story) hasWhole(node string) bool { return len(s.held[node]) >= max(1, s.packets) }

func (s *Story) met(a, b string) {
	for _, t := range []*trail{&s.asking, &s.bringing} {
		for _, pair := range [][2]string{{a, b}, {b, a}} {
			if st := t.at(pair[0]); st != nil {
				st.meet(s.isGoal(t, pair[1]))
			}
		}
	}
}

// reach adds a stop to a trail, with the contacts that its node has open.
func (s *Story) reach(t *trail, node, from string, at schemes.Time) {
	if t.at(node) != nil {
		return
	}
	st := t.add(node, from, at)
	st.served, st.whole = s.serves(node), s.hasWhole(node)
	for pair := range s.open {
		if i := slices.Index(pair[:], node); i >= 0 {
			st.meet(s.isGoal(t, pair[1-i]))
		}
	}
}

func (s *Story) stored(node string, e observe.Entry) {
	if e.Data.Item != s.request.Item {
		return
	}
	before := s.held[node][e.Data.Part]
	s.hold(node, e.Data.Part, e.Areas)
	if st := s.bringing.at(node); st != nil && e.At < s.request.Deadline {
		st.dropped = units.Never
		if s.held[node] == nil {
			st.dropped = e.At
		}
	}
	if st := s.asking.at(node); st != nil && s.serves(node) {
		st.served = true
		st.whole = st.whole || s.hasWhole(node)
	}
	// What a node carries for other requests is no part of the story.
	carries := node == s.request.Node || s.bringing.at(node) != nil
	cameOrWent := before == 0 || e.Areas == 0
	changedBeyondTransit := (before^e.Areas)&^schemes.Transit != 0
	if (carries && cameOrWent) || (s.involved(node) && changedBeyondTransit) {
		s.tell(e)
	}
}

// hold records where a node has a part of the item. A node with none has no entry.
func (s *Story) hold(node string, part schemes.Part, areas schemes.Area) {
	if s.held[node] == nil {
		s.held[node] = map[schemes.Part]schemes.Area{}
	}
	s.held[node][part] = areas
	if areas == 0 {
		delete(s.held[node], part)
	}
	if len(s.held[node]) == 0 {
		delete(s.held, node)
	}
}

func (s *Story) marked(node string, e observe.Entry) {
	kind, ended := strings.CutSuffix(e.Name, " ends")
	switch {
	case node == "" && !ended:
		s.faults = append(s.faults, kind)
	case node == "" && !s.begun:
		if i := slices.Index(s.faults, kind); i >= 0 {
			s.faults = slices.Delete(s.faults, i, i+1)
		}
	case e.Name == "crash" || e.Name == "battery empty":
		s.eachStop(node, func(st *stop) { st.down = min(st.down, e.At) })
	}
	if node == "" || node == s.source || s.involved(node) {
		s.tell(e)
	}
}

func (s *Story) frame(from, to string, e observe.Entry) {
	e, c := s.trim(e)
	if c.any() {
		s.tell(e)
	}
	giver, taker := from, to
	if fromTaker(e) {
		giver, taker = to, from
	}
	if c.request {
		s.advance(&s.asking, giver, taker, e)
	}
	if c.data {
		s.advance(&s.bringing, giver, taker, e)
	}
}

// advance moves a trail on by one frame.
func (s *Story) advance(t *trail, giver, taker string, e observe.Entry) {
	s.reach(t, giver, "", e.At)
	st, whole := t.at(giver), e.Data != nil && e.Offset+e.Payload >= e.Data.Size
	if whole || (isCourier(e) && !isStep(e, "offer", "want", "payload")) {
		delete(st.sending, taker)
	}
	switch {
	case e.Kind == observe.Lost:
		st.lost, st.failed[taker] = st.lost+1, true
	case isStep(e, "decline"):
		st.declined, st.failed[taker] = st.declined+1, true
		t.takeBack(taker, giver)
	case isStep(e, "want"):
		st.sending[taker] = true
	case e.Data != nil && !whole:
		if !isCourier(e) {
			st.sending[taker] = true
		}
		t.interrupt(giver, taker)
	case whole || isStep(e, "confirm"), t == &s.asking && (!isCourier(e) || isStep(e, "offer")):
		s.reach(t, taker, giver, e.At)
		if reached := t.at(taker); reached.from == giver {
			reached.kept = reached.kept || !isStep(e, "offer")
		}
		if whole && taker == s.request.Node {
			t.last = giver
		}
	}
}
