package planted

import (
	"go/ast"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/source"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const firingsFile = "testdata/firings.txt"

// firing is a line of that file: a way to make a check fire.
type firing struct {
	check string
	// test names a test that does so. If it is empty, the slip does so in the scheme, at or soon after the seed.
	test   string
	scheme string
	seed   units.Seed
	slip   slip
}

func readFirings(t *testing.T) (firings []firing) {
	text, err := os.ReadFile(firingsFile)
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range strings.Split(string(text), "\n") {
		line, _, _ = strings.Cut(line, "#")
		switch words := strings.Fields(line); len(words) {
		case 0:
		case 2:
			firings = append(firings, firing{check: words[0], test: words[1]})
		case 5:
			seed, err := strconv.ParseUint(words[2], 10, 64)
			if err != nil {
				t.Fatalf("%s:%d: %v", firingsFile, i+1, err)
			}
			firings = append(firings, firing{check: words[0], scheme: words[1], seed: units.Seed(seed), slip: parseSlip(words[3], words[4])})
		default:
			t.Fatalf("%s:%d: expected CHECK TEST, or CHECK SCHEME SEED VERB SUBJECT", firingsFile, i+1)
		}
	}
	return firings
}

func shippedSchemes(t *testing.T) *schemes.Registry {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	return registry
}

// runSeed makes the stress test's case of a seed. The result is empty if the scheme refuses its settings.
func runSeed(t *testing.T, d schemes.Definition, seed units.Seed) *result.Run {
	subject := stress.Subject{Name: d.Name, Scheme: scenarios.Scheme{Label: d.Name, Definition: d, Params: d.Defaults}}
	r, err := subject.Case(seed).Run(t.Context(), nil)
	if err != nil {
		return &result.Run{}
	}
	return r
}

func TestEachCheckFires(t *testing.T) {
	// The seed is only where to begin, so that a change to what seeds draw breaks few lines.
	const tries = 300
	registry := shippedSchemes(t)
	for _, f := range readFirings(t) {
		if f.test != "" {
			continue
		}
		t.Run(f.check, func(t *testing.T) {
			t.Parallel()
			scheme, _ := registry.Lookup(f.scheme)
			fired := func(v result.Violation) bool { return v.Check == f.check }
			for seed := f.seed; seed < f.seed+tries; seed++ {
				if slices.ContainsFunc(runSeed(t, f.slip.plant(scheme, nil), seed).Violations, fired) {
					if sound := runSeed(t, scheme, seed); sound.Failed() {
						t.Errorf("%s fails seed %d without the slip too: %v", f.scheme, seed, sound.Violations[0])
					}
					return
				}
			}
			t.Errorf("%q does not make it fire in %s any more", f.slip, f.scheme)
		})
	}
}

// namedChecks returns those that runs of the shipped schemes make, and those that the source names, since some are made only on occasion.
func namedChecks(t *testing.T) []string {
	names := map[string]bool{"no-panic": true, "call-returns": true, stress.Deterministic: true}
	for _, d := range shippedSchemes(t).All() {
		for seed := range units.Seed(3) {
			for _, c := range runSeed(t, d, seed).Coverage.Checks {
				names[c.Name] = true
			}
		}
	}
	for _, f := range source.Files(t) {
		if f.IsTest() || (!strings.HasPrefix(f.Path, "schemes/") && !strings.HasPrefix(f.Path, "emulator/internal/run/")) {
			continue
		}
		for n := range ast.Preorder(f.File) {
			if name, ok := checkNamedBy(n); ok {
				names[name] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// checkNamedBy reads the name from a call that makes a check.
func checkNamedBy(n ast.Node) (name string, ok bool) {
	call, ok := n.(*ast.CallExpr)
	if !ok {
		return "", false
	}
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return "", false
	}
	place, ok := map[string]int{"Check": 0, "check": 0, "Duty": 0, "Always": 1}[method.Sel.Name]
	if !ok || place >= len(call.Args) {
		return "", false
	}
	literal, ok := call.Args[place].(*ast.BasicLit)
	if !ok {
		return "", false
	}
	return strings.Trim(literal.Value, `"`), true
}

func TestEveryCheckHasAFiring(t *testing.T) {
	firings, checks := readFirings(t), namedChecks(t)
	for _, check := range checks {
		if !slices.ContainsFunc(firings, func(f firing) bool { return f.check == check }) {
			t.Errorf("nothing shows that %s can fire: add a line to %s", check, firingsFile)
		}
	}
	tests := map[string]bool{}
	for _, f := range source.Files(t) {
		for _, declaration := range f.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok && f.IsTest() {
				tests[function.Name.Name] = true
			}
		}
	}
	for _, f := range firings {
		if f.test != "" && !tests[f.test] {
			t.Errorf("%s: there is no test %s", f.check, f.test)
		}
	}
}
