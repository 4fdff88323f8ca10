package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
)

// detectedColumns is how many columns detection looks at.
const detectedColumns = 64

// row is one of the first lines, cut into cells.
type row struct {
	line
	cells  [][]byte
	values []value
}

func (r row) value(number int) value {
	if number < 1 || number > len(r.values) {
		return value{}
	}
	return r.values[number-1]
}

func (r row) hasValues() bool {
	return slices.ContainsFunc(r.values, func(v value) bool { return v.kind != word })
}

func (t *Table) cut(l line) row {
	r := row{line: l}
	r.cells, _ = t.separator.split(make([][]byte, 0, 6), l.text) // Next reports the error, unless this is a title
	r.values = make([]value, min(len(r.cells), detectedColumns))
	for i := range r.values {
		r.values[i] = valueOf(r.cells[i])
	}
	return r
}

func (t *Table) detect(hints Hints) error {
	spec, err := parseColumns(hints.Columns)
	if err != nil {
		return err
	}
	if err := refuseOtherKinds(t.lines.held[0].text); err != nil {
		return err
	}
	if first := bytes.Trim(t.lines.held[0].text, `"`); len(first) == 5 && bytes.EqualFold(first[:4], []byte("sep=")) { // Excel's hint
		t.lines.held = t.lines.held[1:]
	}
	t.separator = chooseSeparator(t.lines.held)
	t.notation.semicolons = t.separator == semicolon
	rows := make([]row, len(t.lines.held))
	for i, l := range t.lines.held {
		rows[i] = t.cut(l)
	}
	mayBePositions := t.Format == "" || t.Format == Positions
	if mayBePositions && startsWithBounds(rows, hints.Positions || t.Format == Positions) {
		t.Format, t.HasBounds = Positions, true
		rows, t.lines.held = rows[1:], t.lines.held[1:]
	}
	body := findBody(rows)
	header := t.findHeader(rows, body, &spec)
	if len(body.rows) == 0 {
		return t.explainNoBody(rows, header)
	}
	t.width = body.width
	if header != nil {
		body.rows = slices.DeleteFunc(body.rows, func(r row) bool { return r.number < header.number && len(r.cells) != body.width })
		t.useHeader(*header, body)
	}
	if err := t.assignColumns(body, &spec, hints); err != nil {
		return err
	}
	if t.Has(Node) && !spec.names(Node) {
		t.avoidRowNumbers(body, hints.Vehicle)
	}
	t.skipTitles(rows, body, header)
	for _, l := range t.lines.comments {
		if t.fits(l.text) && countValues(t.cut(l).cells) >= 3 {
			t.CommentedRows++
		}
	}
	t.learnNotation(body.rows, hints.TimeUnit)
	return t.learnRateUnit(&spec)
}

var settingOfTheOne = regexp.MustCompile(`^(scenario|group\d*|report|movementmodel|mapbasedmovement|events\d*|\w*interface\d*)\.\w+\s*=`)

// refuseOtherKinds names what people download by mistake.
func refuseOtherKinds(first []byte) error {
	start := strings.ToLower(string(Trim(first[:min(len(first), 64)])))
	has := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(start, p) })
	}
	switch {
	case has("<!doctype", "<html", "<?xml"):
		return errors.New("this is a web page, or XML other than SUMO's floating-car data, and not a trace; download the raw data file")
	case has("version https://git-lfs"):
		return errors.New("this is a Git LFS pointer, not the trace itself; fetch the file with git lfs pull")
	case has(`{"`, `[{`, `[[`), start == "{", start == "[":
		return errors.New("this is JSON, but not a contact plan of HDTN or PONS; write a table with one record on each line")
	case settingOfTheOne.MatchString(start):
		return errors.New("this is a settings file of The ONE, not a trace; run it with Report.report1 = ConnectivityONEReport, and give the report that it writes")
	}
	return nil
}

// startsWithBounds knows the first line of The ONE's movement files: minTime maxTime minX maxX minY maxY [minZ maxZ].
func startsWithBounds(rows []row, expected bool) bool {
	if len(rows) < 2 {
		return false
	}
	bounds := rows[0]
	if n := len(bounds.cells); (n != 6 && n != 8) || countValues(bounds.cells) != n {
		return false
	}
	for i := 1; i < 6; i += 2 {
		if bounds.value(i).number > bounds.value(i+1).number {
			return false
		}
	}
	from, until := bounds.value(1).number, bounds.value(2).number
	return !slices.ContainsFunc(rows[1:], func(r row) bool {
		at := r.value(1)
		wrongWidth := len(r.cells) < 4 || len(r.cells) > 5
		outOfBounds := at.kind == word || at.number < from || at.number > until
		return wrongWidth || (outOfBounds && !expected)
	})
}

