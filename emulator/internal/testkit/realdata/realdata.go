// Package realdata finds the real traces and reference values for tests. Their
// terms keep them out of the repository, so a test that needs one skips without it.
package realdata

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns a file of the folder "shared" beside the repository.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	if testing.Short() {
		tb.Skip("runs on real traces are left out with -short")
	}
	_, self, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(self), "..", "..", "..", "..", "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("%s is not beside the repository", filepath.Join("shared", name))
	}
	return path
}
