package table

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"
)

const (
	sampleLines   = 1000
	sampleBytes   = 1 << 20
	keptComments  = 20
	longestHeader = 1 << 12
)

type line struct {
	number int
	text   []byte
}

// lineReader gives the lines that are neither blank nor comments. It holds back the first ones for detection.
type lineReader struct {
	scanner  *bufio.Scanner
	held     []line
	comments []line // the last ones above the first line, since a header may be among them
	scanned  int
	current  int
	err      error
}

func (r *lineReader) sample(text io.Reader) error {
	r.scanner = bufio.NewScanner(text)
	r.scanner.Buffer(make([]byte, 32<<10), math.MaxInt) // textfile limits a line's length
	for size := 0; len(r.held) < sampleLines && size < sampleBytes && r.scanner.Scan(); {
		r.scanned++
		switch text, comment := classify(r.scanner.Bytes()); {
		case text == nil:
		case !comment:
			r.held = append(r.held, line{r.scanned, bytes.Clone(text)})
			size += len(text)
		case len(r.held) == 0 && len(text) < longestHeader:
			words := bytes.Clone(bytes.TrimLeft(text, "#%/ "))
			r.comments = append(r.comments[max(0, len(r.comments)+1-keptComments):], line{r.scanned, words})
		}
	}
	if err := r.scanner.Err(); err != nil {
		return err
	}
	if len(r.held) == 0 {
		return ErrEmpty
	}
	return nil
}

func (r *lineReader) next() ([]byte, bool) {
	if len(r.held) > 0 {
		l := r.held[0]
		r.held, r.current = r.held[1:], l.number
		return l.text, true
	}
	for r.scanner.Scan() {
		r.scanned++
		if text, comment := classify(r.scanner.Bytes()); text != nil && !comment {
			r.current = r.scanned
			return text, true
		}
	}
	r.err = r.scanner.Err()
	return nil, false
}

var noBreakSpace = []byte("\u00a0")

// classify returns nil for a line with no content, such as ",,," or a rule of dashes.
func classify(text []byte) (content []byte, comment bool) {
	if len(text) == 0 {
		return nil, false
	}
	if bytes.IndexByte(text, noBreakSpace[0]) >= 0 && !bytes.ContainsAny(text, " \t,;|\"") { // as pasted from a web page
		text = bytes.ReplaceAll(text, noBreakSpace, []byte(" "))
	}
	if isDigit(text[0]) {
		return text, false
	}
	rest := trim(text)
	if startsWithErrorCell(bytes.TrimPrefix(rest, []byte(`"`))) {
		return text, false
	}
	for _, mark := range []string{"#", "%", "//"} {
		if len(rest) >= len(mark) && string(rest[:len(mark)]) == mark {
			return rest, true
		}
	}
	if bytes.HasPrefix(rest, []byte(`"#`)) { // a spreadsheet quotes a comment that holds a comma
		if cell, n, err := spaces.quoted(bytes.TrimRight(rest, ",;\t")); err == nil && n == len(bytes.TrimRight(rest, ",;\t")) {
			return cell, true
		}
	}
	if len(bytes.TrimLeft(rest, " \t,;|\"-=+:`")) == 0 {
		return nil, false
	}
	return text, false
}

// startsWithErrorCell knows a spreadsheet's error values, which would pass for comments.
func startsWithErrorCell(text []byte) bool {
	return len(text) > 0 && text[0] == '#' && slices.ContainsFunc([]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"},
		func(value string) bool { return bytes.HasPrefix(text, []byte(value)) })
}

// trim removes spaces, also those that cannot be seen.
func trim(cell []byte) []byte {
	if n := len(cell); n == 0 || (isInk(cell[0]) && isInk(cell[n-1])) {
		return cell
	}
	return bytes.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

func isInk(c byte) bool   { return c > ' ' && c < utf8.RuneSelf }
func isDigit(c byte) bool { return c-'0' <= 9 }
func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func allDigits(b []byte) bool { return len(b) > 0 && countDigits(b) == len(b) }

// countDigits counts the leading digits.
func countDigits(b []byte) int {
	n := 0
	for n < len(b) && isDigit(b[n]) {
		n++
	}
	return n
}
