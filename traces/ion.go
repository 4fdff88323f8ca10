package traces

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// ionPlan is a file of commands for ION's ionadmin, as ionrc(5) describes them.
type ionPlan struct{}

func (ionPlan) recognises(s *source) bool {
	return slices.ContainsFunc(s.lines, func(line []byte) bool {
		c := addition(line)
		adds := c.is("a", "contact") || c.is("a", "range")
		if !adds || len(c) < 3 {
			return false
		}
		relative, dated := c[2][0] == '+', bytes.Count(c[2], []byte("/")) == 2
		return relative || dated || len(c) >= 7
	})
}

// addition returns a line's words if it is a command that adds something.
func addition(line []byte) command {
	if len(line) < 2 || line[0]|0x20 != 'a' || line[1] > ' ' {
		return nil
	}
	return bytes.Fields(line)
}

func (ionPlan) read(r *reader, s *source) error {
	a := ionAdmin{plan: r.newPlan("a contact start end from to rate"), byPair: map[[2]string]map[time.Duration][]int{}}
	if err := r.eachLine(s, func(line []byte) error { return a.obey(bytes.Fields(line)) }); err != nil {
		return err
	}
	r.report.noticeCount(a.registrations, "registration contacts were skipped")
	r.report.noticeCount(a.hypothetical, "hypothetical contacts were skipped")
	r.report.noticeCount(a.others, "commands that are not about contacts were skipped")
	r.report.noticeCount(a.afterQuit, `commands after "q" were skipped`)
	r.report.noticeCount(a.edited, "contacts were changed or deleted by a later command")
	r.report.noticeCount(a.vainEdits, "commands that change or delete a contact found none")
	r.report.SkippedLines = a.registrations + a.hypothetical + a.others + a.afterQuit + a.vainEdits + a.unmodelled[lightTime]
	if len(a.contacts) == 0 && a.registrations+a.hypothetical > 0 {
		return errors.New("the plan has only registration and hypothetical contacts, and none that is scheduled")
	}
	return a.finish("lines")
}

// ionAdmin follows the commands in turn.
type ionAdmin struct {
	*plan
	clock planClock
	quit  bool
	// byPair finds the first indexed contacts by their nodes and start. Only edits need it.
	byPair  map[[2]string]map[time.Duration][]int
	indexed int

	registrations, hypothetical, others, afterQuit, edited, vainEdits int
}

// bytePerSecond is the unit of ION's rates.
const bytePerSecond = 8

func (a *ionAdmin) obey(c command) error {
	switch {
	case a.quit:
		a.afterQuit++
	case c.is("@") && len(c) > 1:
		return a.clock.setReference(c[1])
	case c.is("a", "contact"):
		return a.addContact(c[2:])
	case c.is("c", "contact"), c.is("d", "contact"):
		return a.edit(c[2:], c.is("d"))
	case c.is("a", "range"):
		a.unmodelled[lightTime]++
	case c.is("a", "fixed"):
		return errors.New(`"a fixed" is a command of PONS, not of ION; set format to pons`)
	default:
		a.quit = c.is("q")
		a.others++
	}
	return nil
}

func (a *ionAdmin) addContact(words command) (err error) {
	switch {
	case len(words) < 4 || len(words) > 6:
		return errors.New(`a contact is written "a contact +start +end from to rate [confidence]"`)
	case words.is("-1"):
		a.registrations++
		return nil
	case words[1:].is("0"):
		a.hypothetical++
		return nil
	case words.is("0"):
		a.report.noticef(`a start of 0 with a real end was read as +0, though ionadmin takes such a contact for a hypothetical one`)
	}
	c := planned{endless: words[1:].is("-1")}
	if c.Start, err = a.time(words[0]); err != nil {
		return err
	}
	if !c.endless {
		if c.End, err = a.time(words[1]); err != nil {
			return err
		}
	}
	if err := a.setRate(&c, words[4:]); err != nil {
		return err
	}
	return a.add(words[2], words[3], c)
}