// body is the rows that look like most rows do.
type body struct {
	rows    []row
	width   int
	numeric [detectedColumns]bool // whether most rows have a number or a date in the column
	used    []int                 // the numbers of the columns that are not empty throughout
}

func findBody(rows []row) (b body) {
	var candidates []row
	var numbers [detectedColumns]int
	widths := map[int]int{}
	for _, r := range rows {
		if len(r.cells) < 3 || !r.hasValues() {
			continue
		}
		candidates = append(candidates, r)
		widths[len(r.cells)]++
		if widths[len(r.cells)] >= widths[b.width] {
			b.width = len(r.cells)
		}
		for i, v := range r.values {
			if v.kind != word {
				numbers[i]++
			}
		}
	}
	for i, n := range numbers {
		if n > 0 && 2*n == len(candidates) { // the last row breaks a tie, being the least likely to be a title
			b.numeric[i] = candidates[len(candidates)-1].value(i+1).kind != word
		} else {
			b.numeric[i] = 2*n > len(candidates)
		}
	}
	b.rows = slices.DeleteFunc(slices.Clone(candidates), b.looksLikeProse)
	if len(b.rows) == 0 {
		b.rows = candidates
	}
	for i := range detectedColumns {
		if slices.ContainsFunc(b.rows, func(r row) bool { return i < len(r.cells) && len(r.cells[i]) > 0 }) {
			b.used = append(b.used, i+1)
		}
	}
	return b
}

// looksLikeProse tells a title from a record with one bad value.
func (b *body) looksLikeProse(r row) bool {
	like, unlike := 0, 0
	for i, v := range r.values[:min(len(r.values), 5)] {
		switch {
		case !b.numeric[i] || len(r.cells[i]) == 0:
		case v.kind == word:
			unlike++
		default:
			like++
		}
	}
	unlikeRecords := unlike >= 2 || like == 0 || (unlike == 1 && len(r.cells) < 3)
	return unlikeRecords && bytes.ContainsFunc(r.text, unicode.IsLetter)
}

func (r row) headings() []string {
	headings := make([]string, len(r.cells))
	for i, cell := range r.cells {
		headings[i] = string(cell)
	}
	return headings
}

// findHeader returns the line with the most known headings. It may be a comment, or sorted in among the records.
func (t *Table) findHeader(rows []row, b body, spec *columnSpec) (header *row) {
	const mostTried = 40
	best, tried := 2, 0
	try := func(r row, comment bool) {
		if tried == mostTried || !r.couldBeHeader() {
			return
		}
		tried++
		if score := t.scoreHeader(r, comment, b.width, spec); score >= best {
			header, best = &r, score
		}
	}
	for _, l := range t.lines.comments {
		try(t.cut(l), true)
	}
	for _, r := range rows {
		try(r, false)
	}
	if header != nil || len(b.rows) == 0 {
		return header
	}
	// Headings that mean nothing to us stand just above the first record.
	first := slices.IndexFunc(rows, func(r row) bool { return r.number == b.rows[0].number })
	if first > 0 && !rows[first-1].hasValues() && len(rows[first-1].cells) == b.width {
		return &rows[first-1]
	}
	return nil
}

func (r row) couldBeHeader() bool {
	return len(r.cells) >= 3 && len(r.text) <= longestHeader && !r.hasValues()
}

// scoreHeader counts a line's known headings. A line with all those that the user named beats any other.
func (t *Table) scoreHeader(r row, comment bool, width int, spec *columnSpec) int {
	headings := r.headings()
	named, _ := readHeader(headings)
	score := named.count()
	// Prose uses words such as "a", "from" and "time" too.
	isRemark := comment && (len(headings) != width || 2*score <= min(len(headings), 5))
	isSentence := t.separator == spaces && len(headings) > width && 2*score <= len(headings)
	if isRemark || isSentence {
		score = 0
	}
	if _, missing := spec.find(headings); missing == "" && spec.byHeading != [roleCount]string{} {
		score += int(roleCount)
	}
	return score
}

func (t *Table) useHeader(header row, b body) {
	t.header, t.headings = header.text, header.headings()
	if len(t.headings)+1 == b.width && b.startsWithRowNumbers() {
		t.headings = slices.Insert(t.headings, 0, "")
	}
	t.width = len(t.headings)
}

