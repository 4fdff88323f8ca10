package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

func newTraceConvert() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE --to one|csv -o FILE",
		Short: "Write a trace's normalised contacts as CSV, or as The ONE's link events",
		Example: `  dtnemu trace convert contacts.Exp3.dat --nodes 1-41 --min-duration 120s --to csv -o infocom05.csv
  dtnemu trace convert hospital.dat.gz --to one --renumber --start-at-zero -o hospital.txt`,
		Args: oneTrace,
	}
	options, output := addTraceFlags(cmd), addTraceOutput(cmd)
	startAtZero := cmd.Flags().Bool("start-at-zero", false, "count times from the first contact, not as the file does")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := output.check(args[0]); err != nil {
			return err
		}
		t, report, err := readTrace(cmd, args[0], *options)
		if err != nil {
			return err
		}
		notifier(cmd)("read as %s (%s)", report.Format, report.Layout)
		if *startAtZero {
			t.Origin = 0
		}
		return output.write(cmd, t)
	}
	return cmd
}

func newTraceGenerate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate --model conference|campus|poisson -o FILE",
		Short: "Write a synthetic trace",
		Long: `The models conference and campus have communities, unequal popularity, day and night, and heavy-tailed
contact times; by default they resemble Infocom06 and MIT Reality. In poisson all pairs meet alike, at any hour.`,
		Example: `  dtnemu trace generate --model campus -o campus.csv
  dtnemu trace generate --model conference --nodes 1000 --duration 2d --seed 7 -o large.csv.gz`,
		Args: cobra.NoArgs,
	}
	var model traces.Model
	flags := cmd.Flags()
	flags.StringVar(&model.Name, "model", "conference", "conference, campus or poisson")
	flags.IntVar(&model.Nodes, "nodes", 0, "number of nodes (default the model's)")
	flags.Var(durationFlag(&model.Duration, true), "duration", "length of the trace, such as 4d (default the model's)")
	seed := flags.Uint64("seed", 1, "seed of the random numbers, from 1")
	output := addTraceOutput(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if flags.Changed("nodes") && model.Nodes == 0 {
			return errors.New("--nodes must be at least 2")
		}
		model.Seed = units.Seed(*seed)
		if model.Seed == 0 {
			return errors.New("--seed must be at least 1")
		}
		if err := output.check(""); err != nil {
			return err
		}
		t, err := interruptible(cmd.Context(), func() (*traces.Trace, error) { return traces.Generate(model) })
		if err != nil {
			return err
		}
		return output.write(cmd, t)
	}
	return cmd
}

type traceOutput struct {
	path, format string
	renumber     bool
}

func addTraceOutput(cmd *cobra.Command) *traceOutput {
	o, flags := new(traceOutput), cmd.Flags()
	flags.StringVarP(&o.path, "output", "o", "", "file to write, compressed if it ends in .gz or .zst; - is standard output")
	flags.StringVar(&o.format, "to", "csv", "csv, or one for The ONE's link events")
	flags.BoolVar(&o.renumber, "renumber", false, "with --to one, write the nodes as 0 to N-1")
	return o
}

// check finds what is wrong with the output before the work is done.
func (o *traceOutput) check(input string) error {
	o.format = strings.ToLower(o.format)
	switch ext := strings.ToLower(filepath.Ext(o.path)); {
	case o.format != "csv" && o.format != "one":
		return fmt.Errorf("--to: unknown format %q; %s", o.format, nearest.Hint(o.format, []string{"csv", "one"}))
	case o.renumber && o.format != "one":
		return errors.New("--renumber goes only with --to one")
	case o.path == "":
		return errors.New("say where to write with -o FILE, or -o - for standard output")
	case o.path == "-":
		return nil
	case ext == ".zip" || ext == ".bz2" || ext == ".xz":
		return fmt.Errorf("cannot write %s files; end the name in .gz or .zst to compress", ext)
	}
	if folder, err := os.Stat(filepath.Dir(o.path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", o.path, filepath.Dir(o.path))
	}
	if target, err := os.Stat(o.path); err == nil {
		if target.IsDir() {
			return fmt.Errorf("%s is a folder; give -o a file", o.path)
		}
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s is the input, and would be lost; write to another file", o.path)
		}
	}
	return nil
}

func (o *traceOutput) write(cmd *cobra.Command, t *traces.Trace) error {
	var hosts int
	var renumbered bool
	content := func(w io.Writer) error {
		packed, err := compressFor(o.path, cancellableWriter{cmd.Context(), w})
		if err != nil {
			return err
		}
		if o.format == "csv" {
			err = t.WriteCSV(packed)
		} else {
			hosts, renumbered, err = t.WriteONE(packed, o.renumber)
		}
		return cmp.Or(err, packed.Close())
	}
	var err error
	if o.path == "-" {
		err = content(cmd.OutOrStdout())
	} else {
		err = replaceFile(o.path, content)
	}
	if err != nil {
		return failure{fmt.Errorf("writing %s: %w", o.path, err)}
	}
	notify := notifier(cmd)
	notify("wrote %d contacts among %d nodes", len(t.Contacts), len(t.Names))
	if o.format != "one" {
		return nil
	}
	notify("in The ONE, set Group.nrofHosts = %d and Scenario.endTime = %s", hosts, units.FormatSeconds(t.Origin+t.Length))
	if renumbered {
		notify("notice: the nodes were renumbered from 0, as The ONE needs; comments at the top of the file give their names")
	} else if hosts > 2*len(t.Names) {
		notify("notice: most of those hosts would be idle; --renumber avoids that")
	}
	if t.Origin < 0 || t.Origin > max(t.Length, time.Hour) {
		notify("notice: The ONE's clock starts at 0, and the first contact is at %ss; --start-at-zero shifts the times", units.FormatSeconds(t.Origin))
	}
	return nil
}

type plainWriter struct{ io.Writer }

func (plainWriter) Close() error { return nil }

func compressFor(path string, w io.Writer) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".zst":
		return zstd.NewWriter(w)
	}
	return plainWriter{w}, nil
}

type cancellableWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellableWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

// replaceFile never leaves half a trace under path, where it would pass for a shorter one.
func replaceFile(path string, content func(io.Writer) error) error {
	fill := func(name string, flags int, mode fs.FileMode) error {
		f, err := os.OpenFile(name, os.O_WRONLY|flags, mode)
		if err != nil {
			return err
		}
		return cmp.Or(content(f), f.Close())
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() { // a pipe or a device
			return fill(path, 0, 0)
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
		mode = old.Mode().Perm()
	}
	temp := filepath.Join(filepath.Dir(path), ".dtnemu-"+rand.Text()+".tmp")
	defer os.Remove(temp)
	if err := fill(temp, os.O_CREATE|os.O_EXCL, mode); err != nil {
		return err
	}
	return os.Rename(temp, path)
}
