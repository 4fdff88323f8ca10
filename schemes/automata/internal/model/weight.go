package model

import "strconv"

// Weight is an amount of votes, in thousandths, so that dividing and adding votes loses nothing.
type Weight int64

// OneVote is the weight of a vote from the last place of a top list.
const OneVote Weight = 1000

func (w Weight) String() string { return strconv.FormatFloat(float64(w)/float64(OneVote), 'f', -1, 64) }
