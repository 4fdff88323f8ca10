package stress

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

type hello struct{ Number int64 }

// flawed is direct delivery with a greeting at each contact, and one flaw.
type flawed struct {
	schemes.Scheme
	node schemes.Node
	flaw string
	// greeted holds the peers in contact whose greeting has come.
	greeted   map[schemes.NodeID]bool
	greetedAt schemes.Time
	contacts  int
}

// greetings is state that runs share, which no scheme may have.
var greetings atomic.Int64

func (f *flawed) ContactStart(peer schemes.NodeID) {
	m := &hello{}
	if f.flaw == "shared state" {
		m.Number = greetings.Add(1)
	}
	f.contacts++
	if f.flaw != "tires" || f.contacts < 8 {
		f.Scheme.ContactStart(peer)
	}
	f.node.Send(peer, m)
}

func (f *flawed) Handle(e schemes.Event) {
	if f.flaw != "tires" {
		f.Scheme.Handle(e)
	}
}

func (f *flawed) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	delete(f.greeted, peer)
	f.Scheme.ContactEnd(peer, cut)
}

func (f *flawed) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if _, ok := m.(*hello); !ok {
		f.Scheme.Receive(from, m, data)
		return
	}
	if f.flaw == "no duplicates" && f.greeted[from] {
		panic("greeted twice")
	}
	if f.flaw == "no late duplicates" && f.greeted[from] && f.node.Now().Sub(f.greetedAt) > time.Minute {
		panic("greeted twice")
	}
	f.greeted[from], f.greetedAt = true, f.node.Now()
}

// unwitnessed keeps a scheme's evidence from the observer, so that only the calm phase can show its flaw.
type unwitnessed struct{ schemes.Node }

func (n unwitnessed) Report(f schemes.Fact) {
	if _, isEvidence := f.(schemes.Evidence); !isEvidence {
		n.Node.Report(f)
	}
}

func flawedSubject(t *testing.T, flaw string) Subject {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	direct, _ := registry.Lookup("direct")
	d := direct
	d.Name, d.Messages = "flawed", append(slices.Clone(direct.Messages), &hello{})
	d.New = func(node schemes.Node, p schemes.Params) schemes.Scheme {
		if flaw == "idle" {
			return schemes.Base{}
		}
		if flaw == "tires" {
			node = unwitnessed{node}
		}
		return &flawed{Scheme: direct.New(node, p), node: node, flaw: flaw, greeted: map[schemes.NodeID]bool{}}
	}
	return Subject{Name: d.Name, Scheme: scenarios.Scheme{Label: d.Name, Definition: d, Params: d.Defaults}}
}

