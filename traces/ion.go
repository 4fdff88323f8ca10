package traces

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// readContactPlan reads the "a contact start end from to rate" commands of an ionadmin file.
func (r *reader) readContactPlan(t *table.Table) error {
	var clock planClock
	edits := 0
	err := r.eachRow(t, 1, func() error {
		words := t.Cells()
		is := func(i int, word string) bool { return i < len(words) && bytes.EqualFold(words[i], []byte(word)) }
		switch {
		case is(0, "@") && len(words) > 1:
			return clock.setReference(words[1])
		case is(0, "a") && is(1, "contact"):
			return r.addPlanned(words[2:], &clock)
		case (is(0, "d") || is(0, "c")) && is(1, "contact"):
			edits++
		}
		r.report.SkippedLines++
		return nil
	})
	r.report.noticef("a contact plan's directions are not modelled: each contact works both ways")
	r.report.noticeCount(r.report.SkippedLines, `commands other than "a contact" were skipped`)
	r.report.noticeCount(edits, "commands that change or delete a contact were not applied")
	return err
}

func (r *reader) addPlanned(words [][]byte, clock *planClock) (err error) {
	if len(words) < 4 {
		return errors.New(`a contact is written "a contact +start +end from to rate"`)
	}
	var c Contact
	if c.Start, err = clock.read(words[0]); err != nil {
		return err
	}
	if c.End, err = clock.read(words[1]); err != nil {
		return err
	}
	if c.End < c.Start {
		return fmt.Errorf("the end %s lies before the start %s", words[1], words[0])
	}
	if c.A, err = r.records.node(words[2]); err != nil {
		return err
	}
	if c.B, err = r.records.node(words[3]); err != nil {
		return err
	}
	if len(words) == 4 {
		return r.records.add(c)
	}
	rate, err := table.ParseRate(words[4], 8) // ION counts bytes
	if err != nil {
		return err
	} else if rate == 0 {
		r.report.ZeroRate++
		return nil
	}
	return r.records.addRated(c, rate)
}

// planClock reads a plan's times: dates, or seconds after the reference time that "@" sets.
type planClock struct {
	reference    time.Duration
	referenceSet bool // to a date
	sawDate      bool
	sawFloating  bool // a relative time with no date to count from
}

func (p *planClock) setReference(word []byte) error {
	at, isDate, err := table.ParseTime(word)
	p.reference, p.referenceSet = at, isDate
	return err
}

func (p *planClock) read(word []byte) (time.Duration, error) {
	at, isDate, err := table.ParseTime(word)
	if err != nil {
		return 0, err
	}
	if !isDate {
		if at.Abs() > maxLength || p.reference+at < p.reference != (at < 0) {
			return 0, fmt.Errorf("the time %s is too far from the reference time", word)
		}
		at += p.reference
	}
	p.sawDate, p.sawFloating = p.sawDate || isDate || p.referenceSet, p.sawFloating || (!isDate && !p.referenceSet)
	if p.sawDate && p.sawFloating {
		return 0, errors.New(`the plan mixes dates and relative times; start it with a reference time, as in "@ 2024/03/01-09:00:00"`)
	}
	return at, nil
}
