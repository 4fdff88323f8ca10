package model

import "time"

// Patience is the time after which a pull is first repeated, in case it was lost.
// The giver's radio ignores a repeat whose data is still queued.
const Patience = 10 * time.Second

// looks is how often a node that waits for data asks its long-standing peers again what they hold.
const looks = 8

// RepeatAfter is the time between the later repeats of a pull.
func RepeatAfter(airtime time.Duration) time.Duration { return Patience + min(airtime, time.Hour) }

// LookEvery is the time between the looks during a wait.
func LookEvery(wait time.Duration) time.Duration { return max(Patience, wait/looks) }
