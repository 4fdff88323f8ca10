package chance

import "github.com/dtnemu/dtnemu/schemes/portable"

// MaxHops bounds a path. Each hop lowers its weight, so a longer one is hardly ever the best.
const MaxHops = 6

// Counts holds the contacts counted on each hop of a path, the fewest first, as their order does not matter.
type Counts struct {
	hops uint32
	of   [MaxHops]uint32
}

// OneHop returns the counts of a path of a single hop.
func OneHop(count uint32) Counts { return Counts{hops: 1, of: [MaxHops]uint32{count}} }

// Hops returns the length of the path.
func (c *Counts) Hops() int { return int(c.hops) }

// Add makes the path one hop longer.
func (c *Counts) Add(count uint32) {
	for i, other := range c.of[:c.hops] {
		c.of[i], count = min(other, count), max(other, count)
	}
	c.of[c.hops] = count
	c.hops++
}

// smallCount bounds the counts for which a [Scale] keeps a table. A large network has hardly any others.
const smallCount = 32

// Scale weighs paths on which each counted contact leads to expect so many more in the time.
type Scale struct {
	perCount float64
	// quickHops is the length up to which the quick way keeps seven digits or more.
	quickHops uint32
	// missed holds for each count the chance that such a hop has no contact in the time.
	missed [smallCount]float64
}

// Set changes the contacts that one counted contact leads to expect.
func (s *Scale) Set(perCount float64) {
	s.perCount, s.quickHops = perCount, 0
	// Each round of differences can magnify the rounding errors by so much.
	for loss := 2 / perCount; loss <= 1e9 && s.quickHops < MaxHops; loss *= 2 / perCount * float64(s.quickHops+1) {
		s.quickHops++
	}
	power, factor := 1.0, portable.Exp(-perCount)
	for i := range s.missed {
		s.missed[i] = power
		power *= factor
	}
}

// steps gives the divided difference over a gap between counts without a branch. Over no gap it is a derivative.
var steps = func() (table [smallCount]struct{ inverse, none float64 }) {
	table[0].none = 1
	for gap := 1; gap < smallCount; gap++ {
		table[gap].inverse = 1 / float64(gap)
	}
	return table
}()

var reciprocals = [MaxHops]float64{1, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5, 1.0 / 6}

func (s *Scale) isQuick(c *Counts) bool { return c.hops <= s.quickHops && c.of[c.hops-1] < smallCount }

// Weight is [Crossing] for a path of one hop or more. Small counts are equal or a whole number apart,
// so they need neither a series nor an exponential.
func (s *Scale) Weight(c *Counts) float64 {
	if !s.isQuick(c) {
		return c.Weight(s.perCount)
	}
	// differences[k] is the divided difference over the last k+1 points.
	differences := [MaxHops + 1]float64{1}
	var points [MaxHops + 1]uint32
	product := 1.0
	for i, count := range c.of[:c.hops] {
		points[i+1] = count
		product *= float64(count)
		difference := s.missed[count%smallCount]
		derivative := difference
		for k := range i + 1 {
			step := &steps[(count-points[i-k])%smallCount]
			derivative *= s.perCount * reciprocals[k]
			wider := float64((differences[k]-difference)*step.inverse) + float64(derivative*step.none)
			differences[k] = difference
			difference = wider
		}
		differences[i+1] = difference
	}
	if weight := product * differences[c.hops]; weight < 1 {
		return weight
	}
	return 1
}

// Weight is [Scale.Weight] for a scale that is used only once.
func (c *Counts) Weight(perCount float64) float64 {
	var expected [MaxHops]float64
	for i, count := range c.of[:c.hops] {
		expected[i] = float64(count) * perCount
	}
	return Crossing(expected[:c.hops])
}
