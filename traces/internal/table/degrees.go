package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// pointLength returns the length of the "POINT(1 2)" that starts the text, or 0.
func pointLength(text []byte) int {
	const word = "POINT"
	if len(text) < len("POINT(1 2)") || text[0]|0x20 != 'p' || !bytes.EqualFold(text[:len(word)], []byte(word)) ||
		!bytes.HasPrefix(bytes.TrimLeft(text[len(word):], " Z"), []byte("(")) {
		return 0
	}
	return bytes.IndexByte(text[:min(len(text), 2*longestValue)], ')') + 1
}

func parsePoint(cell []byte) (first, second float64, ok bool) {
	if n := pointLength(cell); n == 0 || n != len(cell) {
		return 0, 0, false
	}
	one, rest, _ := bytes.Cut(Trim(cell[bytes.IndexByte(cell, '(')+1:len(cell)-1]), []byte(" "))
	two, _, _ := bytes.Cut(Trim(rest), []byte(" "))
	first, err := strconv.ParseFloat(string(bytes.TrimSuffix(one, []byte(","))), 64)
	second, err2 := strconv.ParseFloat(string(two), 64)
	return first, second, err == nil && err2 == nil
}

// HasPlace reports whether the row gives a position at all.
func (t *Table) HasPlace() bool {
	return slices.ContainsFunc([]Role{X, Y, Lat, Lon, LatLon, LonLat}, func(role Role) bool { return len(t.Cell(role)) > 0 })
}

// Place reads the row's x and y, or its longitude and latitude.
func (t *Table) Place() (x, y float64, err error) {
	if t.Has(LatLon) || t.Has(LonLat) {
		cell, ok := t.Cell(LonLat), false
		if t.Has(LatLon) {
			cell = t.Cell(LatLon)
			y, x, ok = parsePoint(cell)
		} else {
			x, y, ok = parsePoint(cell)
		}
		if !ok {
			err = fmt.Errorf("%s is not a position such as POINT(41.9 12.5)", quote(cell))
		}
		return x, y, err
	}
	across, up := X, Y
	if t.Has(Lat) {
		across, up = Lon, Lat
	}
	x, err = t.Number(across)
	if err == nil {
		y, err = t.Number(up)
	}
	return x, y, err
}

// assignDegrees settles the columns of a GPS log, and reports whether the table is one.
func (t *Table) assignDegrees(c columns, b body, spec *columnSpec, hints Hints) (bool, error) {
	moving := hints.Positions || t.Format == Positions || t.Format == GPS
	headedAsContacts := c.has(B) || c.has(End) || c.has(Duration)
	if !moving && (t.Format != "" || headedAsContacts || b.stateColumn() > 0) {
		return false, nil
	}
	if c.has(X) && c.has(Y) && !spec.names(Lat) {
		switch x, y := t.headingRole(c[X].number), t.headingRole(c[Y].number); {
		case x == Lat && y == Lon:
			c[Lat], c[Lon] = c[X], c[Y]
		case x == Lon && y == Lat, t.Format == GPS && !c.has(Lat):
			c[Lat], c[Lon] = c[Y], c[X]
		case t.Format != GPS:
			return false, nil
		}
	}
	c.move(A, Node)
	c.move(Start, Time)
	if !c.has(Time) && !spec.complete {
		c[Time].number, c[Clock].number = b.momentColumns()
	}
	switch point := b.columnWhere(isPoint); {
	case c.has(LatLon), c.has(LonLat), c.has(Lat) && c.has(Lon):
	case point > 0:
		c[t.orderInPoints(b, point)].number = point
	case t.Format == Positions || spec.complete:
		return false, nil
	default:
		ok, err := t.guessDegrees(&c, b, moving)
		if !ok && err == nil && t.Format == GPS {
			err = errors.New("no columns are known to hold latitude and longitude; name them with columns, as in id,time,lat,lon")
		}
		if !ok {
			return false, err
		}
	}
	if !c.has(Node) && t.headings == nil && !spec.complete {
		c[Node].number, t.Guessed = b.onlySpare(&c, hints.Vehicle), true
	}
	if !c.has(Time) {
		return false, fmt.Errorf("no column is known to hold the time of each position; name it with columns, as in time=2 or time=HEADING (the headings are %q)", t.headings)
	}
	c.keep(Time, Clock, Node, Lat, Lon, LatLon, LonLat)
	t.Format, t.columns = GPS, c
	if !t.Has(Node) && !hints.Vehicle && !spec.complete {
		t.takeOnlyID(b)
	}
	return true, nil
}

