// Package transcripts holds the transcript tests of the shipped schemes, a folder for each group.
// They live here because nothing under schemes may import the emulator.
package transcripts

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/emutest"
)

func TestTranscripts(t *testing.T) {
	folders, err := os.ReadDir("testdata")
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		t.Run(folder.Name(), func(t *testing.T) { emutest.Transcripts(t, filepath.Join("testdata", folder.Name())) })
	}
}
