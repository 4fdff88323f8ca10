package table

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// assignColumns trusts the user first, then the header, and only then the look of the data.
func (t *Table) assignColumns(b body, spec *columnSpec, hints Hints) error {
	c, missing := spec.find(t.headings)
	if missing != "" {
		return fmt.Errorf("columns: the file has no heading %q; its headings are %q", missing, t.headings)
	}
	for role, col := range c {
		if first, _ := c.roleAt(col.number); col.number > 0 && int(first) != role {
			return fmt.Errorf("columns: column %d is given twice", col.number)
		}
	}
	explicit := c.count() > 0
	if !spec.complete {
		named, rivals := readHeader(t.headings)
		for role, col := range named {
			if _, taken := c.roleAt(col.number); !taken && !c.has(Role(role)) {
				c[role] = col
			} else if c[role].number == col.number {
				c[role].unit = cmp.Or(c[role].unit, col.unit)
			}
		}
		if !spec.names(Time) && t.pairDateAndClock(&c, b) {
			delete(rivals, Time)
		}
		for _, role := range slices.Sorted(maps.Keys(rivals)) {
			if pair := rivals[role]; !spec.names(role) {
				return fmt.Errorf("both %q and %q could be the column %s; choose with columns, as in %s=%s", pair[0], pair[1], role, role, pair[1])
			}
		}
	}
	if t.Format == "" && !explicit && !hints.Positions {
		if ok, err := t.assignKonect(b); ok || err != nil {
			return err
		}
	}
	if ok, err := t.assignDegrees(c, b, spec, hints); ok || err != nil {
		return err
	}
	format := t.Format
	if format == "" && hints.Positions {
		format = Positions
	}
	if c.count() > 0 {
		settled, lacking := c, Role(0)
		var ok bool
		t.Format, lacking, ok = settled.settle(format, b, t.headings)
		if ok {
			t.columns, t.Guessed = settled, settled.has(B) && !c.has(B)
			if spare := b.spare(&settled, 0, settled[X].number); t.Format == Positions && !t.Has(Node) && len(spare) == 1 && !hints.Vehicle && !spec.complete {
				t.takeForNode(spare[0])
			}
			return nil
		}
		// The headings that are known must agree with the usual order, and the others must be there.
		guessed, usual, err := guess(b, format, hints.Device)
		if explicit || err != nil || !c.agreesWith(&usual, t.headings) {
			return fmt.Errorf("no column is known to hold %s, which the format %s needs; name it with columns, as in %s=3 or %s=HEADING (the headings are %q)",
				lacking, t.Format, lacking, lacking, t.headings)
		}
		if _, taken := usual.roleAt(c[Rate].number); !taken && guessed != One && guessed != Positions {
			usual[Rate] = c[Rate]
		}
		t.Format, t.columns = guessed, usual
	} else {
		var err error
		if t.Format, t.columns, err = guess(b, format, hints.Device); err != nil {
			return b.doubt(err)
		}
	}
	t.Guessed = true
	if t.headings != nil {
		t.noticef("not all of the headings %q are known, so the columns were taken in their usual order; if that is wrong, set columns", t.headings)
	}
	return nil
}

// agreesWith also passes the units of the known headings on to usual.
func (c *columns) agreesWith(usual *columns, headings []string) bool {
	for role, col := range c {
		if Role(role) == Time && usual.has(Start) {
			role = int(Start)
		}
		if Role(role) <= Time && col.number > 0 {
			if usual[role].number != col.number {
				return false
			}
			usual[role].unit = col.unit
		}
	}
	return usual.count() <= len(headings) || usual.has(Interface)
}

var needs = map[string][]Role{
	Intervals:     {A, B, Start, End},
	Haggle:        {B, Start, End},
	One:           {Time, A, B, State},
	Sociopatterns: {Time, A, B},
	Positions:     {Time, Node, X, Y},
}

// settle finds the format that the columns make, unless it is given, and keeps only the roles which that uses.
func (c *columns) settle(format string, b body, headings []string) (settled string, lacking Role, ok bool) {
	if state := b.stateColumn(); state > 0 || format != One {
		c[State].number = state
	}
	switch {
	case format != "":
	case c.has(X) && c.has(Y) && c.has(Time) && !c.has(B):
		format = Positions
	case c.has(State) && !c.has(End) && !c.has(Duration):
		format = One
	case c.has(Start) || c.has(End) || c.has(Duration):
		format = Intervals
	default:
		format = Sociopatterns
	}
	roles := slices.Clone(needs[format])
	switch format {
	case Intervals, Haggle:
		c.move(Time, Start)
		if !c.has(End) && c.has(Duration) {
			roles[len(roles)-1] = Duration
		}
	case Positions:
		c.move(A, Node)
	default:
		c.move(Start, Time)
	}
	// Whatever the two columns left over are called, they are the nodes.
	if format != Positions && !c.has(A) && !c.has(B) {
		spare := slices.DeleteFunc(slices.Clone(b.used), func(number int) bool {
			role, taken := c.roleAt(number)
			return (taken && (role < Node || role == Rate)) || number > len(headings) || headings[number-1] == ""
		})
		if len(spare) == 2 {
			c[A].number, c[B].number = spare[0], spare[1]
		}
	}
	for _, role := range roles {
		if !c.has(role) && role != Node { // the file's name may give the node
			return format, role, false
		}
	}
	if format != One && format != Positions {
		roles = append(roles, Rate)
	}
	if format == One {
		c[Event].number = b.columnOf("CONN")
		roles = append(roles, Event, Interface)
		if next := c[State].number; next < len(headings) && !c.has(Interface) && strings.EqualFold(headings[next], Interface.String()) {
			c[Interface].number = next + 1
		}
	}
	c.keep(append(roles, Clock)...)
	return format, 0, true
}
