package cli

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"text/template"
	"time"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

//go:embed init.yaml.tmpl
var initTemplate string

func newInit() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [TRACE]",
		Short: "Write a commented scenario with settings that suit your trace",
		Long:  "Init writes a scenario to start from. Without TRACE it uses a generated trace. It never overwrites a file.",
		Example: `  dtnemu init contacts.csv
  dtnemu init contacts.Exp3.dat --nodes 1-41 -o study.yaml`,
		Args: cobra.MaximumNArgs(1),
	}
	options := addTraceFlags(cmd)
	output := cmd.Flags().StringP("output", "o", "scenario.yaml", "write the scenario to `FILE`")
	file := cmd.Flags().String("trace", "", "the trace `FILE`, in place of the argument")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			if *file != "" {
				return errors.New("give the trace as an argument or with --trace, not both")
			}
			*file = args[0]
		}
		return initScenario(cmd, *output, scenarios.Trace{
			File: *file, Format: options.Format, Columns: options.Columns, TimeUnit: options.TimeUnit, Range: options.Range,
			Nodes: options.Nodes, MinDuration: options.MinDuration, From: options.From, Until: options.Until,
			Thin: options.Thin, ThinSeed: options.ThinSeed, MaxGap: options.MaxGap, SkipBadRows: options.SkipBadRows, FirstDown: options.FirstDown,
		})
	}
	return cmd
}

func initScenario(cmd *cobra.Command, output string, source scenarios.Trace) error {
	if _, err := os.Lstat(output); err == nil {
		return fmt.Errorf("%s exists already; give another name with -o", output)
	}
	switch extension := strings.ToLower(filepath.Ext(output)); {
	case extension == ".toml" || extension == ".json":
		return fmt.Errorf("%s: init writes YAML, so end the name in .yaml", output)
	case source.File == "-":
		return errors.New("a scenario cannot read standard input again; save the trace in a file")
	case source.File == "":
		source.Generate = &scenarios.Generator{Model: "conference", Nodes: 40, Duration: 2 * units.Day, Seed: 1}
	}
	loaded, err := loadTrace(cmd.Context(), source)
	if err == nil && source.MinDuration == 0 && loaded.report.SuggestedMinDuration() > 0 {
		source.MinDuration = loaded.report.SuggestedMinDuration()
		notifier(cmd)("notice: min_duration is set to %s, the period at which the devices seem to have scanned", units.FormatDuration(source.MinDuration))
		loaded, err = loadTrace(cmd.Context(), source)
	}
	if err != nil {
		return err
	}
	for _, notice := range loaded.report.Notices {
		notifier(cmd)("notice: %s", notice)
	}
	if source.File != "" && !filepath.IsAbs(source.File) {
		if source.File, err = relativeTo(filepath.Dir(output), source.File); err != nil {
			return err
		}
	}
	fit := fitItems(loaded.trace)
	if fit.Why != "" {
		notifier(cmd)("notice: size is set to %v, and the buffers in proportion: %s", fit.Size, fit.Why)
	}
	text, err := starterScenario(source, loaded, fit)
	if err == nil {
		err = writeNew(output, text)
	}
	if err == nil {
		if err = checkStarter(output, loaded.trace); err != nil {
			os.Remove(output)
			return fmt.Errorf("no scenario was written, since it would not run: %w", err)
		}
	}
	if err == nil {
		argument := output
		if strings.Contains(output, " ") {
			argument = `"` + output + `"`
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Edit it, then: dtnemu run %s\n", output, argument)
	}
	return err
}

// checkStarter does what check would, on the trace that is loaded already.
func checkStarter(path string, trace *traces.Trace) error {
	registry, err := builtin.Registry()
	if err != nil {
		return err
	}
	s, err := scenarios.Load(path, scenarios.Options{Registry: registry})
	if err != nil {
		return err
	}
	for _, run := range s.Runs {
		if run.Settings.Seed == s.Runs[0].Settings.Seed {
			if err := emulator.Check(trace, run.Settings); err != nil {
				return err
			}
		}
	}
	return nil
}

// relativeTo spells a path as a scenario in dir would, on any system.
func relativeTo(dir, path string) (string, error) {
	dir, dirErr := filepath.Abs(dir)
	path, err := filepath.Abs(path)
	if relative, err := filepath.Rel(dir, path); err == nil { // it fails between drives
		path = relative
	}
	return filepath.ToSlash(path), errors.Join(dirErr, err)
}

func starterScenario(source scenarios.Trace, loaded loadedTrace, fit itemFit) ([]byte, error) {
	var traceKeys []scenarios.Key
	unset := scenarios.Keys(scenarios.Trace{})
	for i, k := range scenarios.Keys(source) {
		if k.Default == unset[i].Default {
			continue
		}
		if k.Name != "generate" && (!plainYAML.MatchString(k.Default) || strings.EqualFold(k.Default, "null")) {
			k.Default = strconv.Quote(k.Default)
		}
		traceKeys = append(traceKeys, k)
	}
	suggested := traces.Suggest(loaded.trace)
	// Three horizons, as the NCL paper has on Infocom, but with room for several lifetimes after the warm-up.
	lifetime := max(min(3*suggested.Horizon, roundedDuration(loaded.trace.Length/10)), 2*time.Nanosecond)
	var text bytes.Buffer
	err := template.Must(template.New("").Parse(initTemplate)).Execute(&text, struct {
		Report                                     *traces.Report
		Trace                                      []scenarios.Key
		Nodes, Contacts, Centrals                  int
		Length, Horizon, Lifetime, Shorter, Longer string
		HasRates                                   bool
		Fit                                        itemFit
	}{
		loaded.report, traceKeys, len(loaded.trace.Names), len(loaded.trace.Contacts), max(suggested.Centrals, 1),
		units.FormatDuration(roundedDuration(loaded.trace.Length)), units.FormatDuration(suggested.Horizon),
		units.FormatDuration(lifetime), units.FormatDuration(lifetime / 2), units.FormatDuration(2 * lifetime), loaded.trace.HasRates(), fit,
	})
	return text.Bytes(), err
}

var plainYAML = regexp.MustCompile(`^[\w./][\w./,%-]*$`)

// roundedDuration rounds d to the largest unit of which it has at least three.
func roundedDuration(d time.Duration) time.Duration {
	for _, unit := range []time.Duration{units.Day, time.Hour, time.Minute, time.Second} {
		if d >= 3*unit {
			return d.Round(unit)
		}
	}
	return d
}

func writeNew(path string, text []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) || errors.Is(err, fs.ErrNotExist) {
		return err
	} else if err != nil {
		return failure{err}
	}
	_, err = f.Write(text)
	if err = errors.Join(err, f.Close()); err != nil {
		os.Remove(path)
		return failure{err}
	}
	return nil
}
