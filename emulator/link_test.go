package emulator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// The link carries a byte a millisecond, and its latency is 10 ms. By the msgpack specification:
//
//	ping: type 1, empty array 1, checksum 4                                       =  6 bytes
//	blob: type 1, array 1, item 5, part 1, size 3, created 1, expires 9, body 3,
//	      offset 1 (3 from 256 on), empty array 1, checksum 4                     = 30 bytes, and the payload
type (
	ping struct{}
	blob struct{}
)

// pusher sends each message that it has to each peer, with no handshake, and logs what it sees.
type pusher struct {
	schemes.Base
	node   schemes.Node
	log    *[]string
	pingAt time.Duration
	offset schemes.Size
}

func (p *pusher) note(format string, args ...any) {
	*p.log = append(*p.log, fmt.Sprintf("%v: ", p.node.Now())+fmt.Sprintf(format, args...))
}

func (p *pusher) push(peer schemes.NodeID, d schemes.Data) {
	p.node.Transfer(peer, schemes.Transfer{Ticket: schemes.Ticket(d.Item.Seq()), Header: &blob{}, Data: d, Offset: p.offset})
}

func (p *pusher) ContactStart(peer schemes.NodeID) {
	for d := range p.node.Store().All(schemes.Own) {
		p.push(peer, d)
	}
	if p.pingAt > 0 && p.node.ID() == 0 {
		p.node.After(p.pingAt, func() { p.node.Send(peer, &ping{}) })
	}
}

func (p *pusher) ContactEnd(_ schemes.NodeID, cut schemes.Cut) {
	if cut.Outgoing.Bytes > 0 {
		p.offset = cut.Outgoing.Bytes
		p.note("sent %d", cut.Outgoing.Bytes)
	}
	if cut.Incoming.Bytes > 0 {
		p.note("got %d, kept %d", cut.Incoming.Bytes, p.node.Store().Received(cut.Incoming.Key))
	}
}

func (p *pusher) Receive(from schemes.NodeID, _ schemes.Message, d *schemes.Data) {
	if d == nil {
		p.note("ping")
		return
	}
	p.note("whole %d", d.Item.Seq())
	for _, peer := range p.node.Peers() {
		if peer != from {
			p.push(peer, *d)
		}
	}
}

