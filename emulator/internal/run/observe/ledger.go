package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Request is a wish for some data to reach a node before a deadline.
type Request struct {
	Name string
	ID   schemes.RequestID
	Node schemes.NodeID
	// Key names the item, and in Part whatever else the workload needs.
	Key      schemes.Key
	Deadline schemes.Time
	// Flood began at the data's source. It may not be stopped before the deadline.
	Flood SourceFlood
	// TooLarge is whether the node's own contacts cannot carry what it lacks.
	TooLarge bool
	// Fits, unless nil, reports whether they can. It is asked again at the deadline, when the crashes are known.
	Fits func(Crashes) bool
}

// Pending is a request that has been made and is not yet answered or past its deadline.
// Until then the judge may put its Deadline off.
type Pending struct {
	Request
	index int
	progress
}

type wish struct {
	node schemes.NodeID
	item schemes.ItemID
}

type ledger struct {
	requests  []result.Request
	waiting   map[wish][]*Pending
	deadlines clock.Queue[*Pending]
	skipped   int
	doubts    []doubt
	// closed counts the requests whose deadline has passed: in all, and since the last sample.
	closed, window tally
}

type tally struct{ requests, answered int }

func newLedger() ledger { return ledger{waiting: map[wish][]*Pending{}} }

// Open makes a request now.
func (o *Observer) Open(r Request) *Pending {
	l := &o.ledger
	p, w := &Pending{Request: r, index: len(l.requests)}, wish{r.Node, r.Key.Item}
	l.requests = append(l.requests, result.Request{
		Name: r.Name, Node: o.Name(r.Node), ID: r.ID, Item: r.Key.Item,
		Created: o.now, Deadline: r.Deadline, Answered: units.Never,
		ItemName: o.KeyName(r.Key.Item.Key()), Source: o.Name(r.Key.Item.Source()),
	})
	o.beginOutcome(p)
	l.waiting[w] = append(l.waiting[w], p)
	l.deadlines.Push(r.Deadline, p)
	return p
}

// Skip counts a request that was not made, because its node or the item's source was down.
func (o *Observer) Skip() { o.ledger.skipped++ }

// Waiting lists a node's pending requests for an item, oldest first.
func (o *Observer) Waiting(node schemes.NodeID, item schemes.ItemID) []*Pending {
	return slices.Clone(o.ledger.waiting[wish{node, item}])
}

// Answer marks a pending request as answered now.
func (o *Observer) Answer(p *Pending) {
	if c := o.checks.earliest; !c.Holds(p.Flood.Reached(p.Node)) {
		c.Fail(p.Node, "got the answer to %s sooner than flooding could bring it", p.Name)
	}
	o.ledger.requests[p.index].Answered = o.now
	o.endOutcome(p)
	o.ledger.forget(p)
	o.record(Entry{Kind: Answered, Node: p.Node, Name: p.Name})
}

func (l *ledger) forget(p *Pending) {
	w := wish{p.Node, p.Key.Item}
	l.waiting[w] = slices.DeleteFunc(l.waiting[w], func(q *Pending) bool { return q == p })
	if len(l.waiting[w]) == 0 {
		delete(l.waiting, w)
	}
}

// closeRequests runs before the instant's contacts, so an answer exactly at the deadline is late.
func (o *Observer) closeRequests() {
	for l := &o.ledger; l.deadlines.Next() <= o.now; {
		p := l.deadlines.Pop()
		r := &l.requests[p.index]
		r.Deadline = p.Deadline
		if p.Deadline > o.now {
			l.deadlines.Push(p.Deadline, p)
			continue
		}
		r.Possible = p.Flood.Reached(p.Node) && !p.TooLarge
		l.closed.requests++
		l.window.requests++
		if r.Answered == units.Never {
			o.endOutcome(p)
			l.forget(p)
		} else {
			l.closed.answered++
			l.window.answered++
		}
	}
}
