package stress

import (
	"fmt"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/result"
)

// Idle says why the verdict shows nothing of the scheme, or is empty if it does.
func (v *Verdict) Idle() string {
	switch {
	case v.Ran == 0:
		return "no seed could run"
	case len(exercised(v.Coverage.Messages, true)) == 0:
		return "the scheme did nothing: no message of it was ever delivered"
	case v.Answered == 0 && v.Failed < v.Ran:
		return "the scheme answered no request"
	}
	return ""
}

// Passed reports whether the scheme did its work and broke no check.
func (v *Verdict) Passed() bool { return v.Failed == 0 && v.Idle() == "" }

// String tells the verdict and what it rests on, without the failures.
func (v *Verdict) String() string {
	var b strings.Builder
	switch {
	case v.Passed():
		fmt.Fprintf(&b, "%s: passed %s; %d of %d requests answered\n", v.Name, plural(v.Ran, "seed"), v.Answered, v.Requests)
	case v.Failed == 0:
		fmt.Fprintf(&b, "%s: NOT TESTED\n", v.Name)
	default:
		fmt.Fprintf(&b, "%s: FAILED %d of %s\n", v.Name, v.Failed, plural(v.Ran, "seed"))
	}
	if idle := v.Idle(); idle != "" {
		fmt.Fprintf(&b, "  %s\n", idle)
	}
	if v.Refused > 0 {
		fmt.Fprintf(&b, "  %s could not run; the first was %v\n", plural(v.Refused, "seed"), v.Refusal)
	}
	c := &v.Coverage
	wrap(&b, "faults", exercised(c.Faults, true))
	wrap(&b, "messages", exercised(c.Messages, true))
	wrap(&b, "checks", exercised(c.Checks, true))
	wrap(&b, "never fired", exercised(c.Faults, false))
	wrap(&b, "never sent", exercised(c.Messages, false))
	wrap(&b, "never checked", exercised(c.Checks, false))
	return b.String()
}

// exercised lists the names that some seed exercised, with the number of seeds, or else those that none did.
func exercised(counts []result.Count, some bool) []string {
	var words []string
	for _, c := range counts {
		switch {
		case some && c.Count > 0:
			words = append(words, fmt.Sprintf("%s %d", c.Name, c.Count))
		case !some && c.Count == 0:
			words = append(words, c.Name)
		}
	}
	return words
}

func wrap(b *strings.Builder, title string, words []string) {
	const width = 84
	for len(words) > 0 {
		line := words[0]
		for words = words[1:]; len(words) > 0 && len(line)+len(words[0]) < width; words = words[1:] {
			line += ", " + words[0]
		}
		fmt.Fprintf(b, "  %-14s%s\n", title, line)
		title = ""
	}
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// String lists the counts.
func (s Size) String() string {
	return strings.Join([]string{plural(s.Nodes, "node"), plural(s.Contacts, "contact"), plural(s.Faults, "fault"), plural(s.Steps, "step")}, ", ")
}

// String tells the failure in a few lines.
func (f *Failure) String() string {
	return fmt.Sprintf("%s broke %s, first seed %d\n%v\nshrunk to %v (from %v)",
		plural(f.Seeds, "seed"), f.Violation.Check, f.Seed, f.Violation, f.Case.Size(), f.Original)
}
