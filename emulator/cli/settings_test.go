package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// configured applies a configuration file to the flags of the run command, and returns their values.
func configured(t *testing.T, file, text string, args ...string) (func(flag string) string, error) {
	t.Chdir(t.TempDir())
	t.Setenv(configVariable, file)
	for _, s := range toolSettings {
		t.Setenv(s.variable(), "")
	}
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	cmd := newRun(registry)
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	return func(flag string) string { return cmd.Flags().Lookup(flag).Value.String() }, applySettings(cmd, nil)
}

func TestConfigurationKeepsValuesAsWritten(t *testing.T) {
	for _, c := range []struct{ file, text, flag, want string }{
		{"c.yaml", "workers: 010", "workers", "10"},
		{"c.yaml", "trace_dir: 2024-03-01", "trace-dir", "2024-03-01"},
		{"c.yaml", "slurm: {partition: 1.10}", "slurm-partition", "1.10"},
		{"c.yaml", "slurm: {partition: 007}", "slurm-partition", "007"},
		{"c.yaml", "slurm: {mem: 0100}", "slurm-mem", "100"},
		{"c.toml", "slurm.partition = 1.10", "slurm-partition", "1.10"},
		{"c.toml", "trace_dir = 2024_03", "trace-dir", "2024_03"},
		{"c.json", `{"slurm": {"partition": 1.10}}`, "slurm-partition", "1.10"},
		{"c.json", `{"trace_dir": 20240301120000123}`, "trace-dir", "20240301120000123"},

		{"c.yaml", "Workers: 3", "workers", "3"},
		{"c.yaml", "workers: 0x10", "workers", "16"},
		{"c.yaml", "slurm.partition: x\nslurm: {mem: 1G}", "slurm-partition", "x"},
		{"c.yaml", "slurm: {options: --qos=low -x}", "slurm-option", "[--qos=low,-x]"},
		{"c.yaml", "slurm: {options: [--comment=a b, -x]}", "slurm-option", "[--comment=a b,-x]"},
		{"c.yaml", "slurm: {options: []}", "slurm-option", "[]"},
		{"c.yaml", "workers: &n 3\nslurm: {<<: {shards: *n}}", "slurm-shards", "3"},
		{"c.yaml", "# nothing yet", "slurm-partition", ""},
		{"c.yaml", "slurm:\nworkers: 3", "workers", "3"},
		{"c.toml", "[slurm]\nmem = 4_000", "slurm-mem", "4000"},
		{"c.json", `{"workers": 3.0}`, "workers", "3"},
	} {
		t.Run(c.text, func(t *testing.T) {
			if flags, err := configured(t, c.file, c.text); err != nil || flags(c.flag) != c.want {
				t.Errorf("--%s is %q (%v), want %q", c.flag, flags(c.flag), err, c.want)
			}
		})
	}
}

func TestConfigurationRefusesWhatWouldBeLost(t *testing.T) {
	for text, want := range map[string]string{
		"Workers: 3\nWORKERS: 5":                    "c.yaml:2: WORKERS: repeated key, first given on line 1",
		"slurm.mem: 1G\nslurm: {mem: 2G}":           "c.yaml:2: slurm.mem: repeated key, first given on line 1",
		"slurm:\n  options:\n    - --account: lab":  "c.yaml:3: slurm.options.0: expected one value, found a set of keys",
		"slurm:\n  options: [-x,\n    account=lab]": `c.yaml:3: slurm.options.1: "account=lab" is not an option`,
		"workers: 3\n---\nworkers: 5":               "c.yaml:3: a second YAML document",
		"workers: {}":                               "c.yaml:1: workers: expected one value",
		"workers: [1, 2]":                           "c.yaml:1: workers: expected one value, found a list",
		"workers: 1.5":                              "c.yaml:1: workers: expected a whole number",
		"workers:":                                  "c.yaml:1: workers: the value is missing",
		"slurm: short":                              "c.yaml:1: slurm: expected a set of keys",
		"workers = 3\nWorkers = 5":                  "c.toml:2: Workers: repeated key",
		"slurm.options = [{a = 1}]":                 "c.toml:1: slurm.options.0: expected one value",
		"{\"workers\": 3,\n\"workers\": 5}":         "c.json:2: workers: repeated key",
		`{"slurm": {"options": [["-x"]]}}`:          "c.json:1: slurm.options.0: expected one value",
	} {
		t.Run(text, func(t *testing.T) {
			file, _, _ := strings.Cut(want, ":")
			if _, err := configured(t, file, text); err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

func TestFlagCoversAValueOfTheWrongShape(t *testing.T) {
	if flags, err := configured(t, "c.yaml", "workers: [1, 2]", "--workers=3"); err != nil || flags("workers") != "3" {
		t.Errorf("--workers is %s (%v), want 3", flags("workers"), err)
	}
}
