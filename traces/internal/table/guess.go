package table

import (
	"bytes"
	"errors"
	"math"
	"slices"
)

var (
	errIntervalsOrSightings = errors.New(`the rows could be "a b start end" or "t i j" with more columns; set format to intervals or sociopatterns`)
	errLooksLikePositions   = errors.New(`the rows look like positions, "time id x y"; set range to the radio range, or set format if they are contacts`)
	errTimesFirst           = errors.New(`the rows look like "start end a b"; say which column is which with columns, as in start,end,a,b, or set format`)
	errTimeLast             = errors.New(`the rows look like two nodes and one time; for sightings of 20 s set columns to a,b,time, and for "t i j" set format to sociopatterns`)
	errWeightAndTime        = errors.New(`the third column is too small to start what the fourth ends; say which column is which with columns, as in a,b,-,time, or set format to intervals`)
)

// unixTime is the least value that looks like one.
const unixTime = 1e8

// guess lays a format's roles over the columns in their usual order. If the format is not given, the values decide it.
func guess(b body, format, device string) (_ string, c columns, err error) {
	used := slices.Clone(b.used)
	for next := slices.Max(used) + 1; len(used) < 6; next++ {
		used = append(used, next)
	}
	hasEvents := b.columnOf("CONN") == used[1] || b.onlyMessages(used[1])
	if format == "" {
		if hasEvents || b.stateColumn() == used[3] {
			format = One
		} else if format, err = b.guessFromValues(used); err != nil {
			return "", c, err
		}
	}
	roles := needs[format]
	switch {
	case format == One && (hasEvents || b.stateColumn() != used[3]):
		roles = []Role{Time, Event, A, B, State, Interface}
	case format == Haggle && len(b.used) >= 4 && (device == "" || b.all(func(r row) bool { return string(r.cell(used[0])) == device })):
		roles = needs[Intervals]
	}
	return format, inOrder(used, roles...), nil
}

func (r row) cell(number int) []byte {
	if number < 1 || number > len(r.cells) {
		return nil
	}
	return r.cells[number-1]
}

func (b *body) all(test func(row) bool) bool { return b.share(test) == 1 }

func (b *body) share(test func(row) bool) float64 {
	n := 0
	for _, r := range b.rows {
		if test(r) {
			n++
		}
	}
	return float64(n) / float64(len(b.rows))
}

// columnOf returns the first column in which some row has the word, or 0.
func (b *body) columnOf(word string) int {
	for _, r := range b.rows {
		if i := slices.IndexFunc(r.cells, func(cell []byte) bool { return bytes.EqualFold(cell, []byte(word)) }); i >= 0 {
			return i + 1
		}
	}
	return 0
}

// stateColumn returns the column that says up or down, or 0.
func (b *body) stateColumn() int {
	number := max(b.columnOf("up"), b.columnOf("down"))
	if number == 0 || (b.columnOf("CONN") == 0 && b.share(func(r row) bool { _, ok := ReadState(r.cell(number)); return ok }) < 0.5) {
		return 0
	}
	return number
}

// ReadState reads a link event's up or down.
func ReadState(cell []byte) (up, ok bool) {
	up = bytes.EqualFold(cell, []byte("up"))
	return up, up || bytes.EqualFold(cell, []byte("down"))
}

// IsMessageEvent knows The ONE's events that are not about links.
func IsMessageEvent(cell []byte) bool {
	return slices.Contains([]string{"C", "S", "DE", "A", "DR", "R"}, string(bytes.ToUpper(cell)))
}

// onlyMessages knows "time C id from to size" lines, which may come before the first link event.
func (b *body) onlyMessages(number int) bool {
	return b.all(func(r row) bool {
		return len(r.cells) >= 6 && r.value(number-1).kind != word && bytes.EqualFold(r.cell(number), []byte("C")) && r.value(number+1).kind == word
	})
}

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

// guessFromValues tells "a b start end" from "t i j" and from other tables of numbers, and refuses where it cannot.
func (b *body) guessFromValues(used []int) (string, error) {
	p0, p1, p2, p3 := b.profile(used[0]), b.profile(used[1]), b.profile(used[2]), b.profile(used[3])
	rows := len(b.rows)
	if p0.numeric && p2.least < 0 && p2.least >= -2 && p2.most >= 0 && p3.numeric && p3.most <= 0 && p3.least < -2 { // a scan log, with signal strengths
		return Sociopatterns, nil
	}
	nodes01, nodes12 := b.overlap(p0, p1), b.overlap(p1, p2)
	if p0.numeric && p1.numeric && b.ascending(p0, p1) == 1 && len(b.used) >= 4 {
		nodes23 := rows >= 5 && b.overlap(p2, p3) >= 0.5 && len(p0.distinct) > len(p2.distinct)+len(p3.distinct)
		if p1.timely || nodes23 || (p0.least >= unixTime && p2.most < unixTime && p3.most < unixTime && p2.numeric == p3.numeric && nodes01 < 0.5) || (!p2.numeric && !p3.numeric) {
			return "", errTimesFirst
		}
	}
	// The third column holds times, not nodes.
	timesThird := p2.timely || (p2.numeric && (!p1.numeric || (p2.least >= unixTime && p1.most < unixTime))) ||
		(rows >= 10 && nodes12 < 0.3 && len(p2.distinct) > 2*max(len(p0.distinct), len(p1.distinct)) && p2.most > p0.most)
	if !p2.numeric || !p3.numeric {
		if p2.numeric && (!p0.numeric || (timesThird && p1.numeric) || (rows >= 3 && nodes01 >= 0.5 && nodes01 > nodes12 && p2.most > p0.most)) {
			if len(b.used) >= 4 { // a bad end, which its line will show
				return Intervals, nil
			}
			return "", errTimeLast
		}
		return Sociopatterns, nil
	}
	ordered := b.ascending(p2, p3) == 1
	if p0.numeric && b.sameNodesAtEachTime(p0, p1) && (!ordered || !p1.numeric || rows >= 12) && (p2.timely || nodes12 < 0.5 || !ordered && !b.onGrid(p0) || b.ascending(p1, p2) < 1) {
		return "", errLooksLikePositions
	}
	// The first column holds times, not nodes.
	timesFirst := p0.numeric && (p0.most >= 20 || p0.timely) && (p0.timely != p1.timely || (p0.least >= unixTime && p1.most < unixTime) ||
		(nodes01 < 0.5 && (b.onGrid(p0) || (rows > 1 && p0.least > max(p1.most, p2.most)))) ||
		(nodes12 > nodes01 && p0.most > max(p1.most, p2.most)))
	switch {
	case timesFirst && timesThird && (!ordered || p0.timely):
		return "", errLooksLikePositions
	case !timesFirst || timesThird:
		if rows > 1 && !p3.timely && p3.least >= 5*unixTime && p2.most < unixTime/100 {
			return "", errWeightAndTime
		}
		return Intervals, nil
	case b.ascending(p2, p3) <= 0.5 && (rows > 1 || p0.least >= unixTime), rows >= 10 && nodes12 >= 0.5 && nodes01 < 0.2:
		return Sociopatterns, nil
	}
	return "", errIntervalsOrSightings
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
	missing := len(times.distinct)*len(ids.distinct) - len(seen)
	return len(times.distinct) > 1 && len(ids.distinct) > 1 && (missing == 0 || (len(b.rows) > sampleLines/2 && missing < len(ids.distinct) && len(times.distinct) > 2))
}
