package automata

import (
	"slices"
	"strconv"
)

// weight is an amount of votes, in thousandths, so that dividing and adding votes loses nothing.
type weight int64

const oneVote weight = 1000

func (w weight) String() string { return strconv.FormatFloat(float64(w)/float64(oneVote), 'f', -1, 64) }

// round counts a node's updates. Ages are measured in rounds, so a clock that jumps does not affect them.
type round int

// tally is a sum of votes that expire. It takes one entry a round, however many votes come.
type tally struct {
	total  weight
	rounds []roundVotes
}

type roundVotes struct {
	round round
	votes weight
}

func (t *tally) add(now round, w weight) {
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
