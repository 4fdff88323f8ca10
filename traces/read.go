package traces

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/traces/textfile"
)

// Load reads and normalises the trace in a file, or on standard input if path is "-".
func Load(path string, o Options) (*Trace, *Report, error) {
	if err := o.validate(); err != nil {
		return nil, nil, err
	}
	var data []byte
	var err error
	if path == "-" {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(path)
	}
	if err == nil {
		data, err = textfile.Decode(data)
	}
	if err != nil {
		return nil, nil, err
	}
	var r records
	report := &Report{Format: o.Format}
	open := map[[2]NodeID]time.Duration{}
	var last time.Duration
	lines := bufio.NewScanner(bytes.NewReader(data))
	for line := 1; lines.Scan(); line++ {
		f := strings.FieldsFunc(lines.Text(), func(c rune) bool { return strings.ContainsRune(" \t,\"", c) })
		if len(f) == 0 || (line == 1 && !strings.ContainsAny(lines.Text(), "0123456789")) {
			continue
		}
		seconds := func(i int) time.Duration {
			v, e := strconv.ParseFloat(f[i], 64)
			if e != nil {
				err = e
			}
			return time.Duration(v)*time.Second + time.Duration((v-float64(int64(v)))*1e9+0.5)
		}
		node := func(i int) NodeID {
			id, e := r.node([]byte(f[i]))
			if e != nil {
				err = e
			}
			return id
		}
		if report.Format == "" && len(f) > 2 {
			report.Format = "sociopatterns"
			if f[1] == "CONN" {
				report.Format = "one"
			} else if len(f) > 3 && isDigit(f[3][0]) {
				report.Format = "intervals"
			}
		}
		var c *Contact
		switch {
		case report.Format == "intervals" && len(f) > 3:
			c = &Contact{node(0), node(1), seconds(2), seconds(3)}
		case report.Format == "sociopatterns" && len(f) > 2:
			c = &Contact{node(1), node(2), seconds(0) - 20*time.Second, seconds(0)}
		case report.Format == "one" && len(f) > 4:
			link := [2]NodeID{node(2), node(3)}
			last = seconds(0)
			_, up := open[link]
			if f[4] == "up" {
				if !up {
					open[link] = last
				}
				break
			}
			if !up {
				link[0], link[1] = link[1], link[0]
			}
			if start, up := open[link]; up {
				c = &Contact{link[0], link[1], start, last}
				delete(open, link)
			}
		default:
			err = fmt.Errorf("not a contact")
		}
		if err == nil && c != nil {
			err = r.add(*c)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s:%d: %w", path, line, err)
		}
	}
	for link, start := range open {
		if err := r.add(Contact{link[0], link[1], start, last}); err != nil {
			return nil, nil, err
		}
	}
	t, err := r.finish(o, endsWithContacts, report)
	return t, report, err
}
