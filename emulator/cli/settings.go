package cli

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/dtnemu/dtnemu/scenarios/configfile"
)

// setting is a flag that can also come from the environment or the configuration file. None may change a result.
type setting struct {
	key, flag string
	// least, unless nil, makes it a whole number with that lower limit.
	least *int
	// amount makes it a quantity, for which a bare number may stand.
	amount bool
	// path makes a value in the configuration file relative to that file.
	path bool
}

var toolSettings = []setting{
	{key: "workers", flag: "workers", least: new(1)},
	{key: "actors", flag: "actors"},
	{key: "trace_dir", flag: "trace-dir", path: true},
	{key: "slurm.shards", flag: "slurm-shards", least: new(1)},
	{key: "slurm.partition", flag: "slurm-partition"},
	{key: "slurm.time", flag: "slurm-time", amount: true},
	{key: "slurm.mem", flag: "slurm-mem", amount: true},
	{key: "slurm.retries", flag: "slurm-retries", least: new(0)},
	{key: "slurm.options", flag: "slurm-option"},
}

func (s setting) variable() string {
	return "DTNEMU_" + strings.ToUpper(strings.ReplaceAll(s.key, ".", "_"))
}

// applySettings gives each of a command's settings its value: the flag's, else the environment's, else the
// configuration file's. A flag that gets its value in this way does not count as given.
func applySettings(cmd *cobra.Command, _ []string) error {
	own := slices.DeleteFunc(slices.Clone(toolSettings), func(s setting) bool { return cmd.Flags().Lookup(s.flag) == nil })
	if len(own) == 0 {
		return nil
	}
	layers := viper.New()
	dir, err := readConfig(layers, func(text string) { notice(cmd, text) })
	if err != nil {
		return err
	}
	for _, s := range own {
		flag := cmd.Flags().Lookup(s.flag)
		if err := errors.Join(layers.BindPFlag(s.key, flag), layers.BindEnv(s.key, s.variable())); err != nil {
			return err
		}
		if flag.Changed || !layers.IsSet(s.key) {
			continue
		}
		if written, inFile := layers.Get(s.key).(configfile.Value); inFile {
			err = s.assignWritten(flag.Value, written, dir)
		} else {
			err = s.assignVariable(flag.Value, layers.GetString(s.key))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s setting) assignVariable(flag pflag.Value, text string) error {
	if err := s.assign(flag, text, ""); err != nil {
		return fmt.Errorf("%s: %w", s.variable(), err)
	}
	return nil
}

func (s setting) assignWritten(flag pflag.Value, written configfile.Value, dir string) error {
	list, takesList := flag.(pflag.SliceValue)
	if !takesList || written.Items == nil {
		return written.Use(func(text string) error { return s.assign(flag, text, dir) })
	}
	for _, item := range written.Items {
		err := item.Use(func(option string) error { return addOptions(list, option) })
		if err != nil {
			return err
		}
	}
	return nil
}

func addOptions(list pflag.SliceValue, options ...string) error {
	if i := slices.IndexFunc(options, func(o string) bool { return !strings.HasPrefix(o, "-") }); i >= 0 {
		return fmt.Errorf("%q is not an option such as --account=lab", options[i])
	}
	return list.Replace(append(list.GetSlice(), options...))
}

func (s setting) assign(flag pflag.Value, text, dir string) error {
	if list, ok := flag.(pflag.SliceValue); ok {
		return addOptions(list, strings.Fields(text)...)
	}
	text = strings.TrimSpace(text)
	n, whole := wholeNumber(text)
	switch rest, atHome := strings.CutPrefix(filepath.ToSlash(text), "~/"); {
	case text == "":
		return errors.New("expected one value")
	case s.least != nil && (!whole || n < int64(*s.least)):
		return fmt.Errorf("expected a whole number of at least %d, not %q", *s.least, text)
	case s.least != nil, s.amount && whole:
		text = strconv.FormatInt(n, 10) // a flag would read 010 as octal
	case s.path && atHome:
		home, err := os.UserHomeDir()
		if err != nil {
			return err
		}
		text = filepath.Join(home, rest)
	case s.path && !filepath.IsAbs(text):
		text = filepath.Join(dir, text)
	}
	return flag.Set(text)
}

// wholeNumber reads the spellings of YAML, TOML and JSON, such as 1_000, 4.0 and 0x10. A leading zero does not mean octal.
func wholeNumber(text string) (n int64, ok bool) {
	text = strings.ReplaceAll(text, "_", "")
	if f, err := strconv.ParseFloat(text, 64); err == nil {
		return int64(f), f == math.Trunc(f) && math.Abs(f) <= 1<<53
	}
	n, err := strconv.ParseInt(text, 0, 64)
	return n, err == nil
}
