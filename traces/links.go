package traces

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// link is one direction of a pair on one interface, packed to keep millions of events small.
type link uint64

const (
	linkNodeBits  = 24
	linkNodeMask  = 1<<linkNodeBits - 1
	maxInterfaces = 1 << 10
	linkUp        = link(1) << 63
)

func newLink(from, to NodeID, radio int) link {
	return link(radio)<<(2*linkNodeBits) | link(from)<<linkNodeBits | link(to)
}

func (l link) ends() (from, to NodeID) {
	return NodeID(l >> linkNodeBits & linkNodeMask), NodeID(l & linkNodeMask)
}

func (l link) reversed() link {
	from, to := l.ends()
	return newLink(to, from, int(l>>(2*linkNodeBits)))
}

type linkEvent struct {
	at   time.Duration
	link link // with linkUp set for an up
}

func (e linkEvent) up() bool { return e.link&linkUp != 0 }

// readLinkEvents reads The ONE's "time CONN a b up|down [interface]".
func (r *reader) readLinkEvents(t *table.Table) error {
	var events chunked[linkEvent]
	radios := map[string]int{"": 0}
	last, inOrder := endsWithContacts, true
	fileEnd := last
	err := r.eachRow(t, 2, func() error {
		at, err := t.Time(table.Time)
		if err != nil {
			return err
		}
		fileEnd = max(fileEnd, at)
		if kind := t.Cell(table.Event); t.Has(table.Event) && !bytes.EqualFold(kind, []byte("CONN")) {
			if !table.IsMessageEvent(kind) {
				return fmt.Errorf(`%.40q is not an event of The ONE; a link's line is "time CONN a b up" or "time CONN a b down"`, kind)
			}
			r.report.SkippedLines++
			return nil
		}
		l, err := r.linkOf(t, radios)
		if err == nil {
			events.add(linkEvent{at, l})
			last, inOrder = at, inOrder && at >= last
		}
		return err
	})
	if err != nil {
		return err
	}
	if events.count == 0 && r.report.SkippedLines > 0 {
		return errors.New("the file holds message events, but no CONN line; it is a workload, not a trace")
	}
	links := linkTracker{reader: r, open: map[link]time.Duration{}}
	if inOrder {
		err = links.replay(events.chunks)
	} else {
		err = links.replayUnordered(slices.Concat(events.chunks...))
	}
	if err != nil {
		return err
	}
	return links.closeAll(fileEnd)
}

func (r *reader) linkOf(t *table.Table, radios map[string]int) (link, error) {
	a, b, err := r.pair(t)
	if err != nil {
		return 0, err
	}
	up, ok := table.ReadState(t.Cell(table.State))
	if !ok {
		return 0, fmt.Errorf("the link's state is %.40q, not up or down", t.Cell(table.State))
	}
	radio := 0
	if name := t.Cell(table.Interface); len(name) > 0 && !strings.ContainsRune("0123456789+-.", rune(name[0])) { // a number is some measurement
		radio, ok = radios[string(name)]
		if !ok {
			radio = len(radios)
			if radio > maxInterfaces {
				return 0, fatal{fmt.Errorf("more than %d interfaces, which is the limit; to ignore that column, set columns to time,event,a,b,state", maxInterfaces)}
			}
			radios[string(name)] = radio
		}
	}
	if r.options.FirstDown {
		a, b = min(a, b), max(a, b)
	}
	if up {
		return newLink(a, b, radio) | linkUp, nil
	}
	return newLink(a, b, radio), nil
}

// linkTracker turns link events into records.
type linkTracker struct {
	*reader
	open map[link]time.Duration
	// lastStray, followed by its own up, betrays a file whose lines were sorted as text within each instant.
	lastStray linkEvent
	swapped   int
	// outlasted counts the downs after which the other direction stayed up.
	outlasted int
	lastDown  linkEvent
}

func (k *linkTracker) replay(chunks [][]linkEvent) error {
	for i, chunk := range chunks {
		chunks[i] = nil // the records need the memory
		for _, e := range chunk {
			if err := k.apply(e); err != nil {
				return err
			}
		}
	}
	return nil
}

