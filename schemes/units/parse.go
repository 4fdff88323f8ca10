package units

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const number = `(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?`

var (
	quantityPattern = regexp.MustCompile(`^(` + number + `) ?(\pL*) ?`)
	percentPattern  = regexp.MustCompile(`^(` + number + `) ?%$`)
	commaPattern    = regexp.MustCompile(`\d,\d`)
	perSecond       = regexp.MustCompile(`(?i)( ?/ ?(s|sec|second)|ps| per second)$`)
	sizeUnitPattern = regexp.MustCompile(`^(?i:(kilo|mega|giga|tera|[kmgt]i?)?(b|bits?|bytes?))$`)
)

// maxQuantityLength keeps the exact arithmetic cheap.
const maxQuantityLength = 400

// ParseDuration reads a duration such as "3h", "1.5 days", "1h30m" or "-20ms",
// to the nearest nanosecond. Only 0 needs no unit. A year is 365 days.
func ParseDuration(text string) (time.Duration, error) {
	const want = "a duration such as 90s, 3h or 1.5d (units: ms s m h d w)"
	rest, err := tidy(text, want)
	if err != nil {
		return 0, err
	}
	rest, negative := strings.CutPrefix(rest, "-")
	sum := new(big.Rat)
	for first := true; first || rest != ""; first = false {
		amount, name, after, ok := cutQuantity(rest)
		unit := durationUnit(name)
		bare := ok && name == "" && after == ""
		switch {
		case bare && first && amount.Sign() == 0:
			return 0, nil
		case bare:
			return 0, fmt.Errorf("%q has no unit: write %s", text, want)
		case name == "M":
			return 0, fmt.Errorf("%q is ambiguous: write m for minutes, and months in days or weeks", text)
		case !ok || unit == 0:
			return 0, fmt.Errorf("%q is not %s", text, want)
		}
		sum.Add(sum, amount.Mul(amount, big.NewRat(int64(unit), 1)))
		rest = after
	}
	if negative {
		sum.Neg(sum)
	}
	nanos, _ := new(big.Int).SetString(sum.FloatString(0), 10)
	switch {
	case !nanos.IsInt64():
		return 0, fmt.Errorf("%q is too long: the limit is 292 years", text)
	case nanos.Sign() == 0 && sum.Sign() != 0:
		return 0, fmt.Errorf("%q is shorter than a nanosecond", text)
	}
	return time.Duration(nanos.Int64()), nil
}

func durationUnit(name string) time.Duration {
	switch strings.ToLower(name) {
	case "ns", "nanosecond", "nanoseconds":
		return time.Nanosecond
	case "us", "µs", "μs", "microsecond", "microseconds":
		return time.Microsecond
	case "ms", "msec", "millisecond", "milliseconds":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return Day
	case "w", "wk", "week", "weeks":
		return Week
	case "y", "yr", "year", "years":
		return 365 * Day
	}
	return 0
}

// ParseSize reads a size such as "100Mb", "1.5 GB", "64KiB" or "unlimited".
// b is a bit and B a byte; the result must be a whole number of bytes.
func ParseSize(text string) (Size, error) {
	const want = "a size such as 100Mb (bits), 12.5MB (bytes) or unlimited"
	rest, err := tidy(text, want)
	if err != nil {
		return 0, err
	}
	if strings.EqualFold(rest, "unlimited") {
		return Unlimited, nil
	}
	bits, err := parseBits(rest, text, want, false)
	if err != nil {
		return 0, err
	}
	bytes := bits.Quo(bits, big.NewRat(8, 1))
	switch {
	case bytes.Cmp(big.NewRat(int64(Unlimited), 1)) >= 0:
		return 0, fmt.Errorf("%q is too large: write unlimited", text)
	case !bytes.IsInt():
		return 0, fmt.Errorf("%q is not a whole number of bytes (b is a bit, B a byte)", text)
	}
	return Size(bytes.Num().Int64()), nil
}

