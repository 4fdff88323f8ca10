package units

import (
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func checkSpellings[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad map[string]string) {
	t.Helper()
	for text, want := range good {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range bad {
		if got, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestParseDuration(t *testing.T) {
	checkSpellings(t, ParseDuration, map[string]time.Duration{
		"3h": 3 * time.Hour, "3 h": 3 * time.Hour, " 3\u00a0Hours ": 3 * time.Hour, "1.5 days": 36 * time.Hour,
		"1h30m": 90 * time.Minute, "1 h 30 min": 90 * time.Minute, "-20ms": -20 * time.Millisecond, "0": 0,
		"010s": 10 * time.Second, ".5w": 84 * time.Hour, "1e3s": 1000 * time.Second, "70 years": 70 * 365 * Day,
		"9007199.254740993s": 9007199254740993,
	}, map[string]string{
		"30": "no unit", "1h30": "no unit", "": "not a duration", "3 parsecs": "not a duration", "1,5h": "decimal point",
		"300y": "292 years", "3M": "ambiguous", "0.1ns": "shorter", "1 000s": "not a duration", "1h-5m": "not a duration",
	})
}

func TestParseSize(t *testing.T) {
	checkSpellings(t, ParseSize, map[string]Size{
		"100Mb": 12_500_000, "100 MB": 100_000_000, "4GB": 4_000_000_000, "1KiB": 1024, "1Mib": 131072, "8kb": 1000,
		"1.5 kilobytes": 1500, "16 bits": 2, "1 mbit": 125000, "Unlimited": Unlimited, "0": 0, "2GiB": 1 << 31,
	}, map[string]string{
		"100mb": "ambiguous", "1gb": "Gb for bits or GB for bytes", "100": "no unit", "5M": "not a size", "3b": "whole number",
		"-1B": "not a size", "9e9TB": "too large", "1,000B": "thousands",
	})
}

func TestParseRate(t *testing.T) {
	checkSpellings(t, ParseRate, map[string]Rate{
		"2.1Mb/s": 2_100_000, "2.1 Mbps": 2_100_000, "2.1 mbps": 2_100_000, "250kB/s": 2_000_000, "1 MBps": 8_000_000,
		"54 Mbit/s": 54_000_000, "unlimited": UnlimitedRate,
	}, map[string]string{
		"2.1Mb": "is a size", "250000": "no unit", "2mb/s": "ambiguous", "0.5b/s": "whole number", "1e30b/s": "too fast",
	})
}

func TestParseSpan(t *testing.T) {
	checkSpellings(t, ParseSpan, map[string]Span{
		"50%": {Percent: 50}, "12.5 %": {Percent: 12.5}, "2d": {Duration: 2 * Day}, "0": {}, "0%": {},
	}, map[string]string{"0.5": "no unit", "101%": "100%", "-1h": "negative", "half%": "not a percentage"})
}

func TestParseReadsWhatIsWritten(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		scale := rapid.SampledFrom([]int64{1, 125, 1e3, 125e3, 1e6, 1e9, 60e9, 3600e9}).Draw(t, "scale")
		n := rapid.Int64Range(0, int64(Unlimited)).Draw(t, "n") / scale * scale
		for _, d := range []time.Duration{time.Duration(n), -time.Duration(n)} {
			if got, err := ParseDuration(FormatDuration(d)); err != nil || got != d {
				t.Errorf("duration %d: got %d, %v", d, got, err)
			}
		}
		if got, err := ParseSize(Size(n).String()); err != nil || got != Size(n) {
			t.Errorf("size %d: got %d, %v", n, got, err)
		}
		if got, err := ParseRate(Rate(n).String()); err != nil || got != Rate(n) {
			t.Errorf("rate %d: got %d, %v", n, got, err)
		}
		span := Span{Percent: rapid.Float64Range(0, 100).Draw(t, "percent")}
		if got, err := ParseSpan(span.String()); err != nil || got != span {
			t.Errorf("span %v: got %v, %v", span, got, err)
		}
	})
}
