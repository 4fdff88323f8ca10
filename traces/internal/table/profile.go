package table

import "math"

// profile sums up a column.
type profile struct {
	number      int
	distinct    map[string]bool
	least, most float64
	numeric     bool
	// timely says that the values are fractions or dates, which no names are.
	timely bool
}

func (b *body) profile(number int) profile {
	p := profile{number: number, distinct: map[string]bool{}, least: math.Inf(1), most: math.Inf(-1)}
	values := 0
	for _, r := range b.rows {
		if cell := r.cell(number); !p.distinct[string(cell)] {
			p.distinct[string(cell)] = true
		}
		if v := r.value(number); v.kind != word {
			values++
			p.least, p.most = min(p.least, v.number), max(p.most, v.number)
		}
	}
	p.numeric = 2*values >= len(b.rows) && values > 0
	p.timely = p.numeric && b.share(func(r row) bool { return r.value(number).kind > integer }) > 0.2
	return p
}

// overlap is the share of rows with a value that the other column has too. It is high for two columns of nodes.
func (b *body) overlap(p, q profile) float64 {
	return b.share(func(r row) bool { return q.distinct[string(r.cell(p.number))] || p.distinct[string(r.cell(q.number))] })
}

// ascending is the share of rows in which q is no less than p. It is 1 for a start and an end.
func (b *body) ascending(p, q profile) float64 {
	return b.share(func(r row) bool { return r.value(p.number).number <= r.value(q.number).number })
}

// onGrid reports whether the column takes steps of 20, as SocioPatterns' times do.
func (b *body) onGrid(p profile) bool {
	return len(p.distinct) > 1 && b.all(func(r row) bool { return math.Mod(r.value(p.number).number-p.least, 20) == 0 })
}

// sameNodesAtEachTime reports whether the rows list the same two or more ids once for each of two or more times.
func (b *body) sameNodesAtEachTime(times, ids profile) bool {
	seen := map[[2]string]bool{}
	for _, r := range b.rows {
		key := [2]string{string(r.cell(times.number)), string(r.cell(ids.number))}
		if seen[key] {
			return false
		}
		seen[key] = true
	}
	if len(times.distinct) < 2 || len(ids.distinct) < 2 {
		return false
	}
	missing := len(times.distinct)*len(ids.distinct) - len(seen)
	// The sample of a long file may end part way through a time.
	lastTimeCut := len(b.rows) > sampleLines/2 && missing < len(ids.distinct) && len(times.distinct) > 2
	return missing == 0 || lastTimeCut
}
