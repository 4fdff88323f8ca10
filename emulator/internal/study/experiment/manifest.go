// Package experiment makes the runs of a scenario and keeps their results in a folder.
//
// A result folder has two sources of truth: the manifest says which runs make up
// the experiment, and the journal holds each finished one. The tables and the
// report are derived from these two alone, so they do not depend on the order
// of the runs, on interruptions, or on the machine that made a run.
package experiment

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// format is the version of the manifest and the journal. Fields may be added
// within a version. A later version must still read the earlier ones.
const format = 1

// Manifest describes an experiment.
type Manifest struct {
	Format      int    `json:"dtnemu_experiment"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Version and Build identify the program that made the runs.
	Version string `json:"version"`
	Build   string `json:"build"`
	// Scenario is the resolved scenario, as YAML.
	Scenario string   `json:"scenario"`
	Swept    []string `json:"swept,omitempty"`
	// Shard is the part of the runs that the folder is to hold.
	Shard  Shard       `json:"shard,omitzero"`
	Traces []TraceInfo `json:"traces"`
	// Runs lists the whole experiment, also in a shard.
	Runs []Run `json:"runs"`
}

// Run is one run of an experiment.
type Run struct {
	Name     string           `json:"name"`
	Label    string           `json:"label"`
	Scheme   string           `json:"scheme"`
	Workload schemes.Workload `json:"workload"`
	Seed     units.Seed       `json:"seed"`
	// Point holds the values of [Manifest.Swept].
	Point []string `json:"point,omitempty"`
	// Trace is an index into [Manifest.Traces].
	Trace int `json:"trace"`
	Key   Key `json:"key"`
}

// Key is a hash of all that decides a run's result. Runs with equal keys are made once.
type Key string

// Select lists the runs of a shard, in order. Distinct keys are dealt out in
// turn, so that equal runs stay together and shards take about as long.
func (m *Manifest) Select(shard Shard) []Run {
	if shard.IsZero() {
		return m.Runs
	}
	var runs []Run
	turn := map[Key]int{}
	for _, r := range m.Runs {
		if _, seen := turn[r.Key]; !seen {
			turn[r.Key] = len(turn)
		}
		if turn[r.Key]%shard.Of == shard.Index-1 {
			runs = append(runs, r)
		}
	}
	return runs
}

// Distinct drops each run whose key an earlier one has.
func Distinct(runs []Run) []Run {
	var distinct []Run
	seen := map[Key]bool{}
	for _, r := range runs {
		if !seen[r.Key] {
			seen[r.Key] = true
			distinct = append(distinct, r)
		}
	}
	return distinct
}

// Shard is one of several parts of an experiment. The zero value is the whole.
type Shard struct {
	// Index counts from 1.
	Index int `json:"index"`
	Of    int `json:"of"`
}

// MaxShards is far above what a cluster allows in one job array.
const MaxShards = 1_000_000

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(before)
	of, errOf := strconv.Atoi(after)
	shard := Shard{Index: index, Of: of}
	if errIndex != nil || errOf != nil || !shard.valid() {
		return Shard{}, fmt.Errorf("%q is not I/N with I from 1 to N, such as 2/8 (N at most %d)", text, MaxShards)
	}
	return shard, nil
}

func (s Shard) valid() bool { return 1 <= s.Index && s.Index <= s.Of && s.Of <= MaxShards }

// IsZero reports whether the shard is the whole experiment.
func (s Shard) IsZero() bool { return s == Shard{} }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Of) }

// FolderName names the shard in a path.
func (s Shard) FolderName() string { return fmt.Sprintf("shard-%d-of-%d", s.Index, s.Of) }

// validate guards the code that indexes with a manifest's values against an edited file.
func (m *Manifest) validate() error {
	if m.Format > format {
		return newerFormat(m.Format)
	}
	badShard := !m.Shard.IsZero() && !m.Shard.valid()
	if m.Format < 1 || len(m.Runs) == 0 || badShard {
		return inputErrorf("it does not describe an experiment")
	}
	for _, r := range m.Runs {
		if len(r.Point) != len(m.Swept) || r.Trace < 0 || r.Trace >= len(m.Traces) {
			return inputErrorf("run %q does not fit the experiment's sweep or traces", r.Name)
		}
	}
	return nil
}

// InputError is an error that the user's input caused, and not the machine.
type InputError struct{ error }

func (e InputError) Unwrap() error { return e.error }

func inputErrorf(format string, args ...any) error { return InputError{fmt.Errorf(format, args...)} }

func newerFormat(found int) error {
	return inputErrorf("it has format %d, and this dtnemu reads up to format %d: use a newer dtnemu", found, format)
}
