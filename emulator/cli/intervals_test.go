package cli_test

import (
	"math"
	"strconv"
	"strings"
)

// withStoredIntervals returns the tables with those bounds in summary.csv that are within rounding of the stored
// ones spelt as stored. Their last digits depended on the processor in the first release.
func withStoredIntervals(tables, stored map[string]string) map[string]string {
	const file = "summary.csv"
	bounds := map[string][2]string{}
	split := func(line string) (front string, interval [2]string) {
		cells := strings.Split(line, ",")
		if len(cells) < 2 {
			return line, interval
		}
		return strings.Join(cells[:len(cells)-2], ","), [2]string(cells[len(cells)-2:])
	}
	for line := range strings.SplitSeq(stored[file], "\n") {
		front, interval := split(line)
		bounds[front] = interval
	}
	number := func(text string) float64 {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value
		}
		return math.NaN()
	}
	lines := strings.Split(tables[file], "\n")
	for i, line := range lines {
		front, got := split(line)
		want := bounds[front]
		low, high := number(want[0]), number(want[1])
		if math.Abs(number(got[0])-low)+math.Abs(number(got[1])-high) < 1e-13*(math.Abs(low)+math.Abs(high)) {
			lines[i] = front + "," + want[0] + "," + want[1]
		}
	}
	tables[file] = strings.Join(lines, "\n")
	return tables
}
