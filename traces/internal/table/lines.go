package table

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	sampleLines   = 1000
	sampleBytes   = 1 << 20
	linesPerRow   = 100
	keptComments  = 20
	longestHeader = 1 << 12
)

type line struct {
	number int
	text   []byte
	// marked says that the line starts as a comment does.
	marked bool
}

// lineReader gives the lines that are not blank. It holds back the first ones for detection.
type lineReader struct {
	scanner  *bufio.Scanner
	held     []line
	remarks  []line // the comments among the held lines
	comments []line // the last ones above the first line, unmarked, since a header may be among them
	ahead    []line // read in search of a closing quote, and given back
	rewrite  func([]byte) []byte
	scanned  int
	current  int
	joined   int // rows that span several lines
	err      error
}

func (r *lineReader) sample(text io.Reader, skip int) error {
	r.scanner = bufio.NewScanner(text)
	r.scanner.Buffer(make([]byte, 32<<10), math.MaxInt) // textfile limits a line's length
	for r.scanned < skip && r.scanner.Scan() {
		r.scanned++
	}
	for size := 0; len(r.held) < sampleLines && size < sampleBytes; {
		l, ok := r.scan()
		if !ok {
			break
		}
		l.text = bytes.Clone(l.text)
		switch {
		case !l.marked:
			r.held, size = append(r.held, l), size+len(l.text)
		case len(r.held) > 0:
			r.remarks, size = append(r.remarks, l), size+len(l.text)
		case len(l.text) < longestHeader:
			r.comments = append(r.comments[max(0, len(r.comments)+1-keptComments):], line{number: l.number, text: unmarked(l.text)})
		}
	}
	if r.err != nil {
		return r.err
	}
	if len(r.held) == 0 {
		return ErrEmpty
	}
	if len(r.held) == 1 && !bytes.ContainsAny(r.held[0].text, "0123456789") { // every name under the header may start with a mark
		for len(r.remarks) > 0 && markIsPartOfName(r.remarks[0].text) {
			r.held, r.remarks = append(r.held, r.remarks[0]), r.remarks[1:]
		}
	}
	r.rewrite = chooseRewriting(r.held)
	if r.rewrite != nil {
		for _, lines := range [][]line{r.held, r.remarks} {
			for i := range lines {
				lines[i].text = r.rewrite(lines[i].text)
			}
		}
	}
	return nil
}

func unmarked(comment []byte) []byte { return bytes.TrimLeft(comment, "#%/ ") }

// markIsPartOfName tells "#1" from "# 1".
func markIsPartOfName(comment []byte) bool {
	return len(comment) > 1 && comment[0] != '/' && !isBlank(comment[1]) && comment[1] != comment[0]
}

func (r *lineReader) next() (l line, ok bool) {
	switch {
	case len(r.remarks) > 0 && (len(r.held) == 0 || r.remarks[0].number < r.held[0].number):
		l, r.remarks = r.remarks[0], r.remarks[1:]
	case len(r.held) > 0:
		l, r.held = r.held[0], r.held[1:]
	default:
		l, ok = r.scan()
		if !ok {
			return l, false
		} else if r.rewrite != nil {
			l.text = r.rewrite(l.text)
		}
	}
	r.current = l.number
	return l, true
}

// scan returns the next line that has content, which lasts until the next call.
func (r *lineReader) scan() (l line, ok bool) {
	for l.text == nil {
		if len(r.ahead) > 0 {
			l, r.ahead = r.ahead[0], r.ahead[1:]
		} else {
			l, ok = r.raw()
			if !ok {
				return l, false
			}
		}
		l.text, l.marked = classify(l.text)
	}
	if !l.marked && bytes.IndexByte(l.text, '"') >= 0 {
		if open, _ := endsInQuotes(l.text, false); open {
			l.text = r.closeQuote(bytes.Clone(l.text))
		}
	}
	return l, true
}

func (r *lineReader) raw() (line, bool) {
	if !r.scanner.Scan() {
		r.err = r.scanner.Err()
		return line{}, false
	}
	r.scanned++
	return line{number: r.scanned, text: r.scanner.Bytes()}, true
}

// closeQuote adds the lines that a quoted cell runs over, with a space for each break.
// If the quote is never closed it adds none, and the row is then refused.
func (r *lineReader) closeQuote(text []byte) []byte {
	for n, size := 0, 0; n < linesPerRow && size < sampleBytes; n++ {
		if n == len(r.ahead) {
			l, ok := r.raw()
			if !ok {
				break
			}
			r.ahead = append(r.ahead, line{number: l.number, text: bytes.Clone(l.text)})
		}
		size += len(r.ahead[n].text)
		if open, ok := endsInQuotes(r.ahead[n].text, true); !ok {
			break
		} else if !open {
			for _, l := range r.ahead[:n+1] {
				text = append(append(text, ' '), l.text...)
			}
			r.ahead = r.ahead[n+1:]
			r.joined++
			break
		}
	}
	return text
}

// endsInQuotes follows a line's quoted cells, whatever separates them. It is not ok if text follows a closing quote.
func endsInQuotes(text []byte, open bool) (_, ok bool) {
	separates := func(i int) bool { return i < 0 || i == len(text) || strings.IndexByte(" \t,;|", text[i]) >= 0 }
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] != '"':
		case !open:
			open = separates(i - 1)
		case i+1 < len(text) && text[i+1] == '"':
			i++
		case !separates(i + 1):
			return false, false
		default:
			open = false
		}
	}
	return open, true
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
	rest := Trim(text)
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

// Trim removes spaces, also those that cannot be seen.
func Trim(cell []byte) []byte {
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
