// Package proptest runs property tests with a fixed seed, so that a test passes or fails alike on every machine.
// It is for users' tests as well as the engine's, and for nothing but tests.
//
// RAPID_SEED=N in the environment, or the flag -rapid.seed=N, chooses another seed, and 0 a new one each time.
package proptest

import (
	"flag"
	"os"
	"testing"

	"pgregory.net/rapid"
)

// Flags are parsed later, so the command line wins over this default.
func init() {
	if _, chosen := os.LookupEnv("RAPID_SEED"); !chosen {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			panic(err)
		}
	}
}

// Check is [rapid.Check] with the seed in place.
func Check(t testing.TB, property func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, property) //nolint:forbidigo // this is the one way to it
}