func verdict(t *testing.T, s Subject, o Options) *Verdict {
	t.Helper()
	v, err := Test(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func onlyFailure(t *testing.T, s Subject, seeds int, check string) *Failure {
	t.Helper()
	v := verdict(t, s, Options{First: 1, Seeds: seeds})
	if v.Passed() || len(v.Failures) != 1 || v.Failures[0].Violation.Check != check {
		t.Fatalf("want a failure of %s alone, got\n%v%v", check, v, v.Failures)
	}
	return v.Failures[0]
}

// runFile runs a scenario's text as the command line would.
func runFile(t *testing.T, text []byte, extra ...schemes.Definition) *result.Run {
	registry, err := builtin.Registry(extra...)
	if err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Parse("case.yaml", text, scenarios.Options{Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	if err != nil {
		t.Fatal(err)
	}
	r, err := emulator.Run(t.Context(), trace, s.Runs[0].Settings)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestASafetyBugShrinksToTheLeastThatShowsIt(t *testing.T) {
	s := flawedSubject(t, "no duplicates")
	f := onlyFailure(t, s, 20, "no-panic")
	if want := (Size{Nodes: 2, Contacts: 1, Faults: 1}); f.Case.Size() != want || f.Case.settings.Faults[0].Kind != scenarios.Duplicate {
		t.Errorf("want %v, the fault a duplicate; got\n%s", want, f.Scenario())
	}
	stem := filepath.Join(t.TempDir(), "new", "case")
	if err := f.Save(t.Context(), stem); err != nil {
		t.Fatal(err)
	}
	for _, extension := range []string{".yaml", ".txt", ".svg"} {
		text, err := os.ReadFile(stem + extension)
		if err != nil || !bytes.Contains(text, []byte("greeted twice")) {
			t.Fatalf("%s: %v\n%s", extension, err, text)
		}
		if extension == ".yaml" {
			if r := runFile(t, text, s.Scheme.Definition); !r.Failed() || r.Violations[0].String() != f.Violation.String() {
				t.Errorf("the file gives %v, want %v", r.Violations, f.Violation)
			}
		}
	}
}

// Without the calm phase's contacts any scheme would fail, and the case would show nothing.
func TestALivenessBugShrinksToACaseThatACorrectSchemePasses(t *testing.T) {
	f := onlyFailure(t, flawedSubject(t, "tires"), 3, "calm-answers")
	if size := f.Case.Size(); size.Nodes > 3 || size.Faults > 0 {
		t.Errorf("shrunk only to %v", size)
	}
	if r := runFile(t, f.Scenario(), flawedSubject(t, "").Scheme.Definition); r.Failed() {
		t.Errorf("a correct scheme fails too: %v\n%s", r.Violations, f.Scenario())
	}
}

func TestSharedStateIsNotDeterministic(t *testing.T) {
	if f := onlyFailure(t, flawedSubject(t, "shared state"), 4, Deterministic); f.Case.Size() != (Size{Nodes: 2, Contacts: 1}) {
		t.Errorf("shrunk only to %v", f.Case.Size())
	}
}

func TestTheVerdictSaysWhatWasNotExercised(t *testing.T) {
	v := verdict(t, flawedSubject(t, "idle"), Options{First: 1, Seeds: 1})
	for _, want := range []string{"the scheme did nothing", "never fired", "never sent    offer, want", "never checked in-contact"} {
		if v.Passed() || !strings.Contains(v.String(), want) {
			t.Errorf("want a failure and %q in\n%v", want, v)
		}
	}
}

func TestRefusedSeedsAreCounted(t *testing.T) {
	s := flawedSubject(t, "")
	s.Scheme.Definition.Check = func(_ schemes.Params, setup *schemes.Setup) error {
		if setup.Nodes < 6 {
			return errors.New("too few nodes")
		}
		return nil
	}
	small := 0
	for seed := range units.Seed(10) {
		small += count(s.Case(seed).Size().Nodes < 6)
	}
	if v := verdict(t, s, Options{Seeds: 10}); v.Refused != small || v.Ran != 10-small || !strings.Contains(v.String(), "too few nodes") {
		t.Errorf("want %d seeds refused, got %v", small, v)
	}
}

func TestTheVerdictIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	tell := func(workers int) string {
		v := verdict(t, flawedSubject(t, "no duplicates"), Options{First: 5, Seeds: 12, Workers: workers})
		return fmt.Sprintf("%v%s", v, v.Failures[0].Scenario())
	}
	if one, many := tell(1), tell(5); one != many {
		t.Errorf("one worker:\n%s\nfive:\n%s", one, many)
	}
}

func TestEveryFaultFires(t *testing.T) {
	if v := verdict(t, flawedSubject(t, ""), Options{First: 1, Seeds: 30}); !v.Passed() || strings.Contains(v.String(), "never fired") {
		t.Error(v)
	}
}

func TestACaseRunsTheSameFromItsFile(t *testing.T) {
	trace, err := traces.Generate(traces.Model{Name: "conference", Nodes: 30, Duration: 12 * time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	for i, s := range shipped(t) {
		if i%2 == 1 {
			s.Trace = trace
		}
		c := s.Case(units.Seed(i))
		want, err := c.Run(t.Context(), nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := runFile(t, c.YAML()); got.Digest != want.Digest || !slices.Equal(got.Metrics, want.Metrics) {
			t.Errorf("%s runs differently from\n%s", s.Name, c.YAML())
		}
	}
}

func TestAwkwardNodeNamesDoNotSpoilTheFile(t *testing.T) {
	trace, err := traces.New([]string{"Lee, Ann", "random", "role:x"}, []traces.Contact{{A: 0, B: 1, End: time.Hour}, {A: 1, B: 2, End: time.Hour}}, 0)
	if err != nil {
		t.Fatal(err)
	}
	s := flawedSubject(t, "")
	s.Trace = trace
	for seed := range units.Seed(5) {
		c := s.Case(seed)
		want, err := c.Run(t.Context(), nil)
		if err != nil || runFile(t, c.YAML(), s.Scheme.Definition).Digest != want.Digest {
			t.Fatalf("%v\n%s", err, c.YAML())
		}
	}
}

// The liveness checks are fair only if the calm phase keeps its promises.
func TestTheCalmPhaseIsCalm(t *testing.T) {
	subjects := shipped(t)
	pair, err := traces.New([]string{"p1", "p2"}, []traces.Contact{{A: 0, B: 1, End: 9 * time.Hour}}, 0)
	if err != nil {
		t.Fatal(err)
	}
	proptest.Check(t, func(t *rapid.T) {
		s := subjects[rapid.IntRange(0, len(subjects)-1).Draw(t, "scheme")]
		s.Trace = rapid.SampledFrom([]*traces.Trace{nil, nil, pair}).Draw(t, "trace")
		c := s.Case(units.Seed(rapid.Uint32().Draw(t, "seed")))
		calm, nodes, down := c.settings.Calm.Duration, len(c.names), 0
		for _, f := range c.settings.Faults {
			down += count((f.Kind == scenarios.Crash && f.RestartAfter == 0) || (f.Kind == scenarios.Drain && f.Level == 0))
			endless := f.Until.IsZero() && f.Kind != scenarios.Crash && f.Kind != scenarios.Drain
			if endless || f.Until.Duration > calm || max(f.At.Duration, f.Until.Duration)+f.RestartAfter > calm {
				t.Fatalf("%+v reaches past %v", f, calm)
			}
		}
		trace, err := c.trace()
		if err != nil {
			t.Fatal(err)
		}
		meetings := len(without(trace.Contacts, func(k traces.Contact) bool { return k.Start < calm }))
		if 2*down >= nodes || meetings != calmRounds*nodes*(nodes-1)/2 {
			t.Fatalf("%d nodes, of which %d stay down, meet %d times", nodes, down, meetings)
		}
	})
}
