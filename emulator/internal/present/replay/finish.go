package replay

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Finish returns the film, given the result of the run that was recorded.
func (r *Recorder) Finish(run *result.Run) *Film {
	f := &r.film
	if run.Failed() {
		r.notice("The run failed: %v.", run.Violations[0])
		r.until = max(r.from, min(r.until, run.Violations[0].At))
	}
	f.Run, f.About = r.Name, r.About
	f.Workload, f.Roles = r.Scheme.Workload, r.Scheme.Roles
	f.Origin = r.Trace.Origin.Seconds()
	f.Warmup = toMillis(r.Warmup)
	f.Until = max(toMillis(r.until), f.From+1)
	f.ReadUntil = max(toMillis(r.gauges.Times[readings]), f.Until)
	for _, o := range result.Outcomes(f.Workload) {
		label, clause := words.Outcome(o, f.Workload)
		f.Outcomes = append(f.Outcomes, outcome{o, label, clause, o.Answered()})
	}
	r.closeAll()
	r.addRequests(run.Requests)
	r.addStays(run.Stays)
	r.addMarks(run.Marks)
	arrange(f.Nodes, f.Contacts)
	return f
}

// closeAll ends the contacts and holdings that last beyond the film.
func (r *Recorder) closeAll() {
	byEnds := func(a, b link) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) }
	for _, l := range slices.SortedFunc(maps.Keys(r.open), byEnds) {
		r.part(l, r.until)
	}
	byNodeAndItem := func(a, b stock) int { return cmp.Or(cmp.Compare(a.node, b.node), cmp.Compare(a.item, b.item)) }
	for _, s := range slices.SortedFunc(maps.Keys(r.held), byNodeAndItem) {
		r.closeHolding(s, r.held[s], r.until)
	}
}

func (r *Recorder) placeOf(name string) int64 {
	if id, known := r.Trace.Lookup(name); known {
		return r.shown[id]
	}
	return absent
}

func (r *Recorder) addRequests(requests []result.Request) {
	f := &r.film
	places := map[schemes.RequestID]int64{}
	for _, q := range requests {
		node := r.placeOf(q.Node)
		if node == absent || q.Created >= r.until || min(q.Answered, q.Deadline) < r.from {
			continue
		}
		answered := millis(absent)
		if q.Answered != units.Never {
			answered = toMillis(q.Answered)
		}
		if _, known := r.items[q.Item]; !known { // no node that is shown has had it
			r.items[q.Item] = int64(len(f.Items))
			f.Items = append(f.Items, item{q.ItemName, q.Source, toMillis(q.Created)})
		}
		places[q.ID] = int64(len(f.Requests))
		f.Requests = append(f.Requests, request{q.Name, node, r.items[q.Item], toMillis(q.Created), answered, toMillis(q.Deadline), q.Outcome, q.AnsweredBy})
	}
	for _, h := range r.hops {
		if i, shown := places[h.request]; shown {
			row := [5]int64{i, h.from, h.node, h.at}
			if h.data {
				row[4] = 1
			}
			f.Hops = append(f.Hops, row)
		}
	}
}

func (r *Recorder) addStays(stays []result.Stay) {
	for _, s := range stays {
		if node := r.placeOf(s.Node); node != absent && s.From < r.until && s.Until >= r.from {
			r.film.Stays = append(r.film.Stays, stay{node, s.Role, s.Group, toMillis(s.From), toMillis(s.Until), s.Began, s.Ended})
		}
	}
}

func (r *Recorder) addMarks(marks []result.Mark) {
	f := &r.film
	for _, m := range marks {
		struck := f.Nodes
		if i := r.placeOf(m.Node); i != absent {
			struck = f.Nodes[i : i+1]
		} else if m.Node != "" {
			struck = nil
		}
		for i := range struck {
			switch n := &struck[i]; {
			case !m.Fault:
			case m.What == "crash" || m.What == "battery empty":
				if last := len(n.Down) - 1; last < 0 || n.Down[last][1] <= toMillis(m.At) {
					n.Down = append(n.Down, [2]millis{toMillis(m.At), toMillis(units.Never)})
				}
			case m.What == "restart" && len(n.Down) > 0:
				n.Down[len(n.Down)-1][1] = toMillis(m.At)
			}
		}
		if len(struck) > 0 && r.from <= m.At && m.At <= r.until {
			f.Marks = append(f.Marks, mark{toMillis(m.At), m.Node, m.What, m.Fault})
		}
	}
}
