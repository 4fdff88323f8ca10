package check

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness/witnesstest"
)

func TestFalseHistoriesOfTheVotes(t *testing.T) {
	const a, b, c = 0, 1, 2
	send := func(m schemes.Monitor, from, to schemes.NodeID, message schemes.Message) {
		m.Sent(from, to, message, nil)
		m.Delivered(from, to, message, nil)
	}
	// Each case starts after a has voted 2 for b and 3 for c, and b has delivered the 3.
	for name, test := range map[string]struct {
		broken string
		then   func(m schemes.Monitor)
	}{
		"honest scores": {"", func(m schemes.Monitor) {
			m.Fact(b, Updated{Score: 2000})
			m.Fact(c, Updated{Score: 3000})
			m.Fact(c, Updated{})
		}},
		"a repeated ballot counted": {"score", func(m schemes.Monitor) {
			m.Delivered(a, b, &model.Ballot{Direct: 2000, Indirect: 3000, For: c}, nil)
			m.Fact(b, Updated{Score: 4000})
		}},
		"repeated carried votes counted": {"score", func(m schemes.Monitor) {
			m.Delivered(b, c, &model.CarriedVotes{Total: 3000}, nil)
			m.Fact(c, Updated{Score: 6000})
		}},
		"a lost vote counted": {"score", func(m schemes.Monitor) {
			m.Sent(c, a, &model.Ballot{Report: model.Report{Score: 3000}, Direct: 1000}, nil)
			m.Fact(a, Updated{Score: 1000})
		}},
		"an expired vote counted": {"score", func(m schemes.Monitor) {
			m.Fact(b, Updated{Score: 2000})
			m.Fact(b, Updated{Score: 2000})
		}},
		"votes delivered again in a later contact": {"carried-votes", func(m schemes.Monitor) {
			send(m, b, c, &model.Ballot{Report: model.Report{Score: 2000}})
			send(m, b, c, &model.CarriedVotes{Total: 3000})
		}},
		"too heavy a vote":  {"vote-weight", func(m schemes.Monitor) { send(m, a, c, &model.Ballot{Direct: 3000, Indirect: 2001, For: b}) }},
		"p above 1":         {"probability", func(m schemes.Monitor) { m.Fact(a, Updated{Probability: 1.01}) }},
		"p not a number":    {"probability", func(m schemes.Monitor) { m.Fact(a, Updated{Probability: math.NaN()}) }},
		"an overfull table": {"table-size", func(m schemes.Monitor) { m.Fact(a, Updated{TablePeak: 3}) }},
		"no caching node":   {"set-forms", func(m schemes.Monitor) { m.Settled() }},
	} {
		w := &witnesstest.World{Time: schemes.Time(24 * time.Hour), Config: schemes.Setup{Nodes: 3, Length: 24 * time.Hour}}
		m := NewVoteMonitor(w, model.Voting{VoteK: 5, Common: model.Common{Interval: time.Hour, Memory: 1, TableSize: 2}})
		send(m, a, b, &model.Ballot{Direct: 2000, Indirect: 3000, For: c})
		send(m, b, c, &model.Ballot{Report: model.Report{Score: 2000}})
		send(m, b, c, &model.CarriedVotes{Total: 3000})
		test.then(m)
		var want []string
		if test.broken != "" {
			want = []string{"automata/" + test.broken}
		}
		if !slices.Equal(w.Failed, want) {
			t.Errorf("%s: broke %v, want %v", name, w.Failed, want)
		}
	}
}

func TestFalseHistoriesOfTheBaseline(t *testing.T) {
	for check, update := range map[string]Updated{"adaptive-cache/probability": {Probability: -0.01}, "adaptive-cache/table-size": {Neighbours: 3}} {
		w := &witnesstest.World{Config: schemes.Setup{Nodes: 1, Length: time.Hour}}
		NewAdaptiveMonitor(w, model.Adaptive{Common: model.Common{TableSize: 2}}).Fact(0, update)
		if !slices.Equal(w.Failed, []string{check}) {
			t.Errorf("broke %v, want %s", w.Failed, check)
		}
	}
}
