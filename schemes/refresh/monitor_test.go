package refresh

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

// world is an observer in which every node runs, and failures are kept by the check's name.
type world struct {
	schemes.World
	now      schemes.Time
	failures []string
}

type check struct {
	*world
	name string
}

func (w *world) Now() schemes.Time                  { return w.now }
func (w *world) Setup() *schemes.Setup              { return &schemes.Setup{} }
func (w *world) Name(node schemes.NodeID) string    { return fmt.Sprint(node) }
func (w *world) Running(schemes.NodeID) bool        { return true }
func (w *world) Check(name string) schemes.Check    { return check{w, name} }
func (check) Holds(ok bool) bool                    { return ok }
func (c check) Fail(schemes.NodeID, string, ...any) { c.failures = append(c.failures, c.name) }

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
			m.Fact(a, due{Child: c, Update: update})
			m.Fact(c, refreshed{update})
		}, nil},
		"an update of another node's": {func(m schemes.Monitor) {
			m.Fact(source, due{Child: c, Update: update})
			m.Fact(c, refreshed{update})
		}, []string{"refresh/from-parent"}},
		"a loop": {func(m schemes.Monitor) {
			m.Fact(a, left{item})
			m.Fact(a, joined{item, c, 12, 20})
		}, []string{"refresh/no-loop", "refresh/reconnected"}},
		"a node left out": {func(m schemes.Monitor) { m.Fact(c, left{item}) }, []string{"refresh/reconnected"}},
		"an orphan": {func(m schemes.Monitor) {
			m.Fact(a, left{item})
			m.Fact(a, joined{item, source, 11, sourceTerm})
		}, []string{"refresh/reconnected"}},
	} {
		w := &world{}
		m := newTreeMonitor(w, treeParams{Reattach: true})
		m.Fact(a, seeking{item, true})
		m.Fact(c, seeking{item, true})
		m.Fact(a, joined{item, source, 10, sourceTerm})
		m.Fact(c, joined{item, a, 20, 10})
		test.then(m)
		w.now = at(100)
		m.Settled()
		if !slices.Equal(w.failures, test.want) {
			t.Errorf("%s fails %v, want %v", name, w.failures, test.want)
		}
	}
}
