package experiment

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// WriteTables replaces the folder's CSV files. It holds the bulk of one run at a time.
func (r *Results) WriteTables(ctx context.Context, requests bool) error {
	if !requests { // one left by other settings would pass for this experiment's
		if err := os.Remove(r.Path(RequestsFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := r.writeTable(RunsFile, r.runRows); err != nil {
		return err
	}
	if err := r.writeTable(SummaryFile, r.summaryRows); err != nil {
		return err
	}
	details := []detail{
		{TimelineFile, append(cells{"run", "time_s", "offset_s", "kind", "node", "event"}, r.Sampled...), Series, r.timelineRows},
		{NodesFile, cells{
			"run", "node", "sent_bytes", "received_bytes", "cache_peak_bytes", "transit_peak_bytes", "battery_left", "running", "roles",
		}, Series, nodeRows},
	}
	header := cells{"run", "request", "node", "created_s", "answered_s", "deadline_s", "possible"}
	if r.HasOutcomes() {
		header = append(header, "label", "seed", "item", "source", "outcome", "answered_by", "fetch_possible")
	}
	if requests {
		details = append(details, detail{RequestsFile, header, Requests, r.requestRows})
	}
	if r.HasOutcomes() || len(r.Failed()) == len(r.Rows) {
		details = append(details, detail{RolesFile, cells{"run", "node", "role", "group", "from_s", "until_s", "began", "ended"}, Series, r.roleRows})
	}
	for _, d := range details {
		if err := r.writeDetail(ctx, d); err != nil {
			return err
		}
	}
	return nil
}

func (r *Results) runRows(t table) error {
	own := r.Metrics[len(commonMetrics):]
	t.row(cells{"run", "label", "scheme", "seed"}, r.Manifest.Swept, commonMetrics, cells{"violations", "digest"}, own)
	for _, row := range r.Rows {
		t.row(cells{row.Name, row.Label, row.Scheme, strconv.FormatUint(uint64(row.Seed), 10)}, row.Point,
			metricCells(row.Result, commonMetrics), cells{integer(len(row.Result.Violations)), row.Result.Digest},
			metricCells(row.Result, own))
	}
	return nil
}

func metricCells(res *result.Run, metrics []string) cells {
	values := make(cells, len(metrics))
	for i, name := range metrics {
		values[i] = Number(res.Metric(name))
	}
	return values
}

func (r *Results) summaryRows(t table) error {
	t.row(cells{"label"}, r.Manifest.Swept, cells{"metric", "n", "mean", "ci95_low", "ci95_high"})
	for _, p := range r.Points {
		for _, g := range p.Groups {
			for _, metric := range r.Metrics {
				if !g.reports(metric) {
					continue
				}
				e := g.Estimate(metric)
				t.row(cells{g.Label}, p.Values, cells{
					metric, integer(e.N), Number(e.Mean, e.N > 0), Number(e.Low(), e.HasInterval()), Number(e.High(), e.HasInterval()),
				})
			}
		}
	}
	return nil
}

// detail is a table with many rows for each run that passed.
type detail struct {
	file   string
	header cells
	parts  Parts
	rows   func(table, Row)
}

func (r *Results) writeDetail(ctx context.Context, d detail) error {
	return r.writeTable(d.file, func(t table) error {
		t.row(d.header)
		for _, row := range r.Rows {
			if row.Result.Failed() {
				continue
			}
			res, err := r.Result(row.Run, d.parts)
			if err := cmp.Or(err, ctx.Err(), t.w.Error()); err != nil {
				return err
			}
			d.rows(t, Row{row.Run, res})
		}
		return nil
	})
}

// traceTime writes a time as the run's trace file would, exactly.
func (r *Results) traceTime(run Run, at units.Time) string {
	at = at.Add(r.Manifest.Traces[run.Trace].Origin)
	if at == units.Never {
		return ""
	}
	return units.FormatSeconds(time.Duration(at))
}

func (r *Results) requestRows(t table, row Row) {
	hasOutcomes := r.HasOutcomes()
	for _, q := range row.Result.Requests {
		var more cells
		if hasOutcomes {
			fetchable := ""
			if row.Workload == schemes.Queries {
				fetchable = strconv.FormatBool(q.FetchPossible)
			}
			more = cells{row.Label, strconv.FormatUint(uint64(row.Seed), 10), q.ItemName, q.Source, string(q.Outcome), q.AnsweredBy, fetchable}
		}
		t.row(cells{
			row.Name, q.Name, q.Node, r.traceTime(row.Run, q.Created), r.traceTime(row.Run, q.Answered),
			r.traceTime(row.Run, q.Deadline), strconv.FormatBool(q.Possible),
		}, more)
	}
}

func (r *Results) roleRows(t table, row Row) {
	for _, s := range row.Result.Stays {
		t.row(cells{row.Name, s.Node, string(s.Role), s.Group, r.traceTime(row.Run, s.From), r.traceTime(row.Run, s.Until), s.Began, string(s.Ended)})
	}
}

func (r *Results) timelineRows(t table, row Row) {
	type line struct {
		at            units.Time
		event, values cells
	}
	var lines []line
	for _, m := range row.Result.Marks {
		kind := "mark"
		if m.Fault {
			kind = "fault"
		}
		lines = append(lines, line{m.At, cells{kind, m.Node, m.What}, make(cells, len(r.Sampled))})
	}
	for _, s := range row.Result.Timeline {
		lines = append(lines, line{s.At, cells{"sample", "", ""}, metricCells(&result.Run{Metrics: s.Values}, r.Sampled)})
	}
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Compare(a.at, b.at) })
	for _, l := range lines {
		t.row(cells{row.Name, r.traceTime(row.Run, l.at), units.FormatSeconds(time.Duration(l.at))}, l.event, l.values)
	}
}

func nodeRows(t table, row Row) {
	for _, n := range row.Result.Nodes {
		t.row(cells{
			row.Name, n.Node, integer(n.Sent), integer(n.Received), integer(n.CachePeak), integer(n.TransitPeak),
			Number(n.Battery, true), strconv.FormatBool(n.Running), RoleNames(n),
		})
	}
}

// RoleNames lists the roles that a node held, separated by spaces.
func RoleNames(load result.Load) string {
	roles := make([]string, len(load.Roles))
	for i, role := range load.Roles {
		roles[i] = string(role)
	}
	return strings.Join(roles, " ")
}
