package traces

import (
	"bufio"
	"bytes"
	"io"
	"math"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// format is one kind of trace file. To add one, write a file for it and list it in formats.
type format interface {
	// recognises reports whether the source is surely of this format.
	recognises(*source) bool
	// read gives the source's contacts to the reader.
	read(*reader, *source) error
}

type namedFormat struct {
	name string
	format
	// moves says that the format holds movement, and so needs a range.
	moves bool
}

// formats are asked in this order. The tables come last, since looking for one uses up the source.
var formats = []namedFormat{
	{"hdtn", hdtnPlan{}, false},
	{"pons", ponsPlan{}, false},
	{"ion", ionPlan{}, false},
	{"ns2", ns2Movement{}, true},
	{"bonnmotion", bonnMotion{}, true},
	{"sumo", floatingCars{}, true},
	tabular(table.Intervals, (*reader).readIntervals, false),
	tabular(table.One, (*reader).readLinkEvents, false),
	tabular(table.Sociopatterns, (*reader).readSightings, false),
	tabular(table.Haggle, (*reader).readIntervals, false),
	tabular(table.Positions, (*reader).readPositions, true),
	tabular(table.GPS, (*reader).readPositions, true),
}

// tableFormat is a format that is known by its columns.
type tableFormat struct {
	name     string
	readRows func(*reader, *table.Table) error
}

func tabular(name string, readRows func(*reader, *table.Table) error, moves bool) namedFormat {
	return namedFormat{name, tableFormat{name, readRows}, moves}
}

func (f tableFormat) recognises(s *source) bool {
	t, err := s.table()
	return err == nil && t.Format == f.name
}

func (f tableFormat) read(r *reader, s *source) error {
	t, err := s.table()
	if err != nil {
		return err
	}
	r.report.Format = t.Format // positions may turn out to be degrees
	return f.readRows(r, t)
}

// source is a text whose start can be looked at before it is read.
type source struct {
	// head is the first lines, and lines are those of them that are neither blank nor comments, trimmed.
	head  []byte
	lines [][]byte
	// text is the whole text, with the head.
	text  io.Reader
	hints table.Hints

	opened *table.Table
	err    error
}

func newSource(text io.Reader, hints table.Hints) *source {
	const headLines, headBytes = 1000, 1 << 20
	s, rest := &source{hints: hints}, bufio.NewReader(text)
	for len(s.lines) < headLines && len(s.head) < headBytes {
		line, err := rest.ReadBytes('\n')
		s.head = append(s.head, line...)
		line = withoutComment(line)
		if len(line) > 0 {
			s.lines = append(s.lines, line)
		}
		if err != nil { // the text gives it again
			break
		}
	}
	s.text = io.MultiReader(bytes.NewReader(s.head), rest)
	return s
}

// table opens the text as a table, once.
func (s *source) table() (*table.Table, error) {
	if s.opened == nil && s.err == nil {
		s.opened, s.err = table.Open(s.text, s.hints)
	}
	return s.opened, s.err
}

func (s *source) startsWith(c byte) bool { return len(s.lines) > 0 && s.lines[0][0] == c }

func withoutComment(line []byte) []byte {
	line = bytes.TrimSpace(line)
	if len(line) == 0 || line[0] == '#' || line[0] == '%' || bytes.HasPrefix(line, []byte("//")) {
		return nil
	}
	if i := bytes.IndexByte(line, '#'); i > 0 && bytes.ContainsAny(line[i-1:i], " \t;") {
		line = bytes.TrimRight(line[:i], " \t;")
	}
	return line
}

// eachLine reads a text that is no table. It calls read for each line that is neither blank nor a comment.
func (r *reader) eachLine(s *source, read func(line []byte) error) error {
	lines := bufio.NewScanner(s.text)
	lines.Buffer(nil, math.MaxInt) // textfile limits a line's length
	for number := 1; lines.Scan(); number++ {
		if line := withoutComment(lines.Bytes()); len(line) > 0 {
			if err := r.row(number, func() error { return read(line) }); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}

// command is a line cut at its spaces.
type command [][]byte

// is reports whether the command starts with the words, in any letter case.
func (c command) is(words ...string) bool {
	for i, word := range words {
		if i >= len(c) || !bytes.EqualFold(c[i], []byte(word)) {
			return false
		}
	}
	return true
}
