package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// traceStats is what trace stats prints.
type traceStats struct {
	*traces.Report
	traces.Stats
	Hash      string `json:"hash"`
	Suggested struct {
		MinDuration string `json:"min_duration,omitempty"`
		Horizon     string `json:"horizon"`
		Centrals    int    `json:"centrals"`
	} `json:"suggested"`
}

func newTraceStats() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stats FILE",
		Short: "Show how a trace is read, its statistics, and settings that suit it",
		Example: `  dtnemu trace stats contacts.csv
  dtnemu trace stats contacts.Exp3.dat --nodes 1-41 --min-duration 120s --json`,
		Args: oneTrace,
	}
	options := addTraceFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		t, report, err := readTrace(cmd, args[0], *options)
		if err != nil {
			return err
		}
		s, err := interruptible(cmd.Context(), func() (traceStats, error) { return describeTrace(t, report), nil })
		if err != nil {
			return err
		}
		var out bytes.Buffer
		if *asJSON {
			err = json.NewEncoder(&out).Encode(s)
		} else {
			err = s.writeText(&out)
		}
		if err == nil {
			_, err = out.WriteTo(cmd.OutOrStdout())
		}
		if err != nil {
			return failure{err}
		}
		return nil
	}
	return cmd
}

func describeTrace(t *traces.Trace, report *traces.Report) traceStats {
	s := traceStats{Report: report, Stats: traces.Describe(t), Hash: t.Hash()}
	suggested := traces.Suggest(t)
	s.Suggested.Horizon, s.Suggested.Centrals = units.FormatDuration(suggested.Horizon), suggested.Centrals
	if period := report.SuggestedMinDuration(); period > 0 {
		s.Suggested.MinDuration = fmt.Sprintf("%gs", period.Seconds())
	}
	return s
}

func (s traceStats) writeText(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "format\t%s (%s)\n", s.Format, s.Layout)
	fmt.Fprintf(w, "nodes\t%d\n", s.Nodes)
	fmt.Fprintf(w, "records\t%d\n", s.Records)
	fmt.Fprintf(w, "contacts\t%d, or %s per node per day\n", s.Contacts, roughly(s.ContactsPerNodePerDay))
	fmt.Fprintf(w, "links at once\t%s for a node that has any, and at most %d\n", roughly(s.LinksAtOnceMean), s.LinksAtOnceMax)
	fmt.Fprintf(w, "pairs that meet\t%d of %d\n", s.Pairs, int64(s.Nodes)*int64(s.Nodes-1)/2)
	fmt.Fprintf(w, "span\t%s, from %s to %s\n", roughSeconds(s.LengthSeconds), fileTime(s.StartSeconds), fileTime(s.EndSeconds))
	fmt.Fprintf(w, "activity\t%s\n", sparkline(s.Activity))

	fmt.Fprintln(w, "\n\tmean\tleast\t10%\tmedian\t90%\t99%\tmost")
	for _, row := range []struct {
		name string
		traces.Distribution
		format func(float64) string
	}{
		{"contact time", s.ContactTime, roughSeconds},
		{"inter-contact time", s.InterContactTime, roughSeconds},
		{"contacts per node", s.ContactsPerNode, roughly},
		{"peers per node", s.PeersPerNode, roughly},
	} {
		if row.Count == 0 {
			continue
		}
		fmt.Fprintf(w, "%s\t%s", row.name, row.format(row.Mean))
		for _, percent := range []int{0, 10, 50, 90, 99, 100} {
			fmt.Fprintf(w, "\t%s", row.format(row.Percentiles[percent]))
		}
		fmt.Fprintln(w)
	}

	s.writeChanges(w)
	fmt.Fprintln(w, "\nsuggested")
	if s.Suggested.MinDuration != "" {
		fmt.Fprintf(w, "  min_duration: %s\tthe scan period, judging by the contact times\n", s.Suggested.MinDuration)
	}
	fmt.Fprintf(w, "  horizon: %s\tabout 30%% of the pairs that ever meet do so within it\n", s.Suggested.Horizon)
	fmt.Fprintf(w, "  centrals: %d\tenough to meet 90%% of the nodes within the horizon, and at most a tenth\n", s.Suggested.Centrals)
	return w.Flush()
}

func (s traceStats) writeChanges(w io.Writer) {
	heading := "\ndropped, joined or changed\n"
	for _, change := range []struct {
		count int
		what  string
	}{
		{s.SkippedLines, "lines skipped, since they hold no contact"},
		{s.CommentedRows, "comments skipped, though they look like rows"},
		{s.BadRows, "bad rows dropped"},
		{s.EmptyScans, "scans that found nothing"},
		{s.OutsideDevices, "sightings of outside devices dropped"},
		{s.NoPosition, "rows with no position skipped"},
		{s.ReplacedFixes, "positions overruled by a later row of the same time"},
		{s.Backwards, "records dropped for ending before they start"},
		{s.ZeroRate, "records dropped for a rate of 0"},
		{s.RepeatedUps, "repeated ups ignored"},
		{s.StrayDowns, "stray downs ignored"},
		{s.UnclosedUps, "unclosed ups kept until the end"},
		{s.OtherNodes, "records of other nodes dropped"},
		{s.SelfContacts, "self contacts dropped"},
		{s.Extended, "records extended to min_duration"},
		{s.Joined, "records joined to one that they overlap or touch"},
		{s.NoDuration, "contacts dropped for having no duration"},
		{s.OutsideCut, "contacts dropped outside from and until"},
		{s.Thinned, "contacts dropped by thin"},
		{s.MixedRates, "contacts given one rate in place of several"},
	} {
		if change.count > 0 {
			fmt.Fprintf(w, "%s  %d\t%s\n", heading, change.count, change.what)
			heading = ""
		}
	}
	if heading != "" {
		fmt.Fprintln(w, "\nnothing was dropped, joined or changed")
	}
}

// roughly keeps three digits, and all of a whole part.
func roughly(v float64) string {
	if v >= 100 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

func roughSeconds(seconds float64) string {
	for _, u := range []struct {
		name        string
		size, least time.Duration
	}{{"d", units.Day, 2 * units.Day}, {"h", time.Hour, 2 * time.Hour}, {"m", time.Minute, 10 * time.Minute}} {
		if seconds >= u.least.Seconds() {
			return roughly(seconds/u.size.Seconds()) + u.name
		}
	}
	return roughly(seconds) + "s"
}

// fileTime adds the date to what looks like a Unix time.
func fileTime(seconds float64) string {
	const year1990 = 631152000
	text := strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	if seconds < year1990 {
		return text
	}
	return fmt.Sprintf("%s (%s UTC)", text, time.Unix(int64(seconds), 0).UTC().Format("2006-01-02 15:04"))
}

// sparkline draws the counts in at most 60 characters. Only a stretch with no contact is a space.
func sparkline(counts []int) string {
	const width = 60
	bars := []rune(" ▁▂▃▄▅▆▇█")
	var means []float64
	for part := range slices.Chunk(counts, max(1, (len(counts)+width-1)/width)) {
		sum := 0
		for _, n := range part {
			sum += n
		}
		means = append(means, float64(sum)/float64(len(part)))
	}
	var line strings.Builder
	for _, mean := range means {
		line.WriteRune(bars[int(math.Ceil(mean/slices.Max(means)*float64(len(bars)-1)))])
	}
	return line.String()
}
