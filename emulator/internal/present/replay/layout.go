package replay

import (
	"cmp"
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

// aspect is the width of the page's stage, as a multiple of its height.
const aspect = 1.9

type point struct{ x, y float64 }

func (p point) plus(step point, times float64) point {
	return point{p.x + float64(step.x*times), p.y + float64(step.y*times)}
}

// arrange places each node near those with which it spends most time, and all of them evenly over the stage.
func arrange(nodes []node, contacts [][4]int64) {
	const rounds, spacingRounds = 250, 120
	n := len(nodes)
	ties := strongestTies(n, contacts)
	at := make([]point, n)
	for i := range at { // a sunflower, which needs no random numbers
		sin, cos := portable.Sincos(float64(i) * math.Pi * (3 - math.Sqrt(5)))
		at[i] = point{cos * math.Sqrt(float64(i)+0.5), sin * math.Sqrt(float64(i)+0.5)}
	}
	// Fruchterman and Reingold's forces, with a pull to the middle that holds strangers in.
	for round := range rounds {
		reach := math.Sqrt(float64(n)) / 3 * (1 - float64(round)/rounds)
		for i := range at {
			force := point{-0.25 * at[i].x, -0.25 * aspect * at[i].y}
			for j := range at {
				dx, dy := at[i].x-at[j].x, at[i].y-at[j].y
				square := float64(dx*dx) + float64(dy*dy) + 1e-6
				push := 1/square - float64(ties[i][j]*math.Sqrt(square))
				force = force.plus(point{dx, dy}, push)
			}
			step := min(0.15, reach/(portable.Hypot(force.x, force.y)+1e-9))
			at[i] = at[i].plus(force, step)
		}
	}
	stretch(at)
	gap := 0.92 * math.Sqrt(aspect/float64(n))
	for range spacingRounds {
		separate(at, gap)
	}
	for i := range nodes {
		nodes[i].X, nodes[i].Y = math.Round(at[i].x/aspect*1e4)/1e4, math.Round(at[i].y*1e4)/1e4
	}
}

// strongestTies weighs each node's few longest companions. With all of them, a conference would be one ball.
func strongestTies(n int, contacts [][4]int64) [][]float64 {
	const companions = 4
	together, ties := make([][]int64, n), make([][]float64, n)
	for i := range n {
		together[i], ties[i] = make([]int64, n), make([]float64, n)
	}
	for _, c := range contacts {
		together[c[0]][c[1]] += c[3] - c[2]
		together[c[1]][c[0]] += c[3] - c[2]
	}
	order := make([]int, n)
	for i, times := range together {
		for j := range order {
			order[j] = j
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[b], times[a]) })
		for _, j := range order[:min(n, companions)] {
			if times[j] > 0 {
				weight := float64(math.Sqrt(float64(times[j])/float64(times[order[0]])) / 2)
				ties[i][j], ties[j][i] = ties[i][j]+weight, ties[j][i]+weight
			}
		}
	}
	return ties
}

// stretch makes the points fill the stage.
func stretch(at []point) {
	low, high := at[0], at[0]
	for _, p := range at {
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	share := func(v, low, high float64) float64 {
		if high-low < 1e-3 {
			return 0.5
		}
		return (v - low) / (high - low)
	}
	for i, p := range at {
		at[i] = point{aspect * share(p.x, low.x, high.x), share(p.y, low.y, high.y)}
	}
}

// separate moves apart the points that are nearer than gap, within the stage.
func separate(at []point, gap float64) {
	for i := range at {
		for j := range i {
			dx, dy := at[i].x-at[j].x+1e-6, at[i].y-at[j].y+1e-6
			if square := float64(dx*dx) + float64(dy*dy); square < gap*gap {
				move := (gap/math.Sqrt(square) - 1) / 4
				at[i], at[j] = at[i].plus(point{dx, dy}, move), at[j].plus(point{dx, dy}, -move)
			}
		}
	}
	for i, p := range at {
		at[i] = point{min(max(p.x, 0), aspect), min(max(p.y, 0), 1)}
	}
}
