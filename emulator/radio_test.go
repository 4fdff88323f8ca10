package emulator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// errand is one thing that a scripted node does. Its frames are those of link_test.go: a ping has 6 bytes, and a blob 30 beside its payload.
type errand struct {
	at       time.Duration
	from, to schemes.NodeID
	// bytes is a blob's whole size, or 0 for a ping.
	bytes schemes.Size
	turn  uint8
	// cancelAt, unless 0, is when the blob is cancelled.
	cancelAt time.Duration
}

const blobHeader = 30

// courierless does its node's errands, and notes what came of them.
type courierless struct {
	schemes.Base
	node    schemes.Node
	errands []errand
	seen    *[]string
}

func (s *courierless) Start() {
	seq := 0
	for _, e := range s.errands {
		if e.from != s.node.ID() {
			continue
		}
		inContact := func(f func()) func() {
			return func() {
				if slices.Contains(s.node.Peers(), e.to) {
					f()
				}
			}
		}
		if e.bytes == 0 {
			s.node.After(e.at, inContact(func() { s.node.Send(e.to, &ping{}) }))
			continue
		}
		seq++
		ticket, key := schemes.Ticket(seq), schemes.NewItemID(e.from, seq).Key()
		s.node.After(e.at, inContact(func() {
			d, _ := s.node.Store().Get(key)
			s.node.Transfer(e.to, schemes.Transfer{Ticket: ticket, Header: &blob{}, Data: d, Turn: e.turn})
		}))
		if e.cancelAt > 0 {
			s.node.After(e.cancelAt, inContact(func() { s.node.Cancel(e.to, ticket) }))
		}
	}
}

func sighting(from, to schemes.NodeID, what string, at time.Duration) string {
	return fmt.Sprintf("%c>%c %s %v", 'a'+from, 'a'+to, what, at)
}

func (s *courierless) Receive(from schemes.NodeID, _ schemes.Message, d *schemes.Data) {
	what := "whole"
	if d == nil {
		what = "ping"
	}
	*s.seen = append(*s.seen, sighting(from, s.node.ID(), what, time.Duration(s.node.Now())))
}

func (s *courierless) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	if cut.Incoming.Bytes > 0 {
		*s.seen = append(*s.seen, sighting(peer, s.node.ID(), fmt.Sprint(int(cut.Incoming.Bytes)), time.Duration(s.node.Now())))
	}
}

// runErrands returns, sorted, what the receivers saw, and the payload bytes that arrived.
func runErrands(t *testing.T, contacts, more string, errands []errand) (seen []string, payload schemes.Size) {
	t.Helper()
	var logs [5][]string
	probe := schemes.Define(schemes.Spec[struct{}]{
		Name: "errands", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}, &blob{}},
		New: func(node schemes.Node, _ struct{}) schemes.Scheme {
			return &courierless{node: node, errands: errands, seen: &logs[node.ID()]}
		},
	})
	var script []string
	for i, e := range errands {
		if e.bytes > 0 {
			script = append(script, fmt.Sprintf("{at: 0s, do: send, node: %c, to: %c, item: m%d, size: %dB, lifetime: 100s}", 'a'+e.from, 'a'+e.to, i, e.bytes-blobHeader))
		}
	}
	trace, settings := load(t, fmt.Sprintf("trace: {names: [a, b, c, d, e], contacts: [%s], length: 100s}\nworkload: {script: [%s]}\nschemes: [errands]\n%s",
		contacts, strings.Join(script, ", "), more), probe)
	r := run(t, trace, settings)
	return slices.Sorted(slices.Values(slices.Concat(logs[:]...))), schemes.Size(metric(t, r, "data_bytes"))
}

