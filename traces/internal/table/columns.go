package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// Role is what a column holds.
type Role uint8

// The roles. Event, State and Interface belong to link events, and Node, X and Y to positions.
// LatLon and LonLat are the two orders of a POINT. Clock is a time of day, beside a column of dates.
const (
	A Role = iota
	B
	Start
	End
	Duration
	Time
	Event
	State
	Interface
	Node
	X
	Y
	Rate
	Lat
	Lon
	LatLon
	LonLat
	Clock
	roleCount
)

var roleNames = [roleCount]string{
	"a", "b", "start", "end", "duration", "time", "event", "state", "interface", "id", "x", "y", "rate",
	"lat", "lon", "latlon", "lonlat", "clock",
}

func (r Role) String() string { return roleNames[r] }

var timeRoles = []Role{Start, End, Duration, Time}

type column struct {
	number int // from 1; 0 means that no column has the role
	unit   time.Duration
}

type columns [roleCount]column

// inOrder gives the roles to the columns with the given numbers.
func inOrder(numbers []int, roles ...Role) (c columns) {
	for i, role := range roles {
		c[role].number = numbers[i]
	}
	return c
}

func (c *columns) has(role Role) bool { return c[role].number > 0 }

func (c *columns) count() (n int) {
	for _, col := range c {
		n += min(col.number, 1)
	}
	return n
}

func (c *columns) cell(cells [][]byte, role Role) []byte {
	if i := c[role].number - 1; uint(i) < uint(len(cells)) {
		return cells[i]
	}
	return nil
}

func (c *columns) roleAt(number int) (Role, bool) {
	i := slices.IndexFunc(c[:], func(col column) bool { return col.number == number })
	return Role(i), i >= 0
}

// keep takes away every other role.
func (c *columns) keep(roles ...Role) {
	for role := range roleCount {
		if !slices.Contains(roles, role) {
			c[role] = column{}
		}
	}
}

// move gives one role's column to another role that has none.
func (c *columns) move(from, to Role) {
	if !c.has(to) {
		c[to], c[from] = c[from], column{}
	}
}

// The usual headings, in lower case with only their letters and digits. MIT Reality circulates with Portuguese ones.
var headingsOf = [roleCount]string{
	A:        "a i u 1 source src sender from first observer scanner ego tx",
	B:        "b j v 2 target dst dest destination receiver recipient to second observed seen peer other alter neighbour neighbor rx",
	Start:    "start begin beginning onset up first firstseen since started inicio início debut début beginn anfang",
	End:      "end stop finish terminus down last lastseen until ended final fim fin ende",
	Duration: "duration dur length contato dauer duree durée duracion duración duracao duração",
	Time:     "t time timestamp ts datetime date unixtime epoch timestep timesteptime gpstime utctime timeutc zeit tempo temps",
	Event:    "event action",
	State:    "state",
	// Interface is left out: only the format's own place for it counts.
	Node: "id node nodeid name device host user vehicle agent taxi cab mmsi",
	X:    "x xpos posx",
	Y:    "y ypos posy",
	Lat:  "lat latitude",
	Lon:  "lon lng long longitude",
}

var (
	nodeWords  = strings.Fields("node id user device host mac person participant agent tag name peer n p")
	moverWords = strings.Fields("node user device host agent vehicle veh taxi cab car bus driver person animal individual")
	placeWords = strings.Fields("vehicle person gps position pos location coordinate coord degrees deg")
	timeWords  = strings.Fields("timestamp datetime time date contact unix epoch utc at ts t")
)

