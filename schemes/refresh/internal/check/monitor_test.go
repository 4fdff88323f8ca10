package check

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// world is an observer in which every node runs, and failures are kept by the check's name.
type world struct {
	schemes.World
	now      schemes.Time
	failures []string
}

type namedCheck struct {
	*world
	name string
}

func (w *world) Now() schemes.Time                       { return w.now }
func (w *world) Setup() *schemes.Setup                   { return &schemes.Setup{} }
func (w *world) Name(node schemes.NodeID) string         { return fmt.Sprint(node) }
func (w *world) Running(schemes.NodeID) bool             { return true }
func (w *world) Check(name string) schemes.Check         { return namedCheck{w, name} }
func (namedCheck) Holds(ok bool) bool                    { return ok }
func (c namedCheck) Fail(schemes.NodeID, string, ...any) { c.failures = append(c.failures, c.name) }

func TestTreeChecksCanFail(t *testing.T) {
	const source, a, c = 0, 1, 2
	item := schemes.NewItemID(source, 1)
	update := schemes.Key{Item: item, Part: schemes.UpdatePart(1, 2)}
	for name, test := range map[string]struct {
		// then goes on from the chain source, a, c.
		then func(schemes.Monitor)
		want []string
	}{
		"a whole tree": {func(m schemes.Monitor) {
			m.Fact(a, Due{Child: c, Update: update})
			m.Fact(c, Refreshed{update})
		}, nil},
		"an update of another node's": {func(m schemes.Monitor) {
			m.Fact(source, Due{Child: c, Update: update})
			m.Fact(c, Refreshed{update})
		}, []string{"refresh/from-parent"}},
		"a loop": {func(m schemes.Monitor) {
			m.Fact(a, Left{item})
			m.Fact(a, Joined{item, c, 12, 20})
		}, []string{"refresh/no-loop", "refresh/reconnected"}},
		"a node left out": {func(m schemes.Monitor) { m.Fact(c, Left{item}) }, []string{"refresh/reconnected"}},
		"an orphan": {func(m schemes.Monitor) {
			m.Fact(a, Left{item})
			m.Fact(a, Joined{item, source, 11, model.SourceTerm})
		}, []string{"refresh/reconnected"}},
	} {
		w := &world{}
		m := NewTreeMonitor(w, model.TreeParams{Reattach: true})
		m.Fact(a, Seeking{item, 0})
		m.Fact(c, Seeking{item, 0})
		m.Fact(a, Joined{item, source, 10, model.SourceTerm})
		m.Fact(c, Joined{item, a, 20, 10})
		test.then(m)
		w.now = schemes.Time(100 * time.Second)
		m.Settled()
		if !slices.Equal(w.failures, test.want) {
			t.Errorf("%s fails %v, want %v", name, w.failures, test.want)
		}
	}
}