func TestLimitedLinkToTheByte(t *testing.T) {
	const one = "{at: 0s, do: send, node: a, to: b, item: m, size: 1000B, lifetime: 100s}"
	for _, c := range []struct {
		name, contacts, script, more string
		pingAt                       time.Duration
		want                         [3]string // the logs of a, b and c
		control, data                float64
	}{
		{
			name: "a budget that fits exactly", contacts: "a b 1s 2.04s", // 1,030 ms and the latency
			want: [3]string{1: "2.04s: whole 1"}, control: 30, data: 1000,
		},
		{
			name: "one byte short", contacts: "a b 1s 2.039s",
			want: [3]string{"2.039s: sent 999", "2.039s: got 999, kept 999"}, control: 30, data: 999,
		},
		{
			name: "one nanosecond short", contacts: "a b 1s 2.039999999s",
			want: [3]string{"2.039999999s: sent 999", "2.039999999s: got 999, kept 999"}, control: 30, data: 999,
		},
		{
			name: "too short for the header", contacts: "a b 1s 1.04s",
		},
		{
			// Budgets of 390 bytes carry 360 and 358; the other 282 take 32 + 282 + 10 ms.
			name: "resumed over three contacts", contacts: "a b 1s 1.4s, a b 2s 2.4s, a b 3s 3.4s",
			want:    [3]string{"1.4s: sent 360; 2.4s: sent 718", "1.4s: got 360, kept 360; 2.4s: got 718, kept 718; 3.324s: whole 1"},
			control: 30 + 32 + 32, data: 1000,
		},
		{
			name: "a control frame overtakes bulk data", contacts: "a b 1s 5s", pingAt: 500 * time.Millisecond,
			want: [3]string{1: "1.516s: ping; 2.046s: whole 1"}, control: 36, data: 1000,
		},
		{
			name: "and waits only for the byte on the air", contacts: "a b 1s 5s", pingAt: 500100 * time.Microsecond,
			want: [3]string{1: "1.517s: ping; 2.046s: whole 1"}, control: 36, data: 1000,
		},
		{
			name: "and takes from the same budget", contacts: "a b 1s 2.04s", pingAt: 500 * time.Millisecond,
			want: [3]string{"2.04s: sent 994", "1.516s: ping; 2.04s: got 994, kept 994"}, control: 36, data: 994,
		},
		{
			name: "across two open contacts at once", contacts: "a b 1s 5s, b c 1s 5s", script: strings.Replace(one, "to: b", "to: c", 1),
			want: [3]string{1: "2.04s: whole 1", 2: "3.08s: whole 1"}, control: 60, data: 2000,
		},
		{
			name: "transfers queue behind each other", contacts: "a b 1s 3.07s", script: one + ", " + strings.Replace(one, "item: m", "item: n", 1),
			want: [3]string{1: "2.04s: whole 1; 3.07s: whole 2"}, control: 60, data: 2000,
		},
		{
			// n expires at 2s, and its turn comes at 2.03s.
			name: "data that expires in the queue is not sent", contacts: "a b 1s 5s",
			script: one + ", {at: 0s, do: send, node: a, to: b, item: n, size: 1000B, lifetime: 2s}",
			want:   [3]string{1: "2.04s: whole 1"}, control: 30, data: 1000,
		},
		{
			name: "a crash cuts the transfer", contacts: "a b 1s 5s", more: "faults: [{kind: crash, at: 1.5s, nodes: a}]",
			want: [3]string{1: "1.5s: got 460, kept 460"}, control: 30, data: 460,
		},
		{
			name: "a part that does not fit the transit area is not kept", contacts: "a b 1s 1.4s", more: "transit: 359B",
			want: [3]string{"1.4s: sent 360", "1.4s: got 360, kept 0"}, control: 30, data: 360,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var logs [3][]string
			probe := schemes.Define(schemes.Spec[struct{}]{
				Name: "pusher", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}, &blob{}},
				New: func(node schemes.Node, _ struct{}) schemes.Scheme {
					return &pusher{node: node, log: &logs[node.ID()], pingAt: c.pingAt}
				},
			})
			if c.script == "" {
				c.script = one
			}
			trace, settings := load(t, fmt.Sprintf(
				"trace: {contacts: [%s], length: 100s}\nlink: {rate: 8kb/s, latency: 10ms}\nworkload: {script: [%s]}\nschemes: [pusher]\n%s",
				c.contacts, c.script, c.more), probe)
			r := run(t, trace, settings)
			for i, want := range c.want {
				if got := strings.Join(logs[i], "; "); got != want {
					t.Errorf("node %c saw %q, want %q", 'a'+i, got, want)
				}
			}
			got := []float64{metric(t, r, "control_bytes"), metric(t, r, "data_bytes")}
			if want := []float64{c.control, c.data}; !slices.Equal(got, want) {
				t.Errorf("control and data bytes are %v, want %v", got, want)
			}
		})
	}
}

// The clock gives an ended contact's memory to the next, which must not take over its frames.
func TestAFrameInTheAirAtItsContactsEndReachesNobody(t *testing.T) {
	trace, settings := load(t, `
trace: {contacts: [a b 5s 9s, c d 9s 20s], length: 1h}
link: {rate: unlimited, latency: 1s}
workload: {ttl: 1m}
schemes: late`, schemes.Define(schemes.Spec[struct{}]{
		Name: "late", Workload: schemes.Messages, Messages: []schemes.Message{&greeting{}},
		New: func(n schemes.Node, _ struct{}) schemes.Scheme {
			return contactScheme{met: func(peer schemes.NodeID) {
				n.After(3500*time.Millisecond, func() { n.Send(peer, &greeting{}) })
			}}
		},
	}))
	if frames := metric(t, run(t, trace, settings), "frames"); frames != 2 {
		t.Errorf("%v frames arrive, want only the two between c and d", frames)
	}
}
