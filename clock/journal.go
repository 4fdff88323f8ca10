package clock

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// maxIslandEvents stops an island on which an exchange does not end, so that the observer gets to see it.
const maxIslandEvents = 1 << 16

// journal is the [Observer] of a crew. It keeps what happens, for the run's own observer.
type journal struct {
	keep func(Fact) (Fact, bool)
	now  units.Time
	// room counts the events that the present island may still have.
	room int

	notes []note
	// told counts the notes that the run's observer has had.
	told    int
	aired   []airing
	parted  []traces.Contact
	steps   []Step
	events  []Event
	actions []Action
}

// note is one call of the observer.
type note struct {
	at units.Time
	// rank places it within the instant. A step has its node's id.
	rank int32
	// index finds the rest in the journal's list for that kind.
	index int32
}

// The ranks of the notes that come before the steps.
const (
	advancedRank int32 = iota - 3
	airedRank
	partedRank
	firstStepRank
)

type airing struct {
	from, to units.NodeID
	frame    Frame
	lost     bool
}

func (j *journal) clear() {
	j.notes, j.told, j.aired, j.parted = j.notes[:0], 0, j.aired[:0], j.parted[:0]
	j.steps, j.events, j.actions = j.steps[:0], j.events[:0], j.actions[:0]
}

func (j *journal) beginIsland() { j.room = maxIslandEvents }

func (j *journal) note(rank int32, index int) {
	// Any other note tells of its instant as well.
	if last := len(j.notes) - 1; last >= 0 && j.notes[last] == (note{at: j.now, rank: advancedRank}) {
		j.notes = j.notes[:last]
	}
	j.notes = append(j.notes, note{j.now, rank, int32(index)})
}

func (j *journal) Advanced(now units.Time) {
	j.now = now
	j.note(advancedRank, 0)
}

// Met keeps nothing, since the clock goes through the trace itself.
func (j *journal) Met(traces.Contact) {}

func (j *journal) Parted(c traces.Contact) {
	j.note(partedRank, len(j.parted))
	j.parted = append(j.parted, c)
}

func (j *journal) Aired(from, to units.NodeID, f *Frame, lost bool) {
	j.note(airedRank, len(j.aired))
	j.aired = append(j.aired, airing{from, to, *f, lost})
}

func (j *journal) Stepped(s *Step) {
	j.note(int32(s.Node), len(j.steps))
	j.steps = append(j.steps, *s)
	kept := &j.steps[len(j.steps)-1]
	kept.Events, kept.Actions = extend(&j.events, s.Events), extend(&j.actions, s.Actions)
	j.room -= 1 + len(s.Events)
	for i := range kept.Actions {
		a := &kept.Actions[i]
		goesOn := !isCellular(s, a) // the administrator may answer
		if a.Kind == Report {
			a.Fact, goesOn = j.keep(a.Fact)
		}
		if !goesOn {
			j.room = 0
		}
	}
}

// extend appends values to a list, and returns their place in it.
func extend[T any](list *[]T, values []T) []T {
	*list = append(*list, values...)
	return (*list)[len(*list)-len(values):]
}

func (j *journal) Stopped() bool { return j.room <= 0 }

func (j *journal) sort() {
	slices.SortFunc(j.notes, func(a, b note) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.index, b.index))
	})
}

// nextNote returns the first note that the observer has not had, and its journal. With none, the note's time is never.
func (l *lookahead) nextNote() (first note, of *journal) {
	first.at = units.Never
	if l == nil {
		return first, nil
	}
	for _, w := range l.crews {
		if j := &w.journal; j.told < len(j.notes) {
			if n := j.notes[j.told]; n.at < first.at || (n.at == first.at && n.rank < first.rank) {
				first, of = n, j
			}
		}
	}
	return first, of
}

// tell gives the observer the notes of the present instant that come before a rank.
func (c *Clock) tell(before int32) {
	for n, j := c.ahead.nextNote(); n.at == c.now && n.rank < before; n, j = c.ahead.nextNote() {
		j.told++
		switch n.rank {
		case advancedRank:
		case airedRank:
			a := &j.aired[n.index]
			c.observer.Aired(a.from, a.to, &a.frame, a.lost)
		case partedRank:
			c.observer.Parted(j.parted[n.index])
		default:
			s := &j.steps[n.index]
			c.observer.Stepped(s)
			for i := range s.Actions {
				if a := &s.Actions[i]; isCellular(s, a) {
					c.sendCellular(s, a, nextChain(s.Events))
				}
			}
		}
	}
}
