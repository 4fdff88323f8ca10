package table

import (
	"bytes"
	"errors"
	"time"
)

var (
	errNoSuchDate = errors.New("is not a real date; write dates such as 2024-03-01T09:30:00")
	errDateOrder  = errors.New("is ambiguous, since the day or the month may come first; write dates such as 2024-03-01T09:30:00")
)

// dateParts are a date's three numbers in the order written.
type dateParts struct {
	numbers   [3]int
	yearFirst bool
	mark      byte
}

// cutDate reads a date that starts or ends with a year of four digits.
func cutDate(text []byte) (parts dateParts, rest []byte, ok bool) {
	var lengths [3]int
	for i := range parts.numbers {
		if i > 0 {
			if len(text) == 0 || !isDateMark(text[0]) || (i == 2 && text[0] != parts.mark) {
				return parts, nil, false
			}
			parts.mark, text = text[0], text[1:]
		}
		lengths[i] = countDigits(text)
		n, ok := smallInteger(text[:lengths[i]])
		if !ok || lengths[i] > 4 {
			return parts, nil, false
		}
		parts.numbers[i], text = int(n), text[lengths[i]:]
	}
	parts.yearFirst = lengths[0] == 4
	return parts, text, lengths[1] <= 2 && max(lengths[0], lengths[2]) == 4 && min(lengths[0], lengths[2]) <= 2
}

func isDateMark(c byte) bool { return c == '-' || c == '/' || c == '.' }

// compactDate reads 20240301093000, which as seconds would be out of bounds.
func compactDate(cell []byte) (time.Duration, bool) {
	const layout = "20060102150405"
	if len(cell) != len(layout) || !allDigits(cell) {
		return 0, false
	}
	at, err := time.Parse(layout, string(cell))
	return time.Duration(at.UnixNano()), err == nil && at.Year() >= 1990 && at.Year() < 2100
}

// date returns the time since 1970. A date with no zone is in UTC.
func (n *notation) date(parts dateParts, rest []byte) (time.Duration, error) {
	year, month, day := parts.numbers[0], parts.numbers[1], parts.numbers[2]
	if !parts.yearFirst {
		day, year = year, day
		n.dayFirst = n.dayFirst || day > 12 || parts.mark == '.'
		n.monthFirst = n.monthFirst || month > 12
		switch {
		case n.monthFirst && !n.dayFirst:
			day, month = month, day
		case n.monthFirst == n.dayFirst && day != month && !n.lenient:
			return 0, errDateOrder
		}
	}
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if _, m, d := midnight.Date(); int(m) != month || d != day {
		return 0, errNoSuchDate
	}
	if year < 1679 || year > 2260 {
		return 0, errTooLarge
	}
	var clock time.Duration
	if len(rest) > 0 {
		after, ok := bytes.TrimLeft(rest, "Tt-_, "), false
		clock, after, ok = cutTimeOfDay(after)
		if !ok || len(after) > 0 {
			return 0, errNoSuchDate
		}
	}
	return time.Duration(midnight.UnixNano()) + clock, nil
}

// cutClock reads h:mm, h:mm:ss or h:mm:ss.fff.
func cutClock(text []byte) (d time.Duration, rest []byte, ok bool) {
	n := countDigits(text)
	hours, ok := smallInteger(text[:n])
	if !ok || n > 6 {
		return 0, nil, false
	}
	d, rest = time.Duration(hours)*time.Hour, text[n:]
	for _, unit := range []time.Duration{time.Minute, time.Second} {
		if len(rest) < 3 || rest[0] != ':' || countDigits(rest[1:]) != 2 {
			return d, rest, unit == time.Second
		}
		v, _ := smallInteger(rest[1:3])
		if v > 59 {
			return 0, nil, false
		}
		d, rest = d+time.Duration(v)*unit, rest[3:]
	}
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) {
		n = 1 + countDigits(rest[1:])
		d, rest = d+nanoseconds(rest[1:n]), rest[n:]
	}
	return d, rest, true
}

// cutTimeOfDay reads a clock time with its AM or PM and its zone, as an offset from midnight in UTC.
func cutTimeOfDay(text []byte) (d time.Duration, rest []byte, ok bool) {
	const halfDay = 12 * time.Hour
	d, rest, ok = cutClock(text)
	if !ok || d > 2*halfDay {
		return 0, nil, false
	}
	if len(rest) == 0 {
		return d, rest, true
	}
	if after, found := cutWord(rest, "am"); found {
		d, rest = d%halfDay, after
	} else if after, found := cutWord(rest, "pm"); found {
		d, rest = d%halfDay+halfDay, after
	}
	offset, rest := cutOffset(withoutUTC(rest))
	return d - offset, rest, true
}

// withoutUTC cuts a name of that zone from the front. After a space, Z would be a column of its own.
func withoutUTC(text []byte) []byte {
	if rest, found := cutWord(text, "z"); found && text[0] != ' ' {
		return rest
	}
	if rest, found := cutWord(text, "utc"); found {
		return rest
	}
	rest, _ := cutWord(text, "gmt")
	return rest
}

// cutWord cuts a word that may follow a clock time, with the spaces before it. If it is not there, rest is the text.
func cutWord(text []byte, word string) (rest []byte, found bool) {
	rest = bytes.TrimLeft(text, " \u00a0\u202f")
	if len(rest) < len(word) || !bytes.EqualFold(rest[:len(word)], []byte(word)) {
		return text, false
	}
	rest = rest[len(word):]
	offsetFollows := len(rest) > 0 && (rest[0] == '+' || rest[0] == '-')
	if len(rest) == 0 || isBlank(rest[0]) || offsetFollows {
		return rest, true
	}
	return text, false
}

// cutOffset reads +01, +0100 or +01:00. After a space, +01 would be a column of its own.
func cutOffset(text []byte) (offset time.Duration, rest []byte) {
	zone := bytes.TrimPrefix(text, []byte(" "))
	if len(zone) < 3 || (zone[0] != '+' && zone[0] != '-') {
		return 0, text
	}
	digits := countDigits(zone[1:])
	n, _ := smallInteger(zone[1 : 1+digits])
	offset, rest, ok := cutClock(zone[1:])
	switch {
	case ok:
	case digits == 4:
		offset, rest = time.Duration(n/100)*time.Hour+time.Duration(n%100)*time.Minute, zone[5:]
	case digits == 2 && len(zone) == len(text):
		offset, rest = time.Duration(n)*time.Hour, zone[3:]
	default:
		return 0, text
	}
	if offset > 14*time.Hour {
		return 0, text
	}
	if zone[0] == '-' {
		offset = -offset
	}
	return offset, rest
}
