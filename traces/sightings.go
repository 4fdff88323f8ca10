package traces

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// sightingLength is the resolution of the SocioPatterns badges.
const sightingLength = 20 * time.Second

// readSightings reads "t i j". In a scan log, j is -1 for a scan that found nothing and -2 for an outside device.
func (r *reader) readSightings(t *table.Table) error {
	var first time.Duration
	rows, report := 0, r.report
	err := r.eachRow(t, 1, func() error {
		at, err := t.Time(table.Time)
		if err != nil {
			return err
		}
		a, err := r.node(t, table.A)
		if err != nil {
			return err
		}
		rows++
		if rows == 1 {
			first = at
		}
		for rest := (at - first).Abs(); rest != 0; {
			r.step, rest = rest, r.step%rest
		}
		switch string(t.Cell(table.B)) {
		case "-1", "-1.0", "−1", "(1)", "1-": // as pandas and spreadsheets write it too
			report.EmptyScans++
			return nil
		case "-2", "-2.0", "−2", "(2)", "2-":
			report.OutsideDevices++
			return nil
		}
		b, err := r.node(t, table.B)
		if err != nil {
			return err
		}
		return r.addRow(t, Contact{a, b, at - sightingLength, at})
	})
	report.noticeCount(report.EmptyScans, "rows that see -1 were taken for scans that found nothing")
	report.noticeCount(report.OutsideDevices, "rows that see -2 were taken for outside devices, and dropped")
	isScanLog := report.EmptyScans+report.OutsideDevices > 0
	period := r.sightingPeriod()
	if period == 0 && (isScanLog || rows >= 20) {
		period = r.step
	}
	if period <= max(sightingLength, r.options.MinDuration) || period > maxLength {
		return err
	}
	report.sightingPeriod = period
	if isScanLog && r.options.MinDuration == 0 {
		r.options.MinDuration = period
		report.noticef("this is a scan log whose scans are %gs apart, so each sighting lasts that long; for another length, set min_duration", period.Seconds())
	} else {
		report.noticef("each row was read as a sighting of 20s, but the times are %gs apart; if that is the scan period, set min_duration to it", period.Seconds())
	}
	return err
}

// sightingPeriod returns the round time after which a device most often sees the same peer again, or 0 if none stands out.
func (r *reader) sightingPeriod() time.Duration {
	var sample []Contact
	for _, chunk := range r.records.chunks {
		if len(sample) < periodSample {
			sample = append(sample, chunk...)
		}
	}
	slices.SortFunc(sample, func(c, d Contact) int { return cmp.Or(cmp.Compare(c.pair(), d.pair()), cmp.Compare(c.Start, d.Start)) })
	var gaps durationCounts
	repeats := 0
	for i := 1; i < len(sample); i++ {
		if c, before := sample[i], sample[i-1]; c.pair() == before.pair() && c.Start > before.Start {
			gaps.add(c.Start - before.Start)
			repeats++
		}
	}
	if period, near := gaps.commonestPeriod(); near >= 5 && 4*near >= repeats {
		if r.step > period*7/8 { // the times are exact
			return r.step
		}
		return period
	}
	return 0
}
