package proptest_test

import (
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestCasesAreTheSameEachTime(t *testing.T) {
	if _, chosen := os.LookupEnv("RAPID_SEED"); chosen || slices.ContainsFunc(os.Args, func(arg string) bool { return arg == "-rapid.seed=0" }) {
		t.Skip("the seed is the user's")
	}
	draw := func() (values []uint64) {
		proptest.Check(t, func(t *rapid.T) { values = append(values, rapid.Uint64().Draw(t, "value")) })
		return values
	}
	if first, second := draw(), draw(); len(first) == 0 || !slices.Equal(first, second) {
		t.Errorf("with the seed %v, two checks drew different cases", flag.Lookup("rapid.seed").Value)
	}
}
