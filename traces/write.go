package traces

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// WriteCSV writes the contacts as "a,b,start,end" under a header, in seconds of the file's own time.
// A trace with rates has a fifth column for them, in bits per second.
func (t *Trace) WriteCSV(w io.Writer) error {
	cells := make([]string, len(t.Names))
	for i, name := range t.Names {
		if startsAsFormula(name) {
			name = "'" + name
		}
		cells[i] = name
		if strings.ContainsFunc(name, func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_.:-", r)
		}) {
			cells[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
	}
	out := bufio.NewWriterSize(w, 64<<10)
	header := "a,b,start,end\n"
	if t.HasRates() {
		header = "a,b,start,end,rate\n"
	}
	_, _ = out.WriteString(header) // Flush reports it
	for i, c := range t.Contacts {
		line := append(append(out.AvailableBuffer(), cells[c.A]...), ',')
		line = append(append(line, cells[c.B]...), ',')
		line = append(appendSeconds(line, t.Origin+c.Start), ',')
		line = appendSeconds(line, t.Origin+c.End)
		if t.HasRates() {
			line = appendRate(append(line, ','), t.rates[i])
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}

// startsAsFormula reports whether a spreadsheet would work a name out, once past its apostrophes.
// Such a name is written with one apostrophe more, which reading takes off again.
func startsAsFormula(name string) bool {
	name = strings.TrimLeft(name, "'")
	if digits, negative := strings.CutPrefix(name, "-"); negative && strings.Trim(digits, "0123456789") == "" {
		return false
	}
	return name != "" && strings.IndexByte("=+-@", name[0]) >= 0
}

// WriteONE writes the contacts as The ONE's link events, in the file's own time. It returns the number of hosts
// that The ONE must have. If renumber is set, or The ONE could not tell the names apart, the nodes are
// written as 0 to N-1, and comments give their names.
func (t *Trace) WriteONE(w io.Writer, renumber bool) (hosts int, renumbered bool, err error) {
	out := bufio.NewWriterSize(w, 64<<10)
	names := t.Names
	hosts = hostsFor(names)
	if renumber || hosts == 0 {
		hosts, renumbered = len(names), true
		names = make([]string, hosts)
		for id, name := range t.Names {
			names[id] = strconv.Itoa(id)
			fmt.Fprintf(out, "# node %d is %+q\n", id, name)
		}
	}
	byEnd := make([]int32, len(t.Contacts))
	for i := range byEnd {
		byEnd[i] = int32(i)
	}
	slices.SortFunc(byEnd, func(i, j int32) int {
		return cmp.Or(cmp.Compare(t.Contacts[i].End, t.Contacts[j].End), cmp.Compare(i, j))
	})
	for ups := t.Contacts; len(byEnd) > 0; {
		c := t.Contacts[byEnd[0]]
		at, state := c.End, " down\n"
		if len(ups) > 0 && ups[0].Start < at {
			c, ups = ups[0], ups[1:]
			at, state = c.Start, " up\n"
		} else {
			byEnd = byEnd[1:]
		}
		line := append(appendSeconds(out.AvailableBuffer(), t.Origin+at), " CONN "...)
		line = append(append(append(line, names[c.A]...), ' '), names[c.B]...)
		if _, err := out.Write(append(line, state...)); err != nil {
			return 0, false, err
		}
	}
	return hosts, renumbered, out.Flush()
}

// hostsFor returns one more than the highest address, which The ONE takes from a name's last digits.
// It returns 0 if a name has no address, or two share one.
func hostsFor(names []string) (hosts int) {
	taken := map[uint64]bool{}
	for _, name := range names {
		prefix, address, ok := splitNumber(name)
		if !ok || address >= math.MaxInt32 || taken[address] ||
			strings.ContainsFunc(prefix, func(r rune) bool { return !unicode.IsLetter(r) && r != '_' && r != '-' }) {
			return 0
		}
		taken[address], hosts = true, max(hosts, int(address)+1)
	}
	return hosts
}

func appendRate(b []byte, rate units.Rate) []byte {
	switch {
	case rate == 0:
		return b
	case rate > 1e12: // a plain number would be read as a float
		return append(b, rate.String()...)
	}
	return strconv.AppendInt(b, int64(rate), 10)
}

func appendSeconds(b []byte, d time.Duration) []byte {
	if d%time.Second == 0 {
		return strconv.AppendInt(b, int64(d/time.Second), 10)
	}
	return append(b, units.FormatSeconds(d)...)
}
