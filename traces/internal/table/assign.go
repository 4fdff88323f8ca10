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
	c, err := t.givenColumns(spec)
	if err != nil {
		return err
	}
	explicit := c.count() > 0
	if !spec.complete {
		if err := t.addHeadedColumns(&c, b, spec); err != nil {
			return err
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
	if c.count() == 0 {
		guessed, usual, err := guess(b, format, hints.Device)
		if err != nil {
			return b.doubt(err)
		}
		t.takeUsualOrder(guessed, usual)
		return nil
	}

	settled := c
	known, lacking, ok := settled.settle(format, b, t.headings)
	if ok {
		t.Format, t.columns = known, settled
		t.Guessed = settled.has(B) && !c.has(B)
		needsNode := known == Positions && !t.Has(Node) && !hints.Vehicle
		if spare := b.spare(&settled, 0, settled[X].number); needsNode && !spec.complete && len(spare) == 1 {
			t.takeForNode(spare[0])
		}
		return nil
	}

	// The headings that are known must agree with the usual order, and the others must be there.
	guessed, usual, err := guess(b, format, hints.Device)
	if explicit || err != nil || !c.agreesWith(&usual, t.headings) {
		return fmt.Errorf("no column is known to hold %s, which the format %s needs; name it with columns, as in %s=3 or %s=HEADING (the headings are %q)",
			lacking, known, lacking, lacking, t.headings)
	}
	if _, taken := usual.roleAt(c[Rate].number); !taken && guessed != One && guessed != Positions {
		usual[Rate] = c[Rate]
	}
	t.takeUsualOrder(guessed, usual)
	return nil
}

// givenColumns finds the columns that the user named.
func (t *Table) givenColumns(spec *columnSpec) (columns, error) {
	c, missing := spec.find(t.headings)
	if missing != "" {
		return c, fmt.Errorf("columns: the file has no heading %q; its headings are %q", missing, t.headings)
	}
	for role, col := range c {
		if first, _ := c.roleAt(col.number); col.number > 0 && int(first) != role {
			return c, fmt.Errorf("columns: column %d is given twice", col.number)
		}
	}
	return c, nil
}

// addHeadedColumns fills the roles that the user left open from the header.
func (t *Table) addHeadedColumns(c *columns, b body, spec *columnSpec) error {
	named, rivals := readHeader(t.headings)
	for role, col := range named {
		if _, taken := c.roleAt(col.number); !taken && !c.has(Role(role)) {
			c[role] = col
		} else if c[role].number == col.number {
			c[role].unit = cmp.Or(c[role].unit, col.unit)
		}
	}
	if !spec.names(Time) {
		paired := t.pairDateAndClock(c, b)
		if paired {
			delete(rivals, Time)
		}
	}
	for _, role := range slices.Sorted(maps.Keys(rivals)) {
		if pair := rivals[role]; !spec.names(role) {
			return fmt.Errorf("both %q and %q could be the column %s; choose with columns, as in %s=%s", pair[0], pair[1], role, role, pair[1])
		}
	}
	return nil
}

func (t *Table) takeUsualOrder(format string, usual columns) {
	t.Format, t.columns = format, usual
	t.Guessed = true
	if t.headings != nil {
		t.noticef("not all of the headings %q are known, so the columns were taken in their usual order; if that is wrong, set columns", t.headings)
	}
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
	format = cmp.Or(format, c.likelyFormat())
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
	if format != Positions && !c.has(A) && !c.has(B) {
		c.takeLeftoversForNodes(b, headings)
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

func (c *columns) likelyFormat() string {
	hasPlace := c.has(X) && c.has(Y)
	lasts := c.has(End) || c.has(Duration)
	switch {
	case hasPlace && c.has(Time) && !c.has(B):
		return Positions
	case c.has(State) && !lasts:
		return One
	case c.has(Start) || lasts:
		return Intervals
	}
	return Sociopatterns
}

// takeLeftoversForNodes does so whatever they are called, if just two columns with a heading are left over.
func (c *columns) takeLeftoversForNodes(b body, headings []string) {
	spare := slices.DeleteFunc(slices.Clone(b.used), func(number int) bool {
		role, taken := c.roleAt(number)
		needed := taken && (role < Node || role == Rate)
		headed := number <= len(headings) && headings[number-1] != ""
		return needed || !headed
	})
	if len(spare) == 2 {
		c[A].number, c[B].number = spare[0], spare[1]
	}
}
