package stress

import (
	"fmt"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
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
		fmt.Fprintf(&b, "%s: passed %s; %d of %d requests answered\n", v.Name, words.Count(v.Ran, "seed"), v.Answered, v.Requests)
	case v.Failed == 0:
		fmt.Fprintf(&b, "%s: NOT TESTED\n", v.Name)
	default:
		fmt.Fprintf(&b, "%s: FAILED %d of %s\n", v.Name, v.Failed, words.Count(v.Ran, "seed"))
	}
	if idle := v.Idle(); idle != "" {
		fmt.Fprintf(&b, "  %s\n", idle)
	}
	v.describe(&b, "seed")
	return b.String()
}

// describe tells what the seeds or runs exercised, and what they did not.
func (v *Verdict) describe(b *strings.Builder, unit string) {
	if v.Stuck {
		b.WriteString("  a run never ended, so the rest were left out and nothing was shrunk\n")
	}
	if v.Refused > 0 {
		fmt.Fprintf(b, "  %s could not run; the first was %v\n", words.Count(v.Refused, unit), v.Refusal)
	}
	c := &v.Coverage
	wrap(b, "faults", exercised(c.Faults, true))
	wrap(b, "messages", exercised(c.Messages, true))
	wrap(b, "checks", exercised(c.Checks, true))
	wrap(b, "rare states", exercised(c.Rarities, true))
	if v.Variants > 0 {
		fmt.Fprintf(b, "  %-14s%s drawn near those that reached one\n", "", words.Count(v.Variants, unit))
	}
	for _, reason := range c.Spared {
		fmt.Fprintf(b, "  %-14s%s: %s\n", "spared", words.Count(int(reason.Count), unit), reason.Name)
	}
	wrap(b, "never fired", exercised(c.Faults, false))
	wrap(b, "never sent", exercised(c.Messages, false))
	wrap(b, "never checked", exercised(c.Checks, false))
	wrap(b, "never reached", exercised(c.Rarities, false))
}

// exercised lists the names that some seed exercised, with the number of seeds, or else those that none did.
func exercised(counts []result.Count, some bool) []string {
	var names []string
	for _, c := range counts {
		switch {
		case some && c.Count > 0:
			names = append(names, fmt.Sprintf("%s %d", c.Name, c.Count))
		case !some && c.Count == 0:
			names = append(names, c.Name)
		}
	}
	return names
}

func wrap(b *strings.Builder, title string, names []string) {
	const width = 84
	for len(names) > 0 {
		line := names[0]
		for names = names[1:]; len(names) > 0 && len(line)+len(names[0]) < width; names = names[1:] {
			line += ", " + names[0]
		}
		fmt.Fprintf(b, "  %-14s%s\n", title, line)
		title = ""
	}
}

// String lists the counts.
func (s Size) String() string {
	return strings.Join([]string{words.Count(s.Nodes, "node"), words.Count(s.Contacts, "contact"), words.Count(s.Faults, "fault"), words.Count(s.Steps, "step")}, ", ")
}

// String tells the failure in a few lines.
func (f *Failure) String() string {
	if f.explored {
		added := []string{"no fault added"}[:count(len(f.Added) == 0)]
		for _, fault := range f.Added {
			added = append(added, describeAimed(fault))
		}
		return fmt.Sprintf("%s broke %s; the first had %s\n%v", words.Count(f.Seeds, "run"), f.Violation.Check, strings.Join(added, ", and "), f.Violation)
	}
	return fmt.Sprintf("%s broke %s; this is seed %d\n%v\nshrunk to %v (from %v)",
		words.Count(f.Seeds, "seed"), f.Violation.Check, f.Seed, f.Violation, f.Case.Size(), f.Original)
}
