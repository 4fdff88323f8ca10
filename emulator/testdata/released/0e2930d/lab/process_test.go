package main

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// With LAB_MAIN set, the test binary is the command.
func TestMain(m *testing.M) {
	if os.Getenv("LAB_MAIN") != "" {
		main()
	}
	os.Exit(m.Run())
}

// lab runs a command line in a folder, and returns its output.
func lab(t *testing.T, dir, line string) string {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(t.Context(), self, strings.Fields(line)...)
	cmd.Dir, cmd.Env = dir, []string{"LAB_MAIN=1", "HOME=" + dir}
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
	return string(out)
}

func write(t *testing.T, dir, name, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(text)
}

// rows returns the number of a table's rows, which must have the columns.
func rows(t *testing.T, dir, name, columns string) int {
	t.Helper()
	table, err := csv.NewReader(strings.NewReader(read(t, dir, name))).ReadAll()
	must(t, err)
	for column := range strings.SplitSeq(columns, ",") {
		if !slices.Contains(table[0], column) {
			t.Errorf("%s has no column %s", name, column)
		}
	}
	return len(table) - 1
}

func contains(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("no %q in\n%s", word, text)
		}
	}
}
