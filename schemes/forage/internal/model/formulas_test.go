package model

import (
	"math"
	"testing"
	"time"
)

// The witness calls these too, so it cannot tell if they are wrong.
func TestFormulas(t *testing.T) {
	const hour = time.Hour
	for name, c := range map[string]struct{ got, want float64 }{
		"encounter":          {float64(Encounter(30*hour, hour)), 0.75},
		"odds":               {Odds(3, 50*hour, 3*hour, 10*hour), 0.5*3*10/60 + 0.2*10/4},
		"chance":             {Chance(3), 0.75},
		"highest chance":     {Chance(99), InContact},
		"served":             {Served(1, 4, 8), 0.5 + 3.0/9},
		"served alone":       {Served(0, 0, 0), 1},
		"first demand":       {Demand(0, 0, hour), 1},
		"demand":             {Demand(4, 4*hour, 2*hour), 4.25 / 2.25},
		"guessed patience":   {GuessPatience(hour).Hours(), 16},
		"pause by contact":   {Pause(hour, 64*hour).Hours(), 0.25},
		"pause by patience":  {Pause(64*hour, 16*hour).Hours(), 0.5},
		"shortest pause":     {Pause(0, 0).Seconds(), 1},
		"mean":               {Mean{}.With(1).With(2).With(6).Value, 3},
		"mean of the latest": {Mean{count: 64}.With(64).Value, 1},
	} {
		if math.Abs(c.got-c.want) > 1e-9 {
			t.Errorf("%s is %v, want %v", name, c.got, c.want)
		}
	}
}