// readHeading returns the role that a heading such as "Node 1" or "start_time (ms)" names, and its unit if it has one.
func readHeading(heading string) (role Role, unit time.Duration, ok bool) {
	if isRateHeading(heading) {
		return Rate, 0, true
	}
	words := strings.FieldsFunc(strings.ToLower(splitCamel(heading)), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if role, unit, ok := readHeadingWithUnit(words); ok {
		return role, unit, true
	}
	name := strings.Join(words, "")
	is := func(name string, roles ...Role) bool {
		i := slices.IndexFunc(roles, func(r Role) bool { return slices.Contains(strings.Fields(headingsOf[r]), name) })
		if i >= 0 {
			role = roles[i]
		}
		return i >= 0
	}
	ok = is(name, A, B, Start, End, Duration, Time, Event, State, Node, X, Y, Lat, Lon) ||
		anyCore(name, nodeWords, 2, func(core string) bool { return is(core, A, B) }) ||
		anyCore(name, timeWords, 2, func(core string) bool { return is(core, Start, End, Duration) }) ||
		anyCore(name, moverWords, 1, func(core string) bool { return core == "id" && is(core, Node) }) ||
		anyCore(name, placeWords, 1, func(core string) bool { return is(core, X, Y, Lat, Lon) })
	return role, 0, ok
}

// readHeadingWithUnit reads the words of a heading such as "start in ms". For x and y, an "m" is metres.
func readHeadingWithUnit(words []string) (role Role, unit time.Duration, ok bool) {
	last := len(words) - 1
	if last < 1 || !unicode.IsLetter([]rune(words[last])[0]) {
		return 0, 0, false
	}
	unit, err := units.ParseDuration("1" + words[last])
	if err != nil {
		return 0, 0, false
	}
	role, _, ok = readHeading(strings.TrimSuffix(strings.Join(words[:last], " "), " in"))
	if role == X || role == Y {
		return role, 0, ok
	}
	return role, unit, ok && slices.Contains(timeRoles, role)
}

func splitCamel(s string) string {
	var out strings.Builder
	afterLower := false
	for _, r := range s {
		if afterLower && unicode.IsUpper(r) {
			out.WriteByte(' ')
		}
		out.WriteRune(r)
		afterLower = unicode.IsLower(r)
	}
	return out.String()
}

// anyCore tries name with up to depth of the affixes taken from its ends.
func anyCore(name string, affixes []string, depth int, match func(string) bool) bool {
	for _, affix := range affixes {
		for _, core := range []string{strings.TrimPrefix(name, affix), strings.TrimSuffix(name, affix)} {
			if core != name && (match(core) || (depth > 1 && anyCore(core, affixes, depth-1, match))) {
				return true
			}
		}
	}
	return false
}

// readHeader returns the roles that the headings name, and the headings that compete for a role.
func readHeader(headings []string) (c columns, rivals map[Role][2]string) {
	const longestHeading = 64
	rivals = map[Role][2]string{}
	var vague []int
	otherNode := 0
	for i, heading := range headings {
		if len(heading) > longestHeading {
			continue
		}
		role, unit, ok := readHeading(heading)
		switch lower := strings.ToLower(heading); {
		case !ok:
		case slices.Contains([]string{"from", "to", "first", "second"}, lower):
			vague = append(vague, i)
		case !c.has(role):
			c[role] = column{i + 1, unit}
		case role == Node:
			otherNode = i + 1
		case role == Time && strings.EqualFold(headings[c[role].number-1], "date") && lower != "time":
			c[role] = column{i + 1, unit}
		case role < Time, role == Rate, role == Time && strings.EqualFold(headings[c[role].number-1], "date"):
			rivals[role] = [2]string{headings[c[role].number-1], heading}
		}
	}
	for _, i := range vague { // these name nodes, unless other headings do
		role, _, _ := readHeading(headings[i])
		if c.has(role) {
			role += Start - A
		}
		if !c.has(role) {
			c[role].number = i + 1
		}
	}
	if c.has(B) {
		if otherNode > 0 && strings.EqualFold(headings[c[Node].number-1], "id") { // the row's own
			c[Node].number = otherNode
		}
		c.move(Node, A)
	}
	return c, rivals
}

// columnSpec is the user's list of columns.
type columnSpec struct {
	columns
	byHeading [roleCount]string
	// complete says that the list gave every column in order, so the header has no say.
	complete bool
	// rateName is how the list spells the role rate, perhaps with a unit.
	rateName string
}

func parseColumns(spec string) (s columnSpec, err error) {
	if strings.TrimSpace(spec) == "" {
		return s, nil
	}
	items := strings.Split(spec, ",")
	s.complete = !strings.Contains(spec, "=")
	if s.complete && len(items) == 1 {
		items = strings.Fields(spec)
	}
	for i, item := range items {
		name, place, named := strings.Cut(item, "=")
		name, place = strings.TrimSpace(name), strings.TrimSpace(place)
		if s.complete && slices.Contains([]string{"", "-", "_", "skip", "ignore"}, strings.ToLower(name)) {
			continue
		}
		role, unit, ok := readHeading(name)
		if exact := slices.Index(roleNames[:], strings.ToLower(name)); exact >= 0 {
			role, ok = Role(exact), true
		}
		switch {
		case !ok:
			return s, fmt.Errorf("columns: %q is not one of %s, or - for a column to skip", name, strings.Join(roleNames[:], ", "))
		case s.names(role):
			return s, fmt.Errorf("columns: %s is given twice", role)
		case !s.complete && (!named || place == ""):
			return s, fmt.Errorf("columns: say which column is %s, as in %s=3 or %s=HEADING", name, name, name)
		}
		s.columns[role] = (column{i + 1, unit})
		if role == Rate {
			s.rateName = name
		}
		if !s.complete {
			number, err := strconv.Atoi(place)
			if err != nil {
				number, s.byHeading[role] = 0, place
			} else if number < 1 || number > maxColumns {
				return s, fmt.Errorf("columns: %s=%s, but columns count from 1 to %d", name, place, maxColumns)
			}
			s.columns[role].number = number
		}
	}
	return s, nil
}

func (s *columnSpec) names(role Role) bool { return s.has(role) || s.byHeading[role] != "" }

// find returns the spec's columns in a file with these headings, and a heading that is not among them.
func (s *columnSpec) find(headings []string) (c columns, missing string) {
	c = s.columns
	for role, wanted := range s.byHeading {
		if wanted == "" {
			continue
		}
		c[role].number = 1 + slices.IndexFunc(headings, func(h string) bool { return strings.EqualFold(h, wanted) })
		if c[role].number == 0 {
			missing = wanted
		}
	}
	return c, missing
}
