package check

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness/witnesstest"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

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
		w := &witnesstest.World{}
		m := NewTreeMonitor(w, model.TreeParams{Reattach: true})
		m.Fact(a, Seeking{item, 0})
		m.Fact(c, Seeking{item, 0})
		m.Fact(a, Joined{item, source, 10, model.SourceTerm})
		m.Fact(c, Joined{item, a, 20, 10})
		test.then(m)
		w.Time = schemes.Time(100 * time.Second)
		m.Settled()
		if !slices.Equal(w.Failed, test.want) {
			t.Errorf("%s fails %v, want %v", name, w.Failed, test.want)
		}
	}
}
