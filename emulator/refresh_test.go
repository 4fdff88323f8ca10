package emulator_test

import (
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// cheat is a refresh scheme whose source sends version 1 at the first contact and v1-v3 at the second.
// The subscriber caches the copy, and then does one thing wrong.
type cheat struct {
	schemes.Base
	node schemes.Node
	feed schemes.Feed
	// first is version 1, and latest the source's newest.
	first, latest schemes.Data
	trick
}

type trick struct {
	// onCopy and onUpdate run on the subscriber, and atLastContact on both nodes.
	onCopy, onUpdate func(c *cheat, d schemes.Data)
	atLastContact    func(c *cheat, peer schemes.NodeID)
}

func (c *cheat) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Subscribed:
		c.feed = e.Feed
	case schemes.Revised:
		c.feed, c.latest = e.Feed, e.Data
	}
}

func (c *cheat) data(part schemes.Part, size schemes.Size, created time.Duration) schemes.Data {
	return schemes.Data{
		Key: schemes.Key{Item: c.feed.Item, Part: part}, Size: size, Created: schemes.Time(created), Expires: c.node.Now().Add(c.feed.Lifetime),
	}
}

func (c *cheat) send(peer schemes.NodeID, d schemes.Data) {
	c.node.Transfer(peer, schemes.Transfer{Ticket: schemes.Ticket(d.Part), Header: &blob{}, Data: d})
}

func (c *cheat) ContactStart(peer schemes.NodeID) {
	switch now := time.Duration(c.node.Now()); {
	case now > 10*time.Minute:
		if c.atLastContact != nil {
			c.atLastContact(c, peer)
		}
	case c.latest.Size == 0:
	case now < time.Minute:
		c.send(peer, c.latest)
	default:
		c.send(peer, c.data(schemes.UpdatePart(1, 3), c.feed.UpdateSize, 70*time.Second))
	}
}

func (c *cheat) Receive(_ schemes.NodeID, _ schemes.Message, d *schemes.Data) {
	switch from, _ := d.Part.Versions(); {
	case from != 0 && c.onUpdate != nil:
		c.onUpdate(c, *d)
	case from == 0 && c.onCopy != nil:
		c.onCopy(c, *d)
	case from == 0:
		c.first = c.data(d.Part, d.Size, 0)
		c.node.Store().Cache(c.first)
	}
}

// become caches a version that was issued at the given time.
func (c *cheat) become(v schemes.Version, issued time.Duration) {
	c.node.Store().Cache(c.data(schemes.CopyPart(v), c.feed.Size, issued))
}

const cheatScenario = `
trace: {contacts: [s c 10s 20s, s c 100s 200s, s c 20m 21m], length: 1h}
warmup: 0s
workload:
  lifetime: 10m
  transfer_time: 10s
  script:
    - {at: 0s, do: publish, node: s, item: d, interval: 1h}
    - {at: 0s, do: subscribe, node: c, item: d}
    - {at: 60s, do: update, node: s, item: d}
    - {at: 70s, do: update, node: s, item: d}
schemes: [cheat]`

func (k trick) define() schemes.Definition {
	return schemes.Define(schemes.Spec[struct{}]{
		Name: "cheat", Workload: schemes.Refresh, Messages: []schemes.Message{&blob{}},
		New: func(node schemes.Node, _ struct{}) schemes.Scheme { return &cheat{node: node, trick: k} },
	})
}

func TestRefreshIsAnsweredOnlyByApplyingTheUpdate(t *testing.T) {
	for want, k := range map[float64]trick{
		0: {},
		2: {onUpdate: func(c *cheat, _ schemes.Data) { c.become(3, 70*time.Second) }},
	} {
		trace, settings := load(t, cheatScenario, k.define())
		if r := run(t, trace, settings); metric(t, r, "requests") != 2 || metric(t, r, "answered") != want {
			t.Errorf("%v of %v requests answered, want %v of 2", metric(t, r, "answered"), metric(t, r, "requests"), want)
		}
	}
}

func TestRefreshCheatsFailTheRun(t *testing.T) {
	for want, k := range map[string]trick{
		"made d/v4, but the source is at version 3 (check refresh/version-order)": {
			onUpdate: func(c *cheat, _ schemes.Data) { c.become(4, 70*time.Second) },
		},
		"went back to d/v1 from version 3 (check refresh/version-order)": {onUpdate: func(c *cheat, _ schemes.Data) {
			c.node.Store().Evict(c.first.Key)
			c.become(3, 70*time.Second)
			c.node.Store().Cache(c.first)
		}},
		"made d/v2 without an unexpired copy and the update for that copy's version; its last was 1 (check refresh/update-fits)": {
			onUpdate: func(c *cheat, _ schemes.Data) { c.become(2, time.Minute) },
		},
		"made d/v3 without an unexpired copy and the update for that copy's version; its last was 0 (check refresh/update-fits)": {
			onCopy: func(*cheat, schemes.Data) {}, onUpdate: func(c *cheat, _ schemes.Data) { c.become(3, 70*time.Second) },
		},
		"made d/v3 without an unexpired copy and the update for that copy's version; its last was 1 (check refresh/update-fits)": {
			onUpdate: func(c *cheat, d schemes.Data) {
				c.node.Store().Carry(d)
				c.node.After(9*time.Minute, func() { c.become(3, 70*time.Second) }) // the update outlives the copy
			},
		},
		"made d/v2-v3 without an unexpired copy of version 3 (check refresh/unexpired-copy)": {
			onUpdate: func(c *cheat, _ schemes.Data) { c.become(3, 70*time.Second) },
			atLastContact: func(c *cheat, peer schemes.NodeID) {
				c.send(peer, c.data(schemes.UpdatePart(2, 3), c.feed.UpdateSize, 70*time.Second))
			},
		},
		"cached d/v1 for longer than the lifetime of 10m (check refresh/lifetime)": {
			onCopy: func(c *cheat, d schemes.Data) { c.node.Store().Cache(d) },
		},
		"stored d/v1, which it did not make, receive or derive": {
			onUpdate: func(c *cheat, _ schemes.Data) { c.become(1, 0) }, // a new lifetime without a refresh
		},
		"sent d/v2-v3, which it did not make, receive or derive": {atLastContact: func(c *cheat, peer schemes.NodeID) {
			if c.latest.Size > 0 {
				c.send(peer, c.data(schemes.UpdatePart(2, 3), c.feed.UpdateSize-1, 70*time.Second))
			}
		}},
	} {
		trace, settings := load(t, cheatScenario, k.define())
		if r := attempt(t, trace, settings); !r.Failed() || !strings.Contains(r.Violations[0].String(), want) {
			t.Errorf("violations %v, want %q", r.Violations, want)
		}
	}
}