var idHeading = regexp.MustCompile(`(?i:(^|[ _-])(id|identifier))$|[a-z]I[Dd]$`)

// takeOnlyID takes the names from the one spare column with a heading such as track_id, if there is just one.
func (t *Table) takeOnlyID(b body) {
	named := slices.DeleteFunc(b.spare(&t.columns, 0, len(t.headings)+1), func(number int) bool { return !idHeading.MatchString(t.headings[number-1]) })
	if len(named) == 1 {
		t.takeForNode(named[0])
	}
}

func (t *Table) takeForNode(number int) {
	t.columns[Node].number, t.Guessed = number, true
	t.noticef("no heading is known to name the nodes, so column %d was taken; if that is wrong, set columns, as in id=HEADING", number)
}

func (t *Table) headingRole(number int) Role {
	if number <= len(t.headings) {
		if role, _, ok := readHeading(t.headings[number-1]); ok {
			return role
		}
	}
	return roleCount
}

// columnWhere returns the first column in which most cells pass the test, or 0.
func (b *body) columnWhere(test func(cell []byte) bool) int {
	for _, number := range b.used {
		if b.share(func(r row) bool { return test(r.cell(number)) }) > 0.5 {
			return number
		}
	}
	return 0
}

func isPoint(cell []byte) bool {
	_, _, ok := parsePoint(cell)
	return ok
}

func isBareDate(cell []byte) bool {
	_, rest, ok := cutDate(cell)
	return ok && len(rest) == 0
}

func isTimeOfDay(cell []byte) bool {
	_, rest, ok := cutTimeOfDay(cell)
	return ok && len(rest) == 0
}

// holdDayAndClock reports whether most rows have a bare date in one column and a time of day in the other.
func (b *body) holdDayAndClock(day, clock int) bool {
	return b.share(func(r row) bool { return isBareDate(r.cell(day)) && isTimeOfDay(r.cell(clock)) }) > 0.5
}

// momentColumns finds the dates, with the times of day that may follow them, or else the one column of Unix times.
func (b *body) momentColumns() (moment, clock int) {
	for _, number := range b.used {
		if b.share(func(r row) bool { return r.value(number).kind == date }) > 0.5 {
			if b.holdDayAndClock(number, number+1) {
				clock = number + 1
			}
			return number, clock
		}
	}
	for _, number := range b.used {
		if b.share(func(r row) bool { return isUnixTime(r.value(number).number) }) > 0.5 {
			if moment > 0 {
				return 0, 0
			}
			moment = number
		}
	}
	return moment, 0
}

// orderInPoints goes by the values if it can. The standard puts the longitude first, and the taxis of Rome, with no header, the latitude.
func (t *Table) orderInPoints(b body, number int) Role {
	var firstMost, secondMost float64
	for _, r := range b.rows {
		first, second, _ := parsePoint(r.cell(number))
		firstMost, secondMost = max(firstMost, math.Abs(first)), max(secondMost, math.Abs(second))
	}
	switch {
	case firstMost > 90:
		return LonLat
	case secondMost > 90:
		return LatLon
	case t.headings != nil:
		t.noticef("each POINT was read with its longitude first; if the latitude comes first, set columns to latlon=%d", number)
		return LonLat
	}
	t.noticef("each POINT was read with its latitude first; if the longitude comes first, set columns to lonlat=%d", number)
	return LatLon
}

