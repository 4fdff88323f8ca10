package traces

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// ponsPlan is a contact plan of the simulator PONS: its commands, which look like ION's, or its CSV or JSON.
type ponsPlan struct{}

// What PONS calls its columns and keys.
var (
	ponsFrom  = []string{"src", "source", "node1", "n1"}
	ponsTo    = []string{"dst", "destination", "node2", "n2"}
	ponsStart = []string{"start", "start_time", "start_ts", "start_timestamp", "begin", "begin_time", "begin_ts", "begin_timestamp", "contact_start", "contact_start(s)"}
	ponsEnd   = []string{"end", "end_time", "end_ts", "end_timestamp", "contact_end", "contact_end(s)"}
	ponsRate  = []string{"bw", "bandwidth", "data_rate(bps)"}
	ponsDelay = []string{"delay", "latency", "delay(s)", "latency(s)"}
)

func (ponsPlan) recognises(s *source) bool {
	if s.startsWith('[') {
		return slices.ContainsFunc(ponsTo, func(key string) bool { return bytes.Contains(s.head, []byte(`"`+key+`"`)) })
	}
	return hasPonsCommands(s) || (s.hints.Columns == "" && hasPonsHeader(s))
}

func hasPonsCommands(s *source) bool {
	return slices.ContainsFunc(s.lines, func(line []byte) bool {
		c := addition(line)
		switch {
		case c.is("a", "fixed"):
			return len(c) >= 5
		case c.is("a", "contact"): // ION's has fewer words, and no unit in its rate
			return len(c) > 8 || (len(c) > 6 && bytes.HasSuffix(c[6], []byte("bit")))
		}
		return bytes.HasPrefix(line, []byte("s loop "))
	})
}

// hasPonsHeader tells a plan from other intervals by a bandwidth with a delay, or by a contact with no end.
func hasPonsHeader(s *source) bool {
	cells := func(line []byte) []string {
		return strings.FieldsFunc(strings.ToLower(string(line)), func(r rune) bool { return strings.ContainsRune(",;\t\" ", r) })
	}
	var header []string
	find := func(names []string) int {
		return slices.IndexFunc(header, func(heading string) bool { return slices.Contains(names, heading) })
	}
	for _, line := range s.lines[:min(len(s.lines), 5)] { // a title may come first
		header = cells(line)
		if min(find(ponsFrom), find(ponsTo)) >= 0 {
			break
		}
	}
	end := find(ponsEnd)
	if min(find(ponsFrom), find(ponsTo), find(ponsStart), end) < 0 {
		return false
	}
	return min(find(ponsRate), find(ponsDelay)) >= 0 || slices.ContainsFunc(s.lines, func(line []byte) bool {
		row, start := cells(line), find(ponsStart)
		return max(start, end) < len(row) && row[start] == "0" && row[end] == "-1"
	})
}

func (ponsPlan) read(r *reader, s *source) error {
	p := ponsReader{r.newPlan("a contact start end from to bandwidth loss delay jitter")}
	var err error
	entries := "lines"
	switch {
	case s.startsWith('['):
		r.report.Layout, entries = "JSON with src, dst, start, end, bw", "contacts"
		err = r.eachObject(s, "", p.addObject)
	case slices.ContainsFunc(s.lines, func(line []byte) bool { return addition(line) != nil }):
		err = r.eachLine(s, func(line []byte) error { return p.obey(bytes.Fields(line)) })
		r.report.noticeCount(r.report.SkippedLines, "commands that are not about contacts were skipped")
	default:
		err = p.readTable(s)
	}
	if err != nil {
		return err
	}
	return p.finish(entries)
}

type ponsReader struct{ *plan }

// addContact takes "start end from to bandwidth loss delay jitter", of which the last four may be missing.
func (p ponsReader) addContact(words [][]byte, bothWays bool) (err error) {
	words = slices.Concat(words, make([][]byte, 4))
	c := planned{bothWays: bothWays}
	if c.Start, err = seconds(words[0]); err != nil {
		return err
	}
	if c.End, err = seconds(words[1]); err != nil {
		return err
	}
	if c.rate, err = rateOrUnlimited(words[4], 1); err != nil {
		return err
	}
	c.endless = c.End < 0
	p.note(linkLoss, words[5])
	p.note(linkDelay, words[6])
	p.note(linkJitter, words[7])
	return p.add(words[2], words[3], c)
}

// fixedTimes are the start and end of a link that is always there.
var fixedTimes = [][]byte{[]byte("0"), []byte("-1")}

func (p ponsReader) obey(c command) error {
	bothWays := string(c[len(c)-1]) == "="
	if bothWays {
		c = c[:len(c)-1]
	}
	switch {
	case c.is("a", "contact") && len(c) >= 6:
		return p.addContact(c[2:], bothWays)
	case c.is("a", "fixed") && len(c) >= 4:
		return p.addContact(slices.Concat(fixedTimes, c[2:]), bothWays)
	case c.is("a", "contact"), c.is("a", "fixed"):
		return errors.New(`a contact is written "a contact start end from to bandwidth loss delay jitter", or "a fixed" with no times`)
	case c.is("s", "loop", "0"), c.is("s", "loop", "false"):
	case c.is("s", "loop"):
		p.unmodelled[looping]++
	case c.is("a", "range"):
		p.unmodelled[lightTime]++
	default:
		p.report.SkippedLines++
	}
	return nil
}

func (p ponsReader) addObject(o object) error {
	if string(o.get("fixed")) == "true" {
		o[ponsStart[0]], o[ponsEnd[0]] = fixedTimes[0], fixedTimes[1]
	}
	words, err := o.need(ponsStart, ponsEnd, ponsFrom, ponsTo)
	if err != nil {
		return err
	}
	return p.addContact(append(words, o.get(ponsRate...), o.get("loss"), o.get(ponsDelay...), o.get("jitter")), string(o.get("symmetric")) == "true")
}

func (p ponsReader) readTable(s *source) error {
	s.hints.Format = table.Intervals
	t, err := s.table()
	if err != nil {
		return err
	}
	p.noticeLinkColumns(t)
	return p.eachRow(t, 1, func() (err error) {
		var c planned
		if c.Start, c.End, err = interval(t); err != nil {
			return err
		}
		rate, given, err := t.Rate()
		if err != nil {
			return err
		}
		c.rate, c.endless = rate, c.End < 0 && c.Start >= 0
		if given && rate == 0 {
			c.rate = units.UnlimitedRate
		}
		return p.add(t.Cell(table.A), t.Cell(table.B), c)
	})
}