// A radio carries a byte a millisecond, and the latency is 10 ms, so what is sent from 1 s on arrives from 1.01 s on.
func TestSharedRadiosByHand(t *testing.T) {
	const a, b, c, d, s, ms = 0, 1, 2, 3, time.Second, time.Millisecond
	const star, alike = "a b 1s 9s, a c 1s 9s, a d 1s 9s", "as before"
	blobs := func(pairs ...schemes.NodeID) (list []errand) {
		for pair := range slices.Chunk(pairs, 2) {
			list = append(list, errand{at: s, from: pair[0], to: pair[1], bytes: 1000})
		}
		return list
	}
	hub := blobs(a, b, a, c, a, d)
	for _, test := range []struct {
		name, contacts, link, more string
		errands                    []errand
		none, sender, halfDuplex   string
	}{
		{
			name: "three transfers from one hub", contacts: star, errands: hub,
			none:   "a>b whole 2.01s, a>c whole 2.01s, a>d whole 2.01s",
			sender: "a>b whole 4.01s, a>c whole 4.01s, a>d whole 4.01s", halfDuplex: alike,
		},
		{
			// 400 bytes each take 1.2 s, and the two others' 600 another 1.2 s.
			name: "one ends while the others run", contacts: star, errands: append(blobs(a, c, a, d), errand{at: s, from: a, to: b, bytes: 400}),
			none:   "a>b whole 1.41s, a>c whole 2.01s, a>d whole 2.01s",
			sender: "a>b whole 2.21s, a>c whole 3.41s, a>d whole 3.41s", halfDuplex: alike,
		},
		{
			// In 600 ms each gets 200 bytes, 30 of them its header. The two others' 800 take 1.6 s.
			name: "one is cut while the others run", contacts: "a b 1s 1.61s, a c 1s 9s, a d 1s 9s", errands: hub,
			none:   "a>b 570 1.61s, a>c whole 2.01s, a>d whole 2.01s",
			sender: "a>b 170 1.61s, a>c whole 3.21s, a>d whole 3.21s", halfDuplex: alike,
		},
		{
			name: "one is a nanosecond short", contacts: "a b 1s 4.009999999s, a c 1s 4.01s, a d 1s 9s", errands: hub,
			none:   "a>b whole 2.01s, a>c whole 2.01s, a>d whole 2.01s",
			sender: "a>b 969 4.009999999s, a>c whole 4.01s, a>d whole 4.01s", halfDuplex: alike,
		},
		{
			name: "a receiver crashes in the middle", contacts: star, errands: hub, more: "faults: [{kind: crash, at: 1.61s, nodes: b}]",
			none:   "a>c whole 2.01s, a>d whole 2.01s",
			sender: "a>c whole 3.21s, a>d whole 3.21s", halfDuplex: alike,
		},
		{
			name: "the hub crashes in the middle", contacts: star, errands: hub, more: "faults: [{kind: crash, at: 1.91s, nodes: a}]",
			none:   "a>b 870 1.91s, a>c 870 1.91s, a>d 870 1.91s",
			sender: "a>b 270 1.91s, a>c 270 1.91s, a>d 270 1.91s", halfDuplex: alike,
		},
		{
			name: "sending while receiving", contacts: "a b 1s 9s, b c 1s 9s", errands: blobs(a, b, b, c),
			none: "a>b whole 2.01s, b>c whole 2.01s", sender: alike, halfDuplex: "a>b whole 3.01s, b>c whole 3.01s",
		},
		{
			name: "both ways on one link", contacts: "a b 1s 9s", errands: blobs(a, b, b, a),
			none: "a>b whole 2.01s, b>a whole 2.01s", sender: alike, halfDuplex: "a>b whole 3.01s, b>a whole 3.01s",
		},
		{
			// In half duplex b's three flows get a third each, which leaves two thirds of a's rate for e: 1.5 s.
			name: "what one flow cannot use goes to another", contacts: "a b 1s 9s, a e 1s 9s, b c 1s 9s, b d 1s 9s", errands: blobs(a, b, a, 4, c, b, d, b),
			none:       "a>b whole 2.01s, a>e whole 2.01s, c>b whole 2.01s, d>b whole 2.01s",
			sender:     "a>b whole 3.01s, a>e whole 3.01s, c>b whole 2.01s, d>b whole 2.01s",
			halfDuplex: "a>b whole 4.01s, a>e whole 2.51s, c>b whole 4.01s, d>b whole 4.01s",
		},
		{
			name: "control frames overtake, one after the other", contacts: star,
			errands: append(blobs(a, b, a, c), errand{at: 1500 * ms, from: a, to: b}, errand{at: 1500 * ms, from: a, to: d}),
			none:    "a>b ping 1.516s, a>b whole 2.016s, a>c whole 2.01s, a>d ping 1.516s",
			sender:  "a>b ping 1.516s, a>b whole 3.022s, a>c whole 3.022s, a>d ping 1.522s", halfDuplex: alike,
		},
		{
			name: "a control frame that comes in", contacts: star, errands: append(blobs(a, b), errand{at: 1500 * ms, from: c, to: a}),
			none: "a>b whole 2.01s, c>a ping 1.516s", sender: alike, halfDuplex: "a>b whole 2.016s, c>a ping 1.516s",
		},
		{
			// d has a lower turn, and passes b when that has 500 bytes.
			name: "turns", contacts: star,
			errands: []errand{{at: s, from: a, to: b, bytes: 1000, turn: 2}, {at: s, from: a, to: c, bytes: 1000, turn: 2}, {at: 1500 * ms, from: a, to: d, bytes: 1000, turn: 1}},
			none:    "a>b whole 2.01s, a>c whole 2.01s, a>d whole 2.51s",
			sender:  "a>b whole 3.01s, a>c whole 4.01s, a>d whole 2.51s", halfDuplex: alike,
		},
		{
			// b takes a quarter of the rate, and c the rest: 1000 bytes in 4/3 s.
			name: "a slow node whose turn it is leaves the rest to the next", contacts: star, more: "groups: [{nodes: b, rate: 2kb/s}]",
			errands: []errand{{at: s, from: a, to: b, bytes: 1000, turn: 1}, {at: s, from: a, to: c, bytes: 1000, turn: 1}},
			none:    "a>b whole 5.01s, a>c whole 2.01s",
			sender:  "a>b whole 5.01s, a>c whole 2.343333334s", halfDuplex: alike,
		},
		{
			name: "a fast hub serves slow nodes at their whole rate", contacts: star, errands: hub, more: "groups: [{nodes: a, rate: 24kb/s}]",
			none: "a>b whole 2.01s, a>c whole 2.01s, a>d whole 2.01s", sender: alike, halfDuplex: alike,
		},
		{
			name: "set-up", contacts: "a b 0.5s 1.5s", link: ", setup: 0.5s", errands: blobs(a, b),
			none: "a>b 460 1.5s", sender: alike, halfDuplex: alike,
		},
		{
			name: "set-up longer than the contact", contacts: "a b 1s 5s", link: ", setup: 4.5s",
			errands: []errand{{at: s, from: a, to: b, bytes: 400}, {at: 4 * s, from: a, to: b}},
			sender:  alike, halfDuplex: alike,
		},
		{
			// The partition ends at 2 s, so the link is up again at 2.5 s.
			name: "set-up again after a fault", contacts: "a b 0s 9s", link: ", setup: 0.5s", more: "faults: [{kind: partition, at: 1s, until: 2s, nodes: a}]",
			errands: []errand{{at: 2499 * ms, from: a, to: b}, {at: 2500 * ms, from: a, to: b}},
			none:    "a>b ping 2.516s", sender: alike, halfDuplex: alike,
		},
		{
			// a's radio is as fast as its fastest contact: 4 bytes a millisecond, of which c's link takes 1.
			name: "contacts with their own rates", contacts: "a b 1s 9s 32kb/s, a c 1s 9s", link: ", contact_rates: true", errands: blobs(a, b, a, c),
			none: "a>b whole 1.26s, a>c whole 2.01s", sender: "a>b whole 1.343333334s, a>c whole 2.01s", halfDuplex: alike,
		},
		{
			name: "which link.rate overrides", contacts: "a b 1s 9s 32kb/s", errands: blobs(a, b),
			none: "a>b whole 2.01s", sender: alike, halfDuplex: alike,
		},
	} {
		var want string
		for i, sharing := range []string{"none", "sender", "half-duplex"} {
			if w := []string{test.none, test.sender, test.halfDuplex}[i]; w != alike {
				want = w
			}
			more := fmt.Sprintf("link: {rate: 8kb/s, latency: 10ms, sharing: %s%s}\n%s", sharing, test.link, test.more)
			if seen, _ := runErrands(t, test.contacts, more, test.errands); strings.Join(seen, ", ") != want {
				t.Errorf("%s, %s:\n got %s\nwant %s", test.name, sharing, strings.Join(seen, ", "), want)
			}
		}
	}
}

