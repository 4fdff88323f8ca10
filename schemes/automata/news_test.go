package automata

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// listener is as much of a node as the news needs.
type listener struct {
	schemes.Node
	now schemes.Time
}

func (l *listener) Now() schemes.Time { return l.now }

func TestNewsKeepsTheLatestWordOfTheLatestNodes(t *testing.T) {
	node := &listener{now: schemes.Time(time.Hour)}
	n := newNews(node, model.Common{Interval: time.Minute, Memory: 2, NewsSize: 3})
	want := func(neighbours []schemes.NodeID, ids ...schemes.NodeID) {
		t.Helper()
		if got := n.amend(neighbours); !slices.Equal(got, ids) {
			t.Errorf("the caching nodes are %v, want %v", got, ids)
		}
	}
	n.hear(1, false, []model.Rumour{{Node: 2, Age: 50 * time.Second}, {Node: 3, Age: 10 * time.Second}})
	want(nil, 3, 2)
	n.hear(1, false, []model.Rumour{{Node: 2, Left: true, Age: 40 * time.Second}, {Node: 3, Left: true, Age: 20 * time.Second}})
	want([]schemes.NodeID{2, 9}, 9, 3) // 2 has left since; that 3 had is older than that it caches
	n.hear(4, true, []model.Rumour{{Node: 5, Age: 30 * time.Second}, {Node: 6, Age: 90 * time.Second}})
	want(nil, 4, 3, 5)
	node.now = node.now.Add(100 * time.Second)
	n.hear(4, false, nil)
	want(nil, 3)
}
