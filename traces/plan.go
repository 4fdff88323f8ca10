package traces

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

const maxPlanned = 10_000_000

// plan gathers the one-way contacts of a contact plan, and counts what it says that a trace cannot.
type plan struct {
	*reader
	contacts []planned
	// unmodelled counts the entries that give each of the things below.
	unmodelled map[string]int
}

const (
	lightTime  = "light time is not modelled, beyond the scenario's link.latency"
	linkDelay  = "each contact's own delay is not modelled, beyond the scenario's link.latency"
	linkLoss   = "each contact's own loss is not modelled, beyond the scenario's faults"
	linkJitter = "jitter is not modelled"
	confidence = "a confidence below 1 is not modelled, so those contacts all take place"
	looping    = "looping is not modelled, so the plan runs once"
)

type planned struct {
	Contact
	// rate is 0 if the plan gives none.
	rate units.Rate
	// endless says that the contact lasts as long as the plan.
	endless, bothWays, deleted bool
}

func (r *reader) newPlan(layout string) *plan {
	r.report.Layout = layout
	return &plan{reader: r, unmodelled: map[string]int{}}
}

func (p *plan) add(from, to []byte, c planned) (err error) {
	if n := len(p.contacts); n == maxPlanned || (n == lookAheadAt && p.holdsMore("\na contact", maxPlanned)) {
		return limitf("more than %d contacts in a plan", maxPlanned)
	}
	if c.End < c.Start && !c.endless {
		return fmt.Errorf("the end %s lies before the start %s", units.FormatSeconds(c.End), units.FormatSeconds(c.Start))
	}
	if c.A, err = p.records.node(from); err != nil {
		return err
	}
	c.B, err = p.records.node(to)
	if err == nil {
		p.contacts = append(p.contacts, c)
	}
	return err
}

// note counts a value that is not modelled, unless it is missing or 0.
func (p *plan) note(what string, value []byte) {
	if v, err := table.ParseNumber(value); len(value) > 0 && (err != nil || v != 0) {
		p.unmodelled[what]++
	}
}

// rateOrUnlimited reads a rate of HDTN or PONS, where 0 means no limit.
func rateOrUnlimited(cell []byte, unit units.Rate) (units.Rate, error) {
	if len(cell) == 0 {
		return 0, nil
	}
	rate, err := table.ParseRate(cell, unit)
	if rate == 0 {
		rate = units.UnlimitedRate
	}
	return rate, err
}

// finish turns the contacts into records. Its notices call the plan's parts entries, such as "lines".
func (p *plan) finish(entries string) error {
	p.contacts = slices.DeleteFunc(p.contacts, func(c planned) bool { return c.deleted })
	end, listed := endsWithContacts, map[Contact]bool{}
	for _, c := range p.contacts {
		listed[c.Contact] = true
		if !c.endless {
			end = max(end, c.End)
		}
	}
	oneWay, endless, empty := 0, 0, 0
	for _, c := range p.contacts {
		if c.Start == c.End && !c.endless && p.options.MinDuration == 0 { // as a record, it would pass for a scanner's sighting
			empty++
			continue
		}
		if !c.bothWays && !listed[Contact{c.B, c.A, c.Start, c.End}] {
			oneWay++
		}
		if c.endless {
			c.End, endless = end, endless+1
			if end <= c.Start {
				return errors.New("a contact has no end, and no other ends after its start, so the plan's length is not known; give it an end")
			}
		}
		if err := p.records.addRated(c.Contact, c.rate); err != nil {
			return err
		}
	}
	p.report.noticef("direction is not modelled, so each contact works both ways; %s with no like contact in the other direction: %d", entries, oneWay)
	for _, what := range slices.Sorted(maps.Keys(p.unmodelled)) {
		p.report.noticef("%s; %s that give it: %d", what, entries, p.unmodelled[what])
	}
	p.report.SkippedLines += empty
	p.report.noticeCount(empty, "contacts that end as they start were skipped")
	p.report.noticeCount(endless, "contacts with no end last until the last other contact ends")
	return nil
}

// seconds reads a plan's plain time.
func seconds(word []byte) (time.Duration, error) {
	d, _, err := table.ParseTime(word)
	return d, err
}

var linkHeading = regexp.MustCompile(`(?i)^(delay|latency|owlt|loss|jitter)(\b|_)`)

// noticeLinkColumns names the columns that describe a link, as its rate does, but are not used.
func (r *reader) noticeLinkColumns(t *table.Table) {
	for _, heading := range t.Headings() {
		if linkHeading.MatchString(heading) {
			r.report.noticef("the column %q is not modelled; the scenario's link and faults apply to every contact", heading)
		}
	}
}