// ParseRate reads a rate such as "2.1Mb/s", "2.1 Mbps", "250kB/s" or "unlimited".
func ParseRate(text string) (Rate, error) {
	const want = "a rate such as 2.1Mb/s (bits), 250kB/s (bytes) or unlimited"
	rest, err := tidy(text, want)
	if err != nil {
		return 0, err
	}
	if strings.EqualFold(rest, "unlimited") {
		return UnlimitedRate, nil
	}
	size := perSecond.ReplaceAllString(rest, "")
	// Unlike "mb", "mbps" is only ever used for bits.
	bits, err := parseBits(size, text, want, strings.HasSuffix(rest, "bps"))
	switch {
	case err != nil:
		return 0, err
	case size == rest && bits.Sign() != 0:
		return 0, fmt.Errorf("%q is a size: write %s", text, want)
	case bits.Cmp(big.NewRat(int64(UnlimitedRate), 1)) >= 0:
		return 0, fmt.Errorf("%q is too fast: write unlimited", text)
	case !bits.IsInt():
		return 0, fmt.Errorf("%q is not a whole number of bits per second", text)
	}
	return Rate(bits.Num().Int64()), nil
}

// parseBits reads size, which is part of text, as a number of bits.
func parseBits(size, text, want string, surelyBits bool) (*big.Rat, error) {
	amount, name, rest, ok := cutQuantity(size)
	unit := sizeUnitPattern.FindStringSubmatch(name)
	bare := ok && name == "" && rest == ""
	switch {
	case bare && amount.Sign() == 0:
		return amount, nil
	case bare:
		return nil, fmt.Errorf("%q has no unit: write %s", text, want)
	case !ok || rest != "" || unit == nil:
		return nil, fmt.Errorf("%q is not %s", text, want)
	}
	prefix, base := unit[1], unit[2]
	sloppyPrefix := prefix != "" && strings.Contains("mgt", prefix[:1])
	if sloppyPrefix && base == "b" && !surelyBits {
		proper := strings.ToUpper(prefix[:1]) + prefix[1:]
		return nil, fmt.Errorf("%q is ambiguous: write %sb for bits or %sB for bytes", text, proper, proper)
	}
	if base == "B" || strings.HasPrefix(strings.ToLower(base), "byte") {
		amount.Mul(amount, big.NewRat(8, 1))
	}
	prefix = strings.ToLower(prefix)
	if prefix != "" {
		step := big.NewRat(1000, 1)
		if prefix[1:] == "i" {
			step = big.NewRat(1024, 1)
		}
		for range strings.Index("kmgt", prefix[:1]) + 1 {
			amount.Mul(amount, step)
		}
	}
	return amount, nil
}

// ParseSpan reads a duration that is not negative, or a percentage of the trace such as "50%".
func ParseSpan(text string) (Span, error) {
	const want = "a duration such as 3h, or a percentage of the trace such as 50%"
	rest, err := tidy(text, want)
	if err != nil {
		return Span{}, err
	}
	if strings.HasPrefix(rest, "-") {
		return Span{}, fmt.Errorf("%q is negative: write %s", text, want)
	}
	if !strings.Contains(rest, "%") {
		amount, name, after, ok := cutQuantity(rest)
		bare := name == "" && after == ""
		if !ok || (bare && amount.Sign() != 0) {
			return Span{}, fmt.Errorf("%q has no unit: write %s", text, want)
		}
		d, err := ParseDuration(text)
		return Span{Duration: d}, err
	}
	percent := math.Inf(1)
	if match := percentPattern.FindStringSubmatch(rest); match != nil {
		percent, _ = strconv.ParseFloat(match[1], 64) // out of range gives infinity
	}
	if percent > 100 {
		return Span{}, fmt.Errorf("%q is not a percentage from 0%% to 100%%", text)
	}
	return Span{Percent: percent}, nil
}

// tidy reduces all white space to single spaces, and refuses what no quantity may have.
func tidy(text, want string) (string, error) {
	switch {
	case len(text) > maxQuantityLength:
		return "", fmt.Errorf("%.20q... is not %s", text, want)
	case commaPattern.MatchString(text):
		return "", fmt.Errorf("%q is ambiguous: write a decimal point, and no thousands separator", text)
	}
	return strings.TrimPrefix(strings.Join(strings.Fields(text), " "), "+"), nil
}

// cutQuantity takes a number, and the unit's name if there is one, from the front of text.
func cutQuantity(text string) (amount *big.Rat, unit, rest string, ok bool) {
	match := quantityPattern.FindStringSubmatch(text)
	if match == nil {
		return nil, "", text, false
	}
	amount, ok = new(big.Rat).SetString(match[1])
	return amount, match[2], text[len(match[0]):], ok
}
