package check

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// Rules follow each pull and each wait.
func Rules() schemes.Rules {
	return schemes.Rules{Name: "fetch", Watch: model.Messages(), New: newFetching}
}

type fetching struct {
	schemes.BaseWitness
	audit schemes.Audit
	nodes map[schemes.NodeID]*taker
	step

	single, resumes, needed, waits             schemes.Check
	best, gives, patient, passes               schemes.Check
	serves, stops, callsOff, replaces, repeats schemes.Duty
	takes, reviews, searches, looks, refreshes schemes.Duty
	resumed, refused                           func()
}

// taker is the record of one instance of a fetcher.
type taker struct {
	open []asking
	// ticket is the newest.
	ticket schemes.Ticket
	vigils map[schemes.Key]vigil
}

// step links the frames and facts of one call of a node.
type step struct {
	// bids are those of the search under way, and searched is how the last one ended.
	bids     []Rated
	searched Searched
	// serving is the pull that was delivered last, and shown what the scheme has said of its data.
	serving model.Pull
	shown   Shown
	// cancelled is the transfer that was stopped last.
	cancelled schemes.Obligation
	// came is the pull that the last delivery answered, and crossed one whose data has come otherwise, or may come again.
	came, crossed schemes.Obligation
	// tag is that of the pull whose data came last, and period that of the wait that was looked after last.
	tag    uint32
	period time.Duration
}

func newFetching(a schemes.Audit) schemes.Witness {
	return &fetching{
		audit:     a,
		nodes:     map[schemes.NodeID]*taker{},
		single:    a.Check("fetch/one-at-a-time"),
		resumes:   a.Check("fetch/resumes"),
		needed:    a.Check("fetch/stops"),
		waits:     a.Check("fetch/looks"),
		gives:     a.Check("fetch/serves"),
		patient:   a.Check("fetch/repeats"),
		passes:    a.Check("fetch/takes"),
		best:      a.Check("fetch/best-first"),
		serves:    a.Duty("fetch/serves", "answer a pull"),
		stops:     a.Duty("fetch/stops", "stop a transfer that is no longer wanted"),
		callsOff:  a.Duty("fetch/stops", "call off a pull whose data has come"),
		replaces:  a.Duty("fetch/stops", "pull anything in place of what it interrupted"),
		repeats:   a.Duty("fetch/repeats", "repeat a pull that had no answer"),
		takes:     a.Duty("fetch/takes", "give its scheme the data that it pulled"),
		reviews:   a.Duty("fetch/best-first", "ask for new bids"),
		searches:  a.Duty("fetch/best-first", "look for the best bid"),
		looks:     a.Duty("fetch/looks", "look again for what its user waits for"),
		refreshes: a.Duty("fetch/looks", "ask for new summaries while its user waits"),
		resumed:   a.Rarity("fetch/resumed"),
		refused:   a.Rarity("fetch/unavailable"),
	}
}

func (w *fetching) taker(node schemes.NodeID) *taker {
	if w.nodes[node] == nil {
		w.nodes[node] = &taker{vigils: map[schemes.Key]vigil{}}
	}
	return w.nodes[node]
}

func aboutData(node schemes.NodeID, k schemes.Key) schemes.Obligation {
	return witness.OwnAbout(node, uint64(k.Item)^uint64(k.Part))
}

func (w *fetching) Crashed(node schemes.NodeID) { delete(w.nodes, node) }

func (w *fetching) Disconnected(node, peer schemes.NodeID) { w.finish(node, w.taker(node).from(peer)) }

func (w *fetching) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Summarised:
		if f.Entries > 0 {
			w.reviews.Owe(witness.Own(node), 0)
		}
	case Reviewing:
		w.reviews.Met(witness.Own(node))
		if f.Due {
			w.searches.Owe(witness.Own(node), 0)
		}
	case Rated:
		w.bids = append(w.bids, f)
	case Searched:
		w.chose(node, f)
	case Shown:
		w.shown = f
	case Unpacked:
		w.unpacked(node, f.Key)
	case Handed:
		w.handed(node, f)
	case Awaiting:
		w.beginWait(node, f.Key, f.Until)
	case Looking:
		w.looked(node, f.Key)
	case holdings.Refreshing:
		w.refreshed(node, f.Age)
	case AtRest:
		w.counted(node, f)
	}
}

func (w *fetching) counted(node schemes.NodeID, f AtRest) {
	t := w.taker(node)
	if !w.single.Holds(f.Pulls == len(t.open)) {
		w.single.Fail(node, "counts %d pulls as open, where the frames show %d", f.Pulls, len(t.open))
	}
	if !w.waits.Holds(f.Waits == len(t.vigils)) {
		w.waits.Fail(node, "keeps %d waits, where its user has %d", f.Waits, len(t.vigils))
	}
}

func (w *fetching) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch m := message.(type) {
	case *model.Pull:
		w.pulled(from, to, m)
	case *model.Stop:
		w.stopped(from, to, m.Ticket)
	case *model.Unavailable:
		w.turnedDown(from, to, m.Ticket)
	}
}

func (w *fetching) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	switch m := message.(type) {
	case *model.Pull:
		w.serving, w.shown = *m, Shown{}
		w.serves.Owe(witness.ToPeerAbout(to, from, m.Ticket), 0)
	case *model.Stop:
		w.stops.Owe(witness.ToPeerAbout(to, from, m.Ticket), 0)
	case *model.Unavailable:
		w.finish(to, w.taker(to).ticketed(from, m.Ticket))
	case *model.Delivery:
		w.came = witness.ToPeerAbout(to, from, m.Ticket)
		pulled := w.taker(to).of(data.Key) >= 0
		if pulled && w.audit.Holds(to, data.Key) == 0 && !w.audit.Selfish(to) {
			w.takes.Owe(aboutData(to, data.Key), 0)
		}
	}
}