// Each message needs a second, and the contacts last 2.5 s. At fair shares none of the three would be whole.
func TestTheCourierFinishesOneTransferBeforeTheNext(t *testing.T) {
	for _, scheme := range []string{"direct", "epidemic"} {
		trace, settings := load(t, `
trace: {contacts: [a b 1s 3.5s, a c 1s 3.5s, a d 1s 3.5s], length: 100s}
link: {rate: 8Mb/s, sharing: sender}
workload:
  script:
    - {at: 0s, do: send, node: a, to: b, item: m, size: 1MB, lifetime: 9s}
    - {at: 0s, do: send, node: a, to: c, item: n, size: 1MB, lifetime: 9s}
    - {at: 0s, do: send, node: a, to: d, item: o, size: 1MB, lifetime: 9s}
schemes: [`+scheme+"]")
		if got := metric(t, run(t, trace, settings), "answered"); got != 2 {
			t.Errorf("%s delivers %v messages, want 2", scheme, got)
		}
	}
}

// 10 MB take 10 s from 10 s on, and the message was made at 1 s. All the control frames add under 5 ms.
func TestASlowPeerDoesNotStallAFastRadio(t *testing.T) {
	for _, sharing := range sharingModes {
		trace, settings := load(t, `
trace: {contacts: [a b 10s 500s, a s 11s 500s], length: 2000s}
link: {rate: 8Mb/s, sharing: `+sharing+`}
groups: [{nodes: s, rate: 80b/s}]
workload: {script: [{at: 1s, do: send, node: a, to: b, item: x, size: 10MB, lifetime: 900s}]}
schemes: [prophet]`)
		if delay := metric(t, run(t, trace, settings), "delay_mean_s"); delay < 19 || delay > 19.005 {
			t.Errorf("%s: the delay is %v s", sharing, delay)
		}
	}
}

// The blob's last byte leaves at 2 s, and the ping after it makes the clock launch it. Five bytes are still in the air at the crash.
func TestACrashLeavesWhatHasArrivedOfAFrameInTheAir(t *testing.T) {
	errands := []errand{{at: time.Second, from: 0, to: 1, bytes: 1000}, {at: 2001 * time.Millisecond, from: 0, to: 1}}
	seen, _ := runErrands(t, "a b 0s 9s", "link: {rate: 8kb/s, latency: 10ms}\nfaults: [{kind: crash, at: 2.005s, nodes: a}]", errands)
	if want := []string{"a>b 965 2.005s"}; !slices.Equal(seen, want) {
		t.Errorf("got %q, want %q", seen, want)
	}
}
