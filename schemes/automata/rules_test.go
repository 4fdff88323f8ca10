package automata

import (
	"math"
	"testing"

	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

func TestTiesBetweenScenarios(t *testing.T) {
	for name, c := range map[string]struct {
		own, peer, favourite model.Weight
		want                 vote
	}{
		"a peer that equals the voter gets the vote":      {7, 7, 0, vote{peer: 4000}},
		"a favourite that equals the peer gets none":      {1, 7, 7, vote{peer: 4000}},
		"a favourite that equals the voter gets none":     {7, 1, 7, vote{own: 4000}},
		"a better favourite gets (2 + 4) / (2 + 4 + 2)":   {7, 7, 8, vote{peer: 1000, favourite: 3000, countsFavourite: true}},
		"a favourite above a better voter gets the whole": {7, 1, 8, vote{favourite: 4000, countsFavourite: true}},
	} {
		e := encounter{
			place: 2, known: true, own: c.own, peer: c.peer, favourite: c.favourite,
			favouriteListed: true, withPeer: 2, withFavourite: 3, peerWithFavourite: 2,
		}
		if got := e.cast(5); got != c.want {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestLearning(t *testing.T) {
	for name, c := range map[string]struct {
		standing
		want float64
	}{
		"no votes":               {standing{best: 10, other: model.Mean{Sum: 10, Count: 1}}, 0},
		"no caching neighbour":   {standing{own: 2, best: 10, other: model.Mean{Sum: 10, Count: 1}}, 0.6},
		"all neighbours caching": {standing{own: 8, best: 10, caching: model.Mean{Sum: 10, Count: 1}}, 0.4},
		"at the midpoint":        {standing{own: 6, best: 12, caching: model.Mean{Sum: 20, Count: 2}, other: model.Mean{Sum: 6, Count: 3}}, 0.75},
		"below the midpoint":     {standing{own: 3, best: 12, caching: model.Mean{Sum: 20, Count: 2}, other: model.Mean{Sum: 6, Count: 3}}, 0.125},
		"the best, penalised":    {standing{own: 20, best: 10, caching: model.Mean{Sum: 10, Count: 1}}, 0.5},
	} {
		if got := c.learn(0.5); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: p = %v, want %v", name, got, c.want)
		}
	}
}
