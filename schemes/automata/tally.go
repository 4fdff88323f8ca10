package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// round counts a node's updates. Ages are measured in rounds, so a clock that jumps does not affect them.
type round int

// tally is a sum of votes that expire. It takes one entry a round, however many votes come.
type tally struct {
	total  model.Weight
	rounds []roundVotes
}

type roundVotes struct {
	round round
	votes model.Weight
}

func (t *tally) add(now round, w model.Weight) {
	if w == 0 {
		return
	}
	if n := len(t.rounds); n == 0 || t.rounds[n-1].round != now {
		t.rounds = append(t.rounds, roundVotes{round: now})
	}
	t.rounds[len(t.rounds)-1].votes += w
	t.total += w
}

// expire drops the votes from before a round.
func (t *tally) expire(oldest round) {
	for len(t.rounds) > 0 && t.rounds[0].round < oldest {
		t.total -= t.rounds[0].votes
		t.rounds = slices.Delete(t.rounds, 0, 1)
	}
}
