package table

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

const longestValue = 64

var (
	errNotTime   = errors.New("is not a time; write seconds, or a date such as 2024-03-01T09:30:00")
	errNotNumber = errors.New("is not a number")
	errTooLarge  = errors.New("is too large: times must lie within 292 years of 1970; if they are not seconds, set time_unit")
	errMixed     = errors.New("mixes dates and plain numbers in one file; if the column is a duration, say so with columns")
	errMark      = errors.New("is ambiguous, since the mark may start decimals or group thousands; write the numbers with no grouping, and other than three decimals")
	errRounded   = errors.New("has lost digits, as when a spreadsheet shortens a long number; save the column as plain numbers")
)

// notation is how a file writes numbers and dates. It learns from the values that can be read only one way,
// and so settles those such as 1,500 and 02/03/2024.
type notation struct {
	semicolons                 bool
	decimalPoint, decimalComma bool
	dayFirst, monthFirst       bool
	sawDate, sawNumber         bool
	lenient                    bool   // take any reading of an ambiguous value
	doubted                    string // a number such as 1.500 whose point was taken for a decimal one
	scratch                    [longestValue]byte
}

// time reads a point in time, or a length of time.
func (n *notation) time(cell []byte, unit time.Duration, length bool) (time.Duration, error) {
	d, isDate, err := n.timeOfAnyKind(cell, unit)
	switch {
	case err != nil:
		return 0, err
	case length && isDate:
		return 0, errors.New("is a date, not a length of time")
	case length:
	case isDate && n.sawNumber, !isDate && n.sawDate:
		return 0, errMixed
	default:
		n.sawDate, n.sawNumber = isDate, !isDate
	}
	return d, nil
}

func (n *notation) timeOfAnyKind(cell []byte, unit time.Duration) (d time.Duration, isDate bool, err error) {
	if whole, ok := smallInteger(cell); ok && unit <= time.Second {
		return time.Duration(whole) * unit, false, nil
	}
	if len(cell) == 0 || len(cell) > longestValue {
		return 0, false, errNotTime
	}
	if d, ok := compactDate(cell); ok && unit == time.Second {
		return d, true, nil
	}
	if parts, rest, ok := cutDate(cell); ok {
		d, err = n.date(parts, rest)
		return d, true, err
	}
	number, err := n.plain(cell)
	if err == nil {
		d, err = scale(number, unit)
		return d, false, err
	}
	if !errors.Is(err, errNotNumber) {
		return 0, false, err
	}
	if d, rest, ok := cutClock(cell); ok && len(rest) == 0 && bytes.Count(cell, []byte(":")) == 2 {
		return d, false, nil
	}
	if isDigit(cell[0]) {
		if d, err := units.ParseDuration(string(cell)); err == nil {
			return d, false, nil
		}
	}
	return 0, false, errNotTime
}

// smallInteger reads digits whose value in seconds fits a time.Duration.
func smallInteger(cell []byte) (n int64, ok bool) {
	if len(cell) == 0 || len(cell) > 10 {
		return 0, false
	}
	for _, c := range cell {
		if !isDigit(c) {
			return 0, false
		}
		n = n*10 + int64(c-'0')
	}
	return n, n < math.MaxInt64/int64(time.Second)
}

func (n *notation) float(cell []byte) (float64, error) {
	number, err := n.plain(cell)
	if err != nil {
		return 0, err
	}
	v, err := strconv.ParseFloat(string(number), 64)
	if err != nil {
		return 0, errors.New("is too large")
	}
	return v, nil
}

// plain rewrites a number with a decimal point and no grouping. The result lasts until the next call.
func (n *notation) plain(cell []byte) ([]byte, error) {
	if len(cell) == 0 || len(cell) > longestValue {
		return nil, errNotNumber
	}
	out := n.scratch[:0]
	if cell[0] == '+' {
		cell = cell[1:]
	} else if !isDigit(cell[0]) {
		for _, minus := range []string{"-", "−"} {
			if rest, ok := bytes.CutPrefix(cell, []byte(minus)); ok {
				cell, out = rest, append(out, '-')
				break
			}
		}
	}
	lead := countDigits(cell)
	out, rest := append(out, cell[:lead]...), cell[lead:]
	mayBeGrouped := lead >= 1 && lead <= 3 && cell[0] != '0'
	if mayBeGrouped {
		var err error
		if out, rest, err = n.appendGroups(out, rest); err != nil {
			return nil, err
		}
	}
	decimals, mark := 0, byte(0)
	if len(rest) > 0 && (rest[0] == '.' || rest[0] == ',') {
		mark, decimals = rest[0], countDigits(rest[1:])
		out = append(append(out, '.'), rest[1:1+decimals]...)
		rest = rest[1+decimals:]
	}
	if lead+decimals == 0 || !isExponent(rest) || (mark == ',' && decimals == 0) {
		return nil, errNotNumber
	}
	// Only a number that can be read one way shows which mark starts the decimals.
	oneGroup := decimals == 3 && len(rest) == 0 && len(out) <= len("-123.456")
	if !mayBeGrouped || !oneGroup {
		n.decimalPoint = n.decimalPoint || mark == '.'
		n.decimalComma = n.decimalComma || mark == ','
	}
	return append(out, rest...), nil
}

