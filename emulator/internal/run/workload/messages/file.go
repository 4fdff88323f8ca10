package messages

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// read takes the messages from a file of The ONE's events, and passes over its other events.
func (m kind) read(p *workload.Plan) ([]scenarios.Step, error) {
	file, err := textfile.Open(m.File)
	if err != nil {
		return nil, fmt.Errorf("workload.file: %w", err)
	}
	defer file.Close()

	var steps []scenarios.Step
	made := map[string]time.Duration{}
	outside := 0
	lines := bufio.NewScanner(file)
	line := 1
	for ; lines.Scan(); line++ {
		if err := p.Interrupted(); err != nil {
			return nil, err
		}
		fields := strings.Fields(lines.Text())
		if isPassedOver(fields) {
			continue
		}
		s, err := m.parse(p, fields)
		inside := s.At >= p.Warmup && s.At <= p.Trace.Length-m.TTL
		if err == nil {
			checked := s
			checked.At = p.Warmup // a message outside the trace is no mistake
			err = p.CheckStep(checked, made)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", m.File, line, err)
		}
		if inside {
			steps = append(steps, s)
		} else {
			outside++
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", m.File, line, err)
	}
	const why = "they lie before the warm-up's end, or their ttl reaches past the trace's"
	switch {
	case len(made) == 0:
		return nil, fmt.Errorf("%s: no 'time C id from to size' line", m.File)
	case len(steps) == 0:
		return nil, fmt.Errorf("%s: none of the %d messages can be sent: %s; times are the trace's own, which starts at %s s",
			m.File, outside, why, units.FormatSeconds(p.Trace.Origin))
	case outside > 0:
		p.Notices = append(p.Notices, fmt.Sprintf("%s: %d of %d messages are not sent: %s", m.File, outside, len(made), why))
	}
	return steps, nil
}

// isPassedOver knows blank lines, comments and The ONE's other events.
func isPassedOver(fields []string) bool {
	if len(fields) == 0 || strings.HasPrefix(fields[0], "#") {
		return true
	}
	return len(fields) > 1 && slices.Contains([]string{"CONN", "S", "DE", "A", "DR", "R"}, strings.ToUpper(fields[1]))
}

func (m kind) parse(p *workload.Plan, fields []string) (scenarios.Step, error) {
	// A seventh field, the size of a response, is not used.
	if len(fields) < 6 || len(fields) > 7 || !strings.EqualFold(fields[1], "C") {
		return scenarios.Step{}, errors.New("expected 'time C id from to size'")
	}
	at, err := units.ParseDuration(fields[0] + "s")
	if err != nil {
		return scenarios.Step{}, fmt.Errorf("time %q is not a number of seconds", fields[0])
	}
	size, err := units.ParseSize(strings.TrimSuffix(fields[5], "B") + "B")
	if err != nil || size <= 0 || size >= units.Unlimited {
		return scenarios.Step{}, fmt.Errorf("size %q is not a positive number of bytes", fields[5])
	}
	return scenarios.Step{
		At: at - p.Trace.Origin, Do: "send", Item: fields[2],
		Node: hostName(p, fields[3]), To: hostName(p, fields[4]), Size: size, Lifetime: m.TTL,
	}, nil
}

// hostName takes p7 for node 7, as The ONE does, unless the trace has a p7.
func hostName(p *workload.Plan, name string) string {
	if _, known := p.Trace.Lookup(name); !known {
		number := strings.TrimLeftFunc(name, unicode.IsLetter)
		if _, known := p.Trace.Lookup(number); known {
			return number
		}
	}
	return name
}
