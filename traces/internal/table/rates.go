package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/dtnemu/dtnemu/schemes/units"
)

var (
	rateHeading = regexp.MustCompile(`(?i)^(?:(?:data|bit|link|tx|xmit|transmission)[ _-]?)?(?:rate|bandwidth|bw)[ _(\[-]*(?:in )?(.*?)[)\]]?$`)
	rateUnit    = regexp.MustCompile(`(?:^|[^\pL])((?i:(?:kilo|mega|giga|[kmg]i?)?(?:bits?|bytes?|b)))(?i:(ps)|[ _]?(?:/|per|_)[ _]?s(?:ec|econd)?)?[)\]]?$`)
)

// isRateHeading knows "rate", "bandwidth (Mb/s)" and "rateBitsPerSec", but not "rate_of_loss".
func isRateHeading(heading string) bool {
	match := rateHeading.FindStringSubmatch(heading)
	return match != nil && (match[1] == "" || rateUnit.MatchString(match[1]))
}

// unitOfRates returns the unit that ends a heading, or 0 if there is none.
func unitOfRates(heading string) (units.Rate, error) {
	tail := heading
	if match := rateHeading.FindStringSubmatch(heading); match != nil {
		tail = match[1]
	}
	match := rateUnit.FindStringSubmatch(tail)
	if match == nil {
		return 0, nil
	}
	per := "/s"
	if match[2] != "" {
		per = "ps"
	}
	unit, err := units.ParseRate("1" + match[1] + per)
	if err != nil {
		return 0, fmt.Errorf("the unit of the heading %q: %w", heading, err)
	}
	return unit, nil
}

// Rate reads the row's rate. An empty cell, or a missing column, gives none.
func (t *Table) Rate() (rate units.Rate, given bool, err error) {
	cell := t.Cell(Rate)
	if len(cell) == 0 {
		return 0, false, nil
	}
	rate, err = t.notation.rate(cell, t.rateUnit)
	return rate, true, err
}

// ParseRate reads a rate apart from any table. A plain number counts the given units.
func ParseRate(cell []byte, unit units.Rate) (units.Rate, error) {
	n := notation{decimalPoint: true}
	return n.rate(cell, unit)
}

func (n *notation) rate(cell []byte, unit units.Rate) (units.Rate, error) {
	v, err := n.float(cell)
	if err == nil {
		// The nudge keeps 2.3 Mb/s from being rounded down by a bit.
		if whole := math.Floor(float64(v*float64(unit)) + 1e-3); v == 0 || (whole >= 1 && whole < math.MaxInt64) {
			return units.Rate(whole), nil
		}
		return 0, fmt.Errorf("rate %s must be 0, or lie between 1b/s and 9e18b/s", quote(cell))
	}
	if !bytes.ContainsAny(cell, "bBuU") {
		return 0, fmt.Errorf("rate %s %w; write bits per second, or a rate such as 2.1Mb/s", quote(cell), err)
	}
	text := string(cell)
	if strings.HasSuffix(strings.ToLower(text), "bit") { // as Linux's tc writes rates
		text += "/s"
	}
	rate, err := units.ParseRate(text)
	if err != nil {
		return 0, fmt.Errorf("rate %w", err)
	}
	return rate, nil
}

// learnRateUnit takes the unit from columns, or else from the heading.
func (t *Table) learnRateUnit(spec *columnSpec) (err error) {
	number := t.columns[Rate].number
	t.rateUnit, err = unitOfRates(spec.rateName)
	if err == nil && t.rateUnit == 0 && number > 0 && number <= len(t.headings) {
		t.rateUnit, err = unitOfRates(t.headings[number-1])
	}
	t.rateUnit = max(t.rateUnit, 1)
	return err
}
