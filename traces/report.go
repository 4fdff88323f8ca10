package traces

import "fmt"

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
	// RepeatedUps and StrayDowns count ignored link events. UnclosedUps last to the end of the file.
	RepeatedUps int `json:"repeated_ups"`
	StrayDowns  int `json:"stray_downs"`
	UnclosedUps int `json:"unclosed_ups"`
	// SkippedLines counts lines that hold no contact, apart from blank lines, comments and the header.
	SkippedLines int `json:"skipped_lines"`
	// ScanPeriodSeconds is the period at which the devices seem to have scanned, if there are contacts with no duration.
	ScanPeriodSeconds float64 `json:"scan_period_s,omitempty"`
	// Notices are sentences for the user.
	Notices []string `json:"notices"`
}

func (r *Report) noticef(format string, args ...any) {
	r.Notices = append(r.Notices, fmt.Sprintf(format, args...))
}
