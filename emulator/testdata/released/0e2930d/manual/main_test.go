package main

import (
	"bytes"
	"os"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/emutest"
)

func TestTranscripts(t *testing.T) { emutest.Transcripts(t, "testdata", definition) }

func TestStress(t *testing.T) { emutest.Stress(t, 50, definition) }

// TestManualShowsTheseFiles keeps the page from drifting. A copy of this module has no page to check.
func TestManualShowsTheseFiles(t *testing.T) {
	page, err := os.ReadFile("../writing-a-scheme.md")
	if err != nil {
		t.Skip(err)
	}
	for _, name := range []string{"main.go", "study.yaml", "testdata/peer-answers.txt"} {
		if text, err := os.ReadFile(name); err != nil || !bytes.Contains(page, text) {
			t.Errorf("the manual does not show %s as it is (error: %v)", name, err)
		}
	}
}
