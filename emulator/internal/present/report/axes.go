package report

import "github.com/dtnemu/dtnemu/emulator/internal/present/chart"

// Unit returns the name and size of the unit in which the report gives a metric's values up to the largest.
func Unit(name string, largest float64) (string, float64) {
	u := metric(name).ladder().unitFor(largest, 2)
	return u.name, u.size
}

// MetricTitle names a metric in words.
func MetricTitle(name string) string { return metric(name).title() }

// KeyTitle names a swept key in words.
func KeyTitle(key string) string { return keyTitle(key) }

// SweepAxis returns the axis for a swept key, with a tick for each value.
func SweepAxis(key string, values []string) chart.Axis {
	axis, _ := axisOf(values)
	axis.Title = keyTitle(key)
	return axis
}
