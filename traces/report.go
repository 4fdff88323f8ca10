package traces

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

// Report says how a trace was read, and counts everything that was dropped or joined.
type Report struct {
	Format string `json:"format"`
	// Layout says in words what was detected, such as the separator and the columns.
	Layout string `json:"layout,omitempty"`
	// Records counts the records that the node filter kept, and OtherNodes those that it dropped.
	Records    int `json:"records"`
	OtherNodes int `json:"other_nodes"`
	// SelfContacts counts records of a node with itself.
	SelfContacts int `json:"self_contacts"`
	// Extended counts records that were shorter than min_duration.
	Extended int `json:"extended"`
	// Joined counts records that overlapped or touched an earlier one of their pair.
	Joined int `json:"joined"`
	// NoDuration counts contacts dropped for having no duration.
	NoDuration int `json:"no_duration"`
	// OutsideCut counts contacts that lay wholly before from or after until.
	OutsideCut int `json:"outside_cut"`
	// Thinned counts the contacts that thin dropped.
	Thinned int `json:"thinned"`
	// ZeroRate counts records dropped for a rate of 0. MixedRates counts contacts whose records differ in rate.
	ZeroRate   int `json:"zero_rate"`
	MixedRates int `json:"mixed_rates"`
	// RepeatedUps and StrayDowns count ignored link events. UnclosedUps last to the end of the file.
	RepeatedUps int `json:"repeated_ups"`
	StrayDowns  int `json:"stray_downs"`
	UnclosedUps int `json:"unclosed_ups"`
	// Backwards counts the records of a Haggle folder that end before they start. In other formats one is an error.
	Backwards int `json:"backwards"`
	// SkippedLines counts lines that hold no contact, apart from blank lines, comments and the header.
	SkippedLines int `json:"skipped_lines"`
	// BadRows counts the rows that skip_bad_rows dropped, and CommentedRows the comments that would fit as rows.
	BadRows       int `json:"bad_rows"`
	CommentedRows int `json:"commented_rows"`
	// EmptyScans and OutsideDevices count the rows of a scan log that see -1 and -2.
	EmptyScans     int `json:"empty_scans"`
	OutsideDevices int `json:"outside_devices"`
	// NoPosition counts rows of movement with no position, and ReplacedFixes those that a later row of the same node and time overruled.
	NoPosition    int `json:"no_position"`
	ReplacedFixes int `json:"replaced_fixes"`
	// ScanPeriodSeconds is the period at which the devices seem to have scanned, if there are single sightings.
	ScanPeriodSeconds float64 `json:"scan_period_s,omitempty"`
	// Notices are sentences for the user.
	Notices []string `json:"notices"`

	// sightingPeriod is the scan period of sightings that are shorter than it.
	sightingPeriod time.Duration
}

// SuggestedMinDuration returns the scan period if records fell short of it, and otherwise 0.
func (r *Report) SuggestedMinDuration() time.Duration {
	if r.NoDuration == 0 {
		return r.sightingPeriod
	}
	return time.Duration(r.ScanPeriodSeconds * float64(time.Second))
}

// noticef says a thing once, though each file of a folder may bring it up.
func (r *Report) noticef(format string, args ...any) {
	if notice := fmt.Sprintf(format, args...); !slices.Contains(r.Notices, notice) {
		r.Notices = append(r.Notices, notice)
	}
}

func (r *Report) noticeCount(n int, what string) {
	if n > 0 {
		r.noticef("%s: %d", what, n)
	}
}

func (r *Report) noticeLosses(t *Trace) {
	r.noticeCount(r.SelfContacts, "records of a node with itself were dropped")
	r.noticeCount(r.ZeroRate, "records with a rate of 0 carry nothing, and were dropped")
	if r.NoDuration > 0 {
		advice := "the period at which the devices scanned"
		if r.ScanPeriodSeconds > 0 {
			advice += fmt.Sprintf(", about %gs here", r.ScanPeriodSeconds)
		}
		r.noticef("sightings with no duration were dropped: %d; to keep them, set min_duration to %s", r.NoDuration, advice)
	}
	met := make([]bool, len(t.Names))
	for _, c := range t.Contacts {
		met[c.A], met[c.B] = true, true
	}
	var alone []string
	for id, name := range t.Names {
		if !met[id] {
			alone = append(alone, name)
		}
	}
	if len(alone) > 0 {
		r.noticef("nodes with no contact left still take part: %d (%s); leave them out with nodes", len(alone), listNames(alone, 6))
	}
}

// noticeOddities points out what is valid, but more often a mistake in the file.
func (r *Report) noticeOddities(t *Trace, o Options) {
	brief := 0
	for _, c := range t.Contacts {
		if c.End-c.Start < time.Second {
			brief++
		}
	}
	if o.TimeUnit == 0 && o.Range == 0 && 2*brief > len(t.Contacts) {
		r.noticef("most contacts last less than a second; if the times are not seconds, set time_unit (1d for a spreadsheet's dates)")
	}
	for _, name := range t.Names {
		if slices.Contains([]string{"na", "n/a", "nan", "inf", "null", "none", "-", "?", "-1"}, strings.ToLower(name)) {
			r.noticef("%q was read as a node; if it stands for a missing value, leave it out with nodes", name)
		}
	}
	spelt := make(map[string]string, len(t.Names))
	for _, name := range t.Names {
		key := strings.TrimLeft(strings.TrimSuffix(strings.ToLower(norm.NFC.String(name)), ".0"), "0")
		if other, ok := spelt[key]; ok {
			r.noticef("%+q and %+q were read as two nodes; if they are one, spell them alike", other, name)
			return
		}
		spelt[key] = name
	}
}
