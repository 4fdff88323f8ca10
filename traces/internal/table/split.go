package table

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"sync"
)

type separator byte

const (
	tab       separator = '\t'
	semicolon separator = ';'
	bar       separator = '|'
	comma     separator = ','
	spaces    separator = ' ' // any run of spaces and tabs
)

const maxColumns = 10_000

var (
	errOpenQuote      = errors.New("a quote is not closed, in this line or the next 100")
	errAfterQuote     = errors.New("there is text after a closing quote")
	errTooManyColumns = fmt.Errorf("the row has more than %d columns, which is the limit", maxColumns)
)

func (s separator) String() string {
	return map[separator]string{tab: "tabs", semicolon: "semicolons", bar: "bars", comma: "commas", spaces: "spaces"}[s]
}

// split appends a line's cells, trimmed and unquoted.
func (s separator) split(cells [][]byte, text []byte) ([][]byte, error) {
	for i := 0; len(cells) <= maxColumns; i++ {
		for i < len(text) && (text[i] == ' ' || (text[i] == '\t' && s != tab)) {
			i++
		}
		if i == len(text) {
			return cells, nil
		}
		start := i
		if !isDigit(text[i]) {
			remark := text[i] == '#' && (len(cells) > 2 || markStandsAlone(text[i:]))
			if remark && s == spaces {
				return cells, nil
			}
			cell, n, err := s.quoted(text[i:])
			if err != nil {
				return cells, err
			}
			if n > 0 {
				cells, i = append(cells, cell), i+n
				if i == len(text) {
					return cells, nil
				}
				continue
			}
		}
		if s == spaces {
			i += pointLength(text[i:])
			for i < len(text) && (text[i] > ' ' || !isBlank(text[i])) {
				i++
			}
			if i-start >= len("1.1.2000") {
				i += clockAfterDate(text[start:i], text[i:])
			}
		} else {
			for i < len(text) && text[i] != byte(s) {
				i++
			}
		}
		cell := Trim(text[start:i])
		if i == len(text) {
			if s != spaces {
				cell = withoutRemark(cell)
			}
			return append(cells, cell), nil
		}
		if len(cell) > 0 || s != spaces {
			cells = append(cells, cell)
		}
	}
	return cells, errTooManyColumns
}

// withoutRemark cuts a comment from the end of a row.
func withoutRemark(cell []byte) []byte {
	i := bytes.IndexByte(cell, '#')
	if i <= 0 || !isBlank(cell[i-1]) {
		return cell
	}
	if isDigit(cell[0]) || markStandsAlone(cell[i:]) { // "bus #12" is a name
		return Trim(cell[:i])
	}
	return cell
}

// markStandsAlone reports whether no word is joined to the mark that starts the text.
func markStandsAlone(text []byte) bool { return len(text) == 1 || isBlank(text[1]) }

// quoted reads a quoted cell, and returns the offset of the separator after it, or 0 if the cell is not quoted.
func (s separator) quoted(text []byte) (cell []byte, n int, err error) {
	open := 0
	if len(text) > 1 && text[0] == '=' && text[1] == '"' { // how spreadsheets keep leading zeros
		open = 1
	}
	mark := text[open]
	if mark != '"' && mark != '\'' {
		return nil, 0, nil
	}
	refuse := func(err error) ([]byte, int, error) {
		if mark == '\'' { // an apostrophe, as in 't Hooft
			err = nil
		}
		return nil, 0, err
	}
	doubled := false
	for n = open + 1; ; n += 2 {
		i := bytes.IndexByte(text[n:], mark)
		if i < 0 {
			return refuse(errOpenQuote)
		}
		n += i
		if n+1 == len(text) || text[n+1] != mark {
			break
		}
		doubled = true
	}
	cell = Trim(text[open+1 : n])
	if doubled {
		cell = bytes.ReplaceAll(cell, []byte{mark, mark}, []byte{mark})
	}
	for n++; n < len(text); n++ {
		switch c := text[n]; {
		case c == byte(s), s == spaces && c == '\t':
			return cell, n, nil
		case !isBlank(c):
			return refuse(errAfterQuote)
		}
	}
	return cell, n, nil
}

// clockAfterDate returns how much of rest belongs to word, if that is a date with a time of day after a space.
func clockAfterDate(word, rest []byte) int {
	if countDigits(word) > len("2000") {
		return 0
	}
	if _, after, ok := cutDate(word); !ok || len(after) > 0 {
		return 0
	}
	_, after, ok := cutTimeOfDay(bytes.TrimLeft(rest, " "))
	if !ok || (len(after) > 0 && !isBlank(after[0])) {
		return 0
	}
	return len(rest) - len(after)
}

// chooseSeparator takes the one that finds the most numbers and dates, in rows of three or more cells.
func chooseSeparator(lines []line) separator {
	lines = lines[:min(len(lines), 100)]
	if tabsSeparate(lines) {
		return tab
	}
	best, most := spaces, 0
	var cells [][]byte
	for _, s := range []separator{semicolon, bar, comma, spaces} {
		found := 0
		for _, l := range lines {
			cells, _ = s.split(cells[:0], l.text)
			if len(cells) >= 3 {
				found += 1 + 2*min(countValues(cells[:min(len(cells), 8)]), 4)
				if s != spaces && !holdsSeparators(cells) {
					found += 8 // names such as "bus 12 a" are full of numbers when cut at spaces
				}
			}
		}
		if found > most {
			best, most = s, found
		}
	}
	return best
}

// holdsSeparators reports whether one of the first cells looks like several.
func holdsSeparators(cells [][]byte) bool {
	for _, cell := range cells[:3] {
		if bytes.ContainsAny(cell, ";\t|") || severalNumbers(cell) {
			return true
		}
	}
	return false
}

var spacedThousands = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d{1,3}( \d{3})+([.,]\d+)?$`) })

// severalNumbers reports whether a cell is words that end in two numbers, or are a link event.
func severalNumbers(cell []byte) bool {
	if bytes.IndexByte(cell, ' ') < 0 || valueOf(cell).kind == date || spacedThousands().Match(cell) {
		return false
	}
	words := bytes.Fields(cell)
	n := len(words)
	return n > 1 && (countValues(words[n-2:]) == 2 || bytes.EqualFold(words[1], []byte("CONN")))
}

// tabsSeparate tells tabs between cells, which may be empty or hold spaces, from tabs that only line up columns.
func tabsSeparate(lines []line) bool {
	tabbed, withValues := 0, 0
	widths, filled := map[int]bool{}, map[int]bool{}
	for _, l := range lines {
		if words, _ := spaces.split(nil, l.text); countValues(words) == 0 {
			continue
		}
		withValues++
		cells, _ := tab.split(nil, l.text)
		n := 0
		for _, cell := range cells {
			if len(cell) > 0 {
				n++
			}
		}
		if n < 3 {
			continue
		}
		for _, cell := range cells[:min(len(cells), 4)] {
			onlyLooksGrouped := n == 3 && len(cells[0]) < 4 && spacedThousands().Match(cell)
			endsInSeparator := bytes.HasSuffix(cell, []byte(",")) || bytes.HasSuffix(cell, []byte(";"))
			if severalNumbers(cell) || onlyLooksGrouped || endsInSeparator {
				return false
			}
		}
		tabbed++
		widths[len(cells)], filled[n] = true, true
	}
	return 2*tabbed >= max(withValues, 1) && len(widths) <= len(filled)
}