// startsWithRowNumbers knows R's write.table, which puts them under no heading. In quotes, they may have gaps.
func (b *body) startsWithRowNumbers() bool {
	if len(b.rows) == 0 {
		return false
	}
	quoted := b.rows[0].text[0] == '"'
	for i, r := range b.rows {
		v := r.value(1)
		rises := i == 0 || v.number > b.rows[i-1].value(1).number
		counts := v.number == float64(i+1) || (quoted && rises)
		if v.kind != integer || !counts {
			return false
		}
	}
	return quoted || len(b.rows) >= 5
}

func (t *Table) explainNoBody(rows []row, header *row) error {
	for _, r := range rows {
		upToHeader := header != nil && r.number <= header.number
		loneHeader := len(rows) == 1 && len(r.cells) >= 3
		if upToHeader || loneHeader {
			continue
		}
		if _, err := t.separator.split(nil, r.text); err != nil {
			return &LineError{r.number, err}
		}
		return &LineError{r.number, fmt.Errorf(`%s is not a record of a known format, such as "a b start end", "t i j" or "time CONN a b up"`, quote(r.text))}
	}
	return ErrEmpty
}

// skipTitles drops the lines above the first record.
func (t *Table) skipTitles(rows []row, b body, header *row) {
	skipped, titles := 0, 0
	for _, r := range rows {
		if header != nil && r.number == header.number {
			skipped++
			break
		}
		if !t.isTitle(r, b, header) {
			break
		}
		skipped++
		titles++
	}
	if header == nil && titles > 0 && t.looksLikeHeader(rows[titles-1], b.width) {
		t.LostHeader = fmt.Sprintf("line %d, %s,", rows[titles-1].number, quote(rows[titles-1].text))
	}
	if titles == 1 {
		t.noticef("line %d was skipped as a title: %s", rows[0].number, quote(rows[0].text))
	} else if titles > 1 {
		t.noticef("lines %d to %d were skipped as a title: %s and so on", rows[0].number, rows[titles-1].number, quote(rows[0].text))
	}
	t.lines.held = t.lines.held[skipped:]
}

// isTitle judges a line that has only titles above it.
func (t *Table) isTitle(r row, b body, header *row) bool {
	lacksTime := slices.ContainsFunc(timeRoles, func(role Role) bool { return t.Has(role) && r.value(t.columns[role].number).kind == word })
	if header == nil {
		return lacksTime && b.looksLikeProse(r)
	}
	sortedLast := len(b.rows) > 0 && b.rows[len(b.rows)-1].number < header.number
	if r.number > header.number || sortedLast {
		return false
	}
	return lacksTime || len(r.cells) != b.width
}

// learnNotation reads the first records once, so that a later value can settle an earlier one, and sets the units.
func (t *Table) learnNotation(rows []row, given time.Duration) {
	least, most := math.Inf(1), math.Inf(-1)
	t.notation.lenient = true
	for _, r := range rows {
		for _, role := range []Role{Start, End, Duration, Time, X, Y, Lat, Lon, Rate} {
			_, _, _ = t.notation.timeOfAnyKind(t.columns.cell(r.cells, role), time.Nanosecond) // Next reports a bad value
			if v := r.value(t.columns[role].number); v.kind != word && (role == Start || role == Time) {
				least, most = min(least, v.number), max(most, v.number)
			}
		}
	}
	t.notation.lenient = false
	unit := cmp.Or(given, t.columns[Start].unit, t.columns[Time].unit, t.columns[End].unit)
	if fine, name := fineUnixUnit(least, most); unit == 0 && fine != 0 {
		unit = fine
		t.noticef("the times were read as Unix %s; if that is wrong, set time_unit", name)
	}
	for _, role := range timeRoles {
		t.columns[role].unit = cmp.Or(t.columns[role].unit, unit, time.Second)
	}
}

// fineUnixUnit returns the part of a second in which the times from least to most are dates of our age, or 0.
func fineUnixUnit(least, most float64) (unit time.Duration, name string) {
	const year1995, year2100 = 7.9e8, 4.1e9
	names := map[time.Duration]string{time.Millisecond: "milliseconds", time.Microsecond: "microseconds", time.Nanosecond: "nanoseconds"}
	for unit, name := range names { // at most one fits
		if least <= most && least*unit.Seconds() > year1995 && most*unit.Seconds() < year2100 {
			return unit, name
		}
	}
	return 0, ""
}