// replayUnordered sorts the events first. In such a file the order within an instant may be an accident too.
func (k *linkTracker) replayUnordered(events []linkEvent) error {
	k.report.noticef("the link events were not in order of time, and were sorted")
	pairOf := func(e linkEvent) link { return min(e.link&^linkUp, (e.link &^ linkUp).reversed()) }
	slices.SortFunc(events, func(e, f linkEvent) int {
		if e.at != f.at {
			return cmp.Compare(e.at, f.at)
		}
		return cmp.Or(cmp.Compare(pairOf(e), pairOf(f)), cmp.Compare(e.link, f.link))
	})
	for len(events) > 0 {
		n := 1
		for n < len(events) && events[n].at == events[0].at && pairOf(events[n]) == pairOf(events[0]) {
			n++
		}
		if err := k.applyInstant(events[:n]); err != nil {
			return err
		}
		events = events[n:]
	}
	return nil
}

// applyInstant takes a pair's events of one instant, downs first, in the order that wastes the fewest.
func (k *linkTracker) applyInstant(events []linkEvent) error {
	firstUp := len(events)
	if i := slices.IndexFunc(events, linkEvent.up); i >= 0 {
		firstUp = i
	}
	downs, ups := events[:firstUp], events[firstUp:]
	isOpen := func(e linkEvent) bool { _, ok := k.open[e.link&^linkUp]; return ok }
	for len(downs)+len(ups) > 0 {
		from := &downs
		switch {
		case len(ups) == 0:
		case len(downs) == 0:
			from = &ups
		case isOpen(downs[0]):
		case !isOpen(ups[0]):
			from = &ups
		}
		if err := k.apply((*from)[0]); err != nil {
			return err
		}
		*from = (*from)[1:]
	}
	return nil
}

func (k *linkTracker) apply(e linkEvent) error {
	l := e.link &^ linkUp
	start, isOpen := k.open[l]
	if e.up() {
		if k.report.StrayDowns > 0 && k.lastStray == (linkEvent{e.at, l}) {
			k.swapped++
		}
		if isOpen {
			k.report.RepeatedUps++
		} else {
			k.open[l] = e.at
		}
		return nil
	}
	if !isOpen {
		l = l.reversed()
		start, isOpen = k.open[l]
		if !isOpen {
			k.report.StrayDowns++
			k.lastStray = e
			return nil
		}
	}
	delete(k.open, l)
	if _, ok := k.open[l.reversed()]; ok {
		k.outlasted++
		k.lastDown = linkEvent{e.at, l}
	} else if k.outlasted > 0 && k.lastDown == (linkEvent{e.at, l.reversed()}) { // both went down together
		k.outlasted--
		k.lastDown = linkEvent{}
	}
	a, b := l.ends()
	return k.records.add(Contact{a, b, start, e.at})
}

func (k *linkTracker) closeAll(end time.Duration) error {
	report := k.report
	report.UnclosedUps = len(k.open)
	for l, start := range k.open { // normalising sorts them
		a, b := l.ends()
		if err := k.records.add(Contact{a, b, start, end}); err != nil {
			return err
		}
	}
	report.noticeCount(report.SkippedLines, "message events were skipped")
	report.noticeCount(report.RepeatedUps, "ups of a link that was up already were ignored")
	report.noticeCount(report.StrayDowns, "downs of a link that was not up were ignored")
	if k.swapped > 0 {
		report.noticef("some of those downs come just before an up of the same link and time, which stays up; if they are single sightings, put each up first")
	}
	if k.outlasted > 0 {
		report.noticef("a pair stays in contact until both of its directions are down, but The ONE ends a link at its first down; "+
			"downs that differ so: %d; to read them as The ONE does, set first_down (--first-down)", k.outlasted)
	}
	report.noticeCount(report.UnclosedUps, "links that never went down last to the end of the file")
	return nil
}