func (a *ionAdmin) time(word []byte) (time.Duration, error) {
	at, err := a.clock.read(word)
	if len(word) > len("+00") && bytes.HasPrefix(word, []byte("+0")) && isDigit(word[2]) && at != a.clock.reference {
		a.report.noticef("times with leading zeros were read as decimal, though ionadmin takes them for octal")
	}
	return at, err
}

// setRate reads "rate [confidence]". A contact that can carry nothing is deleted.
func (a *ionAdmin) setRate(c *planned, words command) (err error) {
	if len(words) == 0 {
		return nil
	}
	if c.rate, err = table.ParseRate(words[0], bytePerSecond); err != nil {
		return err
	}
	if len(words) > 1 {
		switch chance, err := table.ParseNumber(words[1]); {
		case err != nil || chance < 0 || chance > 1:
			return fmt.Errorf("the confidence %.40q must lie between 0 and 1; if it is a loss, set format to pons", words[1])
		case chance == 0:
			a.hypothetical++
			c.deleted = true
			return nil
		case chance < 1:
			a.unmodelled[confidence]++
		}
	}
	c.deleted = c.rate == 0
	if c.deleted {
		a.report.ZeroRate++
	}
	return nil
}

// edit follows "start from to" for a deletion, in which * is every start, or else "start from to rate [confidence]".
func (a *ionAdmin) edit(words command, deletes bool) error {
	if len(words) < 3 || (!deletes && len(words) < 4) {
		return errors.New(`an edit is written "d contact +start from to" or "c contact +start from to rate"`)
	}
	for ; a.indexed < len(a.contacts); a.indexed++ {
		c := a.contacts[a.indexed]
		pair := [2]string{a.records.names[c.A], a.records.names[c.B]}
		if a.byPair[pair] == nil {
			a.byPair[pair] = map[time.Duration][]int{}
		}
		a.byPair[pair][c.Start] = append(a.byPair[pair][c.Start], a.indexed)
	}
	pair := [2]string{string(words[1]), string(words[2])}
	var found []int
	switch {
	case words.is("-1"), words.is("0"): // contacts that were skipped
	case words.is("*") && deletes:
		for _, indexes := range a.byPair[pair] {
			found = append(found, indexes...)
		}
		delete(a.byPair, pair)
	default:
		start, err := a.time(words[0])
		if err != nil {
			return err
		}
		found = a.byPair[pair][start]
		if deletes {
			delete(a.byPair[pair], start)
		} else {
			found = found[:min(len(found), 1)] // ION keeps only the first of two that start together
		}
	}
	a.edited += len(found)
	if len(found) == 0 {
		a.vainEdits++
	}
	for _, i := range found {
		if deletes {
			a.contacts[i].deleted = true
		} else if err := a.setRate(&a.contacts[i], words[3:]); err != nil {
			return err
		}
	}
	return nil
}

// planClock reads a plan's times: dates, or seconds after the reference time that "@" sets.
type planClock struct {
	reference   time.Duration
	dated       bool // the reference counts from a date
	sawDate     bool
	sawFloating bool // a relative time with no date to count from
}

// setReference takes a date, an offset from the present reference, or 0 for the time at which ionadmin runs.
func (p *planClock) setReference(word []byte) error {
	if string(word) == "0" {
		p.reference, p.dated = 0, false
		return nil
	}
	at, dated, err := p.resolve(word)
	if err == nil {
		p.reference, p.dated = at, dated
	}
	return err
}

func (p *planClock) resolve(word []byte) (at time.Duration, dated bool, err error) {
	at, dated, err = table.ParseTime(word)
	if err != nil || dated {
		return at, dated, err
	}
	if at.Abs() > maxLength || p.reference+at < p.reference != (at < 0) {
		return 0, false, fmt.Errorf("the time %s is too far from the reference time", word)
	}
	return p.reference + at, p.dated, nil
}

func (p *planClock) read(word []byte) (time.Duration, error) {
	at, dated, err := p.resolve(word)
	if err != nil {
		return 0, err
	}
	p.sawDate, p.sawFloating = p.sawDate || dated, p.sawFloating || !dated
	if p.sawDate && p.sawFloating {
		return 0, fatal{errors.New(`the plan mixes dates and relative times; start it with a reference time, as in "@ 2024/03/01-09:00:00"`)}
	}
	return at, nil
}
