package planted

import (
	"flag"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

var (
	searched    = flag.String("search", "", "print new lines for "+firingsFile+", for the checks that match this `pattern`")
	searchSeeds = flag.Int("search.seeds", 3, "seeds that the search tries for each slip")
)

// TestSearch is a tool. It tries every slip on the schemes that make a check which is sought.
func TestSearch(t *testing.T) {
	if *searched == "" {
		t.Skip("give -search to find a slip that makes a new check fire")
	}
	sought, found := regexp.MustCompile(*searched), map[string]bool{"no-panic": true}
	for _, f := range readFirings(t) {
		found[f.check] = true
	}
	isWanted := func(check string) bool { return sought.MatchString(check) && !found[check] }
	for _, d := range shippedSchemes(t).All() {
		slips, seedsOf := survey(t, d)
		for _, s := range slips {
			for _, seed := range seedsFor(seedsOf, isWanted) {
				for _, v := range runSeed(t, s.plant(d, nil), seed).Violations {
					if isWanted(v.Check) {
						found[v.Check] = true
						fmt.Printf("%s %s %d %v\n", v.Check, d.Name, seed, s)
					}
				}
			}
		}
	}
}

// survey returns the slips that are possible in a scheme, and the seeds that exercise each check.
func survey(t *testing.T, d schemes.Definition) (slips []slip, seedsOf map[string][]units.Seed) {
	types := map[string]reflect.Type{"node:now": reflect.TypeFor[schemes.Time]()}
	seedsOf = map[string][]units.Seed{}
	var lock sync.Mutex // nodes may work side by side
	watched := slip{}.plant(d, func(subject string, value any) {
		lock.Lock()
		defer lock.Unlock()
		types[subject] = reflect.TypeOf(value)
	})
	for seed := range units.Seed(40) {
		for _, c := range runSeed(t, watched, seed).Coverage.Checks {
			if c.Count > 0 {
				seedsOf[c.Name] = append(seedsOf[c.Name], seed)
			}
		}
	}
	// A slip in what a node does comes before one in what it says about that.
	subjects := slices.Sorted(maps.Keys(types))
	slices.SortStableFunc(subjects, func(a, b string) int { return isFact(a) - isFact(b) })
	for _, subject := range subjects {
		slips = append(slips, slip{"drop", subject, ""}, slip{"repeat", subject, ""}, slip{"delay", subject, ""})
		for _, field := range fieldsOf(types[subject]) {
			slips = append(slips, slip{"alter", subject, field})
		}
	}
	return slips, seedsOf
}

func isFact(subject string) int {
	if strings.HasPrefix(subject, "fact:") {
		return 1
	}
	return 0
}

// seedsFor returns a few seeds for each check that is wanted.
func seedsFor(seedsOf map[string][]units.Seed, isWanted func(string) bool) (seeds []units.Seed) {
	for check, exercising := range seedsOf {
		if isWanted(check) {
			seeds = append(seeds, exercising[:min(len(exercising), *searchSeeds)]...)
		}
	}
	slices.Sort(seeds)
	return slices.Compact(seeds)
}

// fieldsOf lists the names that a slip can alter in a type. The empty name stands for the value itself.
func fieldsOf(t reflect.Type) []string {
	var names []string
	var visit func(t reflect.Type, name string)
	visit = func(t reflect.Type, name string) {
		switch t.Kind() {
		case reflect.Pointer:
			visit(t.Elem(), name)
		case reflect.Struct:
			for f := range t.Fields() {
				if f.IsExported() {
					visit(f.Type, f.Name)
				}
			}
		case reflect.Slice:
			names = append(names, name)
			visit(t.Elem(), name)
		default:
			names = append(names, name)
		}
	}
	visit(t, "")
	slices.Sort(names)
	return slices.Compact(names)
}