// guessDegrees looks for two columns side by side whose fine decimals stay within one region.
func (t *Table) guessDegrees(c *columns, b body, moving bool) (bool, error) {
	if !c.has(Time) {
		return false, nil
	}
	for _, number := range b.used {
		first, ok := b.region(number)
		second, ok2 := b.region(number + 1)
		if _, taken := c.roleAt(number); !ok || !ok2 || taken || min(first, second) > 90 {
			continue
		}
		c[Lat].number, c[Lon].number = number, number+1
		if before := b.spare(c, 0, number); len(before) >= 2 && !moving { // contacts, with the place of each
			return false, nil
		}
		switch {
		case first > 90:
			c[Lat], c[Lon] = c[Lon], c[Lat]
		case second > 90, number == 1 && (b.isCabLog(c) || c.has(Clock)): // as in San Francisco's cabs and GeoLife
		default:
			return false, b.doubt(fmt.Errorf("columns %d and %d look like degrees, but either may be the latitude; set columns to lat=%[1]d,lon=%[2]d or to lon=%[1]d,lat=%[2]d, or if they are metres set format to positions", number, number+1))
		}
		t.Guessed = true
		return true, nil
	}
	return false, nil
}

// region returns the size of a column's middle value, if most are degrees near it.
func (b *body) region(number int) (float64, bool) {
	var values []float64
	for _, r := range b.rows {
		cell := r.cell(number)
		if mark := bytes.LastIndexAny(cell, ".,"); mark >= 0 && r.value(number).kind != word && countDigits(cell[mark+1:]) >= 3 {
			values = append(values, r.value(number).number)
		}
	}
	if 2*len(values) <= len(b.rows) {
		return 0, false
	}
	slices.Sort(values)
	middle, spread := math.Abs(values[len(values)/2]), values[len(values)*9/10]-values[len(values)/10]
	return middle, middle <= 180 && spread < 3
}

// isCabLog knows "lat lon flag time".
func (b *body) isCabLog(c *columns) bool {
	return len(b.used) == 4 && c[Time].number == 4 && b.all(func(r row) bool { return string(r.cell(3)) == "0" || string(r.cell(3)) == "1" })
}

// spare returns the columns between two others that have no role and could hold names.
func (b *body) spare(c *columns, after, before int) []int {
	return slices.DeleteFunc(slices.Clone(b.used), func(number int) bool {
		_, taken := c.roleAt(number)
		return taken || number <= after || number >= before || b.profile(number).timely
	})
}

// onlySpare returns the one column that could name the vehicle, or 0.
func (b *body) onlySpare(c *columns, ownFile bool) int {
	place := cmp.Or(c[Lat].number, c[LatLon].number, c[LonLat].number)
	spare := b.spare(c, 0, place)
	if len(spare) == 0 && !ownFile && !b.isCabLog(c) {
		spare = b.spare(c, place, maxColumns)
	}
	if len(spare) != 1 {
		return 0
	}
	return spare[0]
}

// avoidRowNumbers takes the names from another column, or from the file's name, if an "id" only counts the rows.
func (t *Table) avoidRowNumbers(b body, ownFile bool) {
	id, moment := t.columns[Node].number, t.columns[Time].number
	for i, r := range b.rows[1:] {
		if before := b.rows[i]; r.value(id).kind != integer || r.value(id).number <= before.value(id).number {
			return
		}
	}
	if len(b.rows) < 3 || 2*len(b.profile(moment).distinct) <= min(len(b.rows), 4) {
		return
	}
	for number := id + 1; number <= len(t.headings); number++ {
		if t.headingRole(number) == Node {
			t.columns[Node].number = number
			return
		}
	}
	if ownFile {
		t.columns[Node] = column{}
	} else {
		t.takeOnlyID(b)
	}
}

// pairDateAndClock joins the columns headed "date" and "time", if the first has no time of day.
func (t *Table) pairDateAndClock(c *columns, b body) bool {
	day, clock := t.Column("date"), t.Column("time")
	if day == 0 || clock == 0 || c.has(Start) || !b.holdDayAndClock(day, clock) {
		return false
	}
	c[Time], c[Clock] = column{number: day}, column{number: clock}
	return true
}

var unspaced = strings.NewReplacer(" ", "", "_", "")

// Column returns the number of the column with a heading, apart from letter case, spaces and underscores, or 0.
func (t *Table) Column(heading string) int {
	return 1 + slices.IndexFunc(t.headings, func(h string) bool { return strings.EqualFold(unspaced.Replace(h), unspaced.Replace(heading)) })
}