// appendGroups takes the groups of three digits that follow a number's first digits, unless they are its decimals.
func (n *notation) appendGroups(out, rest []byte) (digits, after []byte, err error) {
	if len(rest) < len(",000") {
		return out, rest, nil
	}
	for _, mark := range []string{".", ",", " ", "'", "’", "_", "\u00a0", "\u202f", "\u2009"} {
		if rest[0] != mark[0] {
			continue
		}
		digits, after = out, rest
		for bytes.HasPrefix(after, []byte(mark)) && countDigits(after[len(mark):]) == 3 {
			digits, after = append(digits, after[len(mark):len(mark)+3]...), after[len(mark)+3:]
		}
		switch single := len(digits) == len(out)+3; {
		case len(digits) == len(out):
			continue
		case mark != "." && mark != ",":
			return digits, after, nil
		case single && len(after) == 0:
			if grouped, err := n.groupsThousands(mark == ","); !grouped {
				if mark == "." && n.doubted == "" && !n.decimalPoint {
					n.doubted = string(out) + string(rest)
				}
				return out, rest, err
			}
			return digits, after, nil
		case len(after) > 0 && after[0] == mark[0]:
			return nil, nil, errNotNumber
		case single && after[0] != '.' && after[0] != ',':
			return out, rest, nil
		}
		n.decimalPoint, n.decimalComma = n.decimalPoint || mark == ",", n.decimalComma || mark == "."
		return digits, after, nil
	}
	return out, rest, nil
}

// groupsThousands settles a number such as 1,500 or 1.500.
func (n *notation) groupsThousands(isComma bool) (bool, error) {
	switch {
	case n.decimalPoint != n.decimalComma:
		return isComma == n.decimalPoint, nil
	case n.lenient, !n.decimalPoint && isComma == n.semicolons:
		return false, nil
	}
	return false, errMark
}

func isExponent(rest []byte) bool {
	if len(rest) == 0 {
		return true
	}
	digits := bytes.TrimPrefix(rest[1:], []byte("+"))
	if len(digits) == len(rest)-1 {
		digits = bytes.TrimPrefix(digits, []byte("-"))
	}
	return rest[0]|0x20 == 'e' && allDigits(digits) && len(digits) <= 3
}

// scale multiplies a plain number by its unit exactly, to the nearest nanosecond.
func scale(number []byte, unit time.Duration) (time.Duration, error) {
	whole, decimals, _ := bytes.Cut(number, []byte("."))
	if w, ok := smallInteger(whole); ok && unit == time.Second && countDigits(decimals) == len(decimals) {
		return time.Duration(w)*unit + nanoseconds(decimals), nil
	}
	if w, err := strconv.ParseInt(string(number), 10, 64); err == nil && w >= 0 && w < math.MaxInt64/int64(unit) {
		return time.Duration(w) * unit, nil
	}
	// Spreadsheets show long numbers as 1.29160E+09, and save them so.
	if digits, exponent, ok := bytes.Cut(decimals, []byte("E+")); ok && len(digits) <= 5 {
		if e, _ := smallInteger(exponent); e >= 9 {
			return 0, errRounded
		}
	}
	exact, ok := new(big.Rat).SetString(string(number))
	if !ok {
		return 0, errNotTime
	}
	nanos, err := strconv.ParseInt(exact.Mul(exact, big.NewRat(int64(unit), 1)).FloatString(0), 10, 64)
	if err != nil || nanos/int64(time.Second) <= math.MinInt64/int64(time.Second)+60 {
		return 0, errTooLarge
	}
	return time.Duration(nanos), nil
}

// nanoseconds reads the decimals of a second.
func nanoseconds(decimals []byte) (d time.Duration) {
	for i := range 9 {
		d *= 10
		if i < len(decimals) {
			d += time.Duration(decimals[i] - '0')
		}
	}
	if len(decimals) > 9 && decimals[9] >= '5' {
		d++
	}
	return d
}

// valueKind is what a cell looks like, before anything is known about its column.
type valueKind uint8

const (
	word valueKind = iota
	integer
	fraction // also a clock time, or a number with a unit
	date
)

type value struct {
	kind   valueKind
	number float64
}

func valueOf(cell []byte) value {
	if whole, ok := smallInteger(cell); ok {
		return value{integer, float64(whole)}
	}
	if d, ok := compactDate(cell); ok {
		return value{date, d.Seconds()}
	}
	n := notation{lenient: true}
	if v, err := n.float(cell); err == nil {
		if v != math.Trunc(v) {
			return value{fraction, v}
		}
		return value{integer, v}
	}
	switch d, isDate, err := n.timeOfAnyKind(cell, time.Second); {
	case isDate:
		return value{date, d.Seconds()}
	case err == nil:
		return value{fraction, d.Seconds()}
	}
	return value{}
}

func countValues(cells [][]byte) (n int) {
	for _, cell := range cells {
		if valueOf(cell).kind != word {
			n++
		}
	}
	return n
}
