package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/dtnemu/dtnemu/traces/nearest"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// configVariable names a configuration file in place of the user's.
const configVariable = "DTNEMU_CONFIG"

// setting is a flag that can also come from the environment or the configuration file. None may change a result.
type setting struct {
	key, flag string
	// least, unless nil, makes it a whole number with that lower limit.
	least *int
	// path makes a value in the configuration file relative to that file.
	path bool
}

var toolSettings = []setting{
	{key: "workers", flag: "workers", least: new(1)},
	{key: "actors", flag: "actors"},
	{key: "trace_dir", flag: "trace-dir", path: true},
	{key: "slurm.shards", flag: "slurm-shards", least: new(1)},
	{key: "slurm.partition", flag: "slurm-partition"},
	{key: "slurm.time", flag: "slurm-time"},
	{key: "slurm.mem", flag: "slurm-mem"},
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
	file, err := readConfig(layers)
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
		source, dir := file+": "+s.key, filepath.Dir(file)
		if os.Getenv(s.variable()) != "" {
			source, dir = s.variable(), ""
		}
		if err := s.assign(flag.Value, layers, dir); err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
	}
	return nil
}

func (s setting) assign(flag pflag.Value, layers *viper.Viper, dir string) error {
	if list, ok := flag.(pflag.SliceValue); ok {
		options := layers.GetStringSlice(s.key)
		if i := slices.IndexFunc(options, func(o string) bool { return !strings.HasPrefix(o, "-") }); i >= 0 {
			return fmt.Errorf("%q is not an option such as --account=lab", options[i])
		}
		return list.Replace(options)
	}
	text := strings.TrimSpace(layers.GetString(s.key))
	switch rest, atHome := strings.CutPrefix(filepath.ToSlash(text), "~/"); {
	case text == "":
		return errors.New("expected one value")
	case s.least != nil:
		n, err := strconv.Atoi(text)
		if err != nil || n < *s.least {
			return fmt.Errorf("expected a whole number of at least %d, not %q", *s.least, text)
		}
		text = strconv.Itoa(n) // a flag would read 010 as octal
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

// readConfig reads the configuration file, if there is one, and returns its path.
func readConfig(layers *viper.Viper) (string, error) {
	path, err := findConfig()
	if path == "" || err != nil {
		return "", err
	}
	file, err := textfile.Open(path)
	if err != nil {
		return "", fmt.Errorf("the configuration file: %w", err)
	}
	defer file.Close()
	layers.SetConfigType("yaml")
	if format := strings.ToLower(filepath.Ext(path)); format == ".toml" || format == ".json" {
		layers.SetConfigType(format[1:])
	}
	if err := layers.ReadConfig(file); err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		return "", fmt.Errorf("%s: %w", path, err)
	}
	var known []string
	for _, s := range toolSettings {
		known = append(known, s.key)
	}
	for _, key := range slices.Sorted(slices.Values(layers.AllKeys())) {
		switch empty := layers.Get(key) == nil; {
		case key == "slurm" && empty:
		case !slices.Contains(known, key):
			return "", fmt.Errorf("%s: %s: unknown setting; %s", path, key, nearest.Hint(key, known))
		case empty:
			return "", fmt.Errorf("%s: %s: the value is missing", path, key)
		}
	}
	return path, nil
}

func findConfig() (string, error) {
	if path := os.Getenv(configVariable); path == os.DevNull {
		return "", nil
	} else if path != "" {
		return path, nil
	}
	dir, err := os.UserConfigDir()
	if err != nil {
		return "", nil // a user without a home has no file
	}
	var found []string
	for _, extension := range []string{"yaml", "yml", "toml", "json"} {
		path := filepath.Join(dir, "dtnemu", "config."+extension)
		if _, err := os.Stat(path); err == nil {
			found = append(found, path)
		}
	}
	if len(found) > 1 {
		return "", fmt.Errorf("there are several configuration files; keep one of %s", strings.Join(found, ", "))
	}
	return strings.Join(found, ""), nil
}
