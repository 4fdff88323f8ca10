package traces

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// New normalises contacts whose A and B index names. It keeps every node and shifts no time, so Origin is 0.
// The names are put in natural order, which may renumber them. A length of 0 means the last contact's end.
func New(names []string, contacts []Contact, length time.Duration) (*Trace, error) {
	return NewWithRates(names, contacts, nil, length)
}

// NewWithRates is like [New], with a rate for each contact, which is 0 where it has none. Contacts that
// are joined take the lowest rate of each moment, averaged over their time. With nil rates it is New.
func NewWithRates(names []string, contacts []Contact, rates []units.Rate, length time.Duration) (*Trace, error) {
	if rates != nil && len(rates) != len(contacts) {
		return nil, fmt.Errorf("there are %d rates for %d contacts", len(rates), len(contacts))
	}
	if i := slices.IndexFunc(rates, func(r units.Rate) bool { return r < 0 }); i >= 0 {
		return nil, fmt.Errorf("contact %d has a negative rate", i+1)
	}
	if len(contacts) > MaxContacts {
		return nil, errTooManyContacts
	}
	r := records{rated: ratedOf(contacts, rates)}
	r.chunks = [][]Contact{slices.Clone(contacts)}
	for i, name := range names {
		if id, err := r.node([]byte(name)); err != nil {
			return nil, err
		} else if int(id) != i {
			return nil, fmt.Errorf("the node name %q is repeated", name)
		}
	}
	if length < 0 || length > maxLength {
		return nil, errors.New("a trace's length must lie between 0s and 100 years")
	}
	for i, c := range contacts {
		switch {
		case min(c.A, c.B) < 0 || int(max(c.A, c.B)) >= len(names):
			return nil, fmt.Errorf("contact %d is between node ids %d and %d, but there are %d nodes", i+1, c.A, c.B, len(names))
		case c.Start < 0:
			return nil, fmt.Errorf("contact %d starts before time 0", i+1)
		case c.End < c.Start:
			return nil, fmt.Errorf("contact %d ends before it starts", i+1)
		case c.End > maxLength:
			return nil, fmt.Errorf("contact %d ends after 100 years, which is the limit", i+1)
		case length > 0 && c.End > length:
			return nil, fmt.Errorf("contact %d ends at %s, after the trace's end at %s", i+1, units.FormatDuration(c.End), units.FormatDuration(length))
		}
	}
	t, err := r.normalise(Options{}, new(Report))
	if err != nil {
		return nil, err
	}
	t.Length = max(length, t.lastEnd())
	t.setRates(r.rated, new(Report))
	return t, nil
}

// Apply returns the trace with the options Nodes, MinDuration, From, Until and Thin applied.
// If any of them is set, time 0 becomes the first remaining contact.
func (t *Trace) Apply(o Options) (*Trace, *Report, error) {
	if err := o.validate(); err != nil {
		return nil, nil, err
	}
	if o.Nodes == "" && o.MinDuration == 0 && o.From.IsZero() && o.Until.IsZero() && o.Thin == 0 {
		return t, &Report{Records: len(t.Contacts)}, nil
	}
	report := new(Report)
	r := records{names: t.Names, rated: ratedOf(t.Contacts, t.rates)}
	r.chunks = [][]Contact{slices.Clone(t.Contacts)}
	applied, err := r.finish(o, t.Length, report)
	if err != nil {
		return nil, nil, err
	}
	applied.Origin += t.Origin
	return applied, report, nil
}

// endsWithContacts is the end of a source that does not state one.
const endsWithContacts = time.Duration(-1 << 63)

// finish normalises and cuts the records of a source that lasts at least until end.
func (r *records) finish(o Options, end time.Duration, report *Report) (*Trace, error) {
	t, err := r.normalise(o, report)
	if err != nil {
		return nil, err
	}
	switch {
	case len(t.Contacts) > 0:
	case report.NoDuration > 0:
		return nil, errors.New("no contact has a duration; set min_duration to the period at which the devices scanned")
	case report.OtherNodes > 0:
		return nil, fmt.Errorf("nodes: there is no contact among %s", o.Nodes)
	case report.SelfContacts > 0:
		return nil, errors.New("there is no contact between two nodes: every record joins a node to itself")
	default:
		return nil, errors.New("there is no contact between two nodes")
	}
	t.Length = max(end, t.lastEnd())
	t.startAtFirstContact()
	if err := t.cut(o.From, o.Until, report); err != nil {
		return nil, err
	}
	if err := t.thin(o.Thin, o.ThinSeed, report); err != nil {
		return nil, err
	}
	t.setRates(r.rated, report)
	report.noticeLosses(t)
	return t, nil
}

func (t *Trace) lastEnd() time.Duration {
	end := endsWithContacts
	for _, c := range t.Contacts {
		end = max(end, c.End)
	}
	return end
}

func (t *Trace) startAtFirstContact() {
	shift := t.Contacts[0].Start
	for i := range t.Contacts {
		t.Contacts[i].Start -= shift
		t.Contacts[i].End -= shift
	}
	t.Origin += shift
	t.Length -= shift
}

func (t *Trace) cut(fromSpan, untilSpan units.Span, report *Report) error {
	if fromSpan.IsZero() && untilSpan.IsZero() {
		return nil
	}
	from, until := fromSpan.Of(t.Length), t.Length
	if !untilSpan.IsZero() {
		until = min(until, untilSpan.Of(t.Length))
	}
	switch {
	case from >= t.Length:
		return fmt.Errorf("from is %s, but the trace ends %s after its first contact", fromSpan, units.FormatDuration(t.Length))
	case from >= until:
		return fmt.Errorf("from (%s) must lie before until (%s)", fromSpan, untilSpan)
	}
	kept, clipped := t.Contacts[:0], 0
	for _, c := range t.Contacts {
		c.Start, c.End = max(c.Start, from), min(c.End, until)
		if c.Start < c.End {
			kept = append(kept, c)
			if c.Start == from {
				clipped++
			}
		}
	}
	if len(kept) == 0 {
		return fmt.Errorf("there is no contact from %s until %s", units.FormatDuration(from), units.FormatDuration(until))
	}
	slices.SortFunc(kept[:clipped], compareContacts)
	report.OutsideCut = len(t.Contacts) - len(kept)
	t.Contacts, t.Length = kept, until
	t.startAtFirstContact()
	return nil
}
