package units

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// String returns the time as an exact number of seconds, such as "120.001s".
func (t Time) String() string {
	if t == Never {
		return "never"
	}
	return FormatSeconds(time.Duration(t)) + "s"
}

// FormatSeconds writes d in seconds, exactly and with no unit.
func FormatSeconds(d time.Duration) string {
	sign, n := "", uint64(d)
	if d < 0 {
		sign, n = "-", -n
	}
	text := fmt.Sprintf("%s%d.%09d", sign, n/1e9, n%1e9)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// FormatDuration writes d exactly, in the largest unit that divides it.
func FormatDuration(d time.Duration) string {
	for _, u := range []struct {
		name string
		unit time.Duration
	}{{"w", Week}, {"d", Day}, {"h", time.Hour}, {"m", time.Minute}} {
		if d != 0 && d%u.unit == 0 {
			return fmt.Sprintf("%d%s", d/u.unit, u.name)
		}
	}
	if d != 0 && d.Abs() < time.Second && d%time.Millisecond == 0 {
		return fmt.Sprintf("%dms", d/time.Millisecond)
	}
	return FormatSeconds(d) + "s"
}

// String writes the size exactly: in megabits, as the papers do, where those are whole and megabytes are not.
func (s Size) String() string {
	switch {
	case s >= Unlimited:
		return "unlimited"
	case s == 0:
		return "0B"
	case s%Gigabyte == 0:
		return fmt.Sprintf("%dGB", s/Gigabyte)
	case s%Megabit == 0 && (s%Megabyte != 0 || s%(100*Megabit) == 0):
		return fmt.Sprintf("%dMb", s/Megabit)
	case s%Megabyte == 0:
		return fmt.Sprintf("%dMB", s/Megabyte)
	case s%Kilobyte == 0:
		return fmt.Sprintf("%dkB", s/Kilobyte)
	}
	return fmt.Sprintf("%dB", int64(s))
}

// String writes the rate, such as "2.1Mb/s".
func (r Rate) String() string {
	scaled := func(unit int64, name string) string {
		exact := big.NewRat(int64(r), unit).FloatString(9)
		return strings.TrimSuffix(strings.TrimRight(exact, "0"), ".") + name
	}
	switch {
	case r == UnlimitedRate:
		return "unlimited"
	case r >= 1e9:
		return scaled(1e9, "Gb/s")
	case r >= 1e6:
		return scaled(1e6, "Mb/s")
	case r >= 1e3:
		return scaled(1e3, "kb/s")
	}
	return scaled(1, "b/s")
}

// String writes the span as a scenario would.
func (s Span) String() string {
	if s.Percent != 0 {
		return strconv.FormatFloat(s.Percent, 'f', -1, 64) + "%"
	}
	return FormatDuration(s.Duration)
}
