package stress

import (
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// meddler is a scheme with something added to the start of its contacts, or taken from what it receives.
type meddler struct {
	schemes.Scheme
	started func()
	deaf    func() bool
}

func (m meddler) ContactStart(peer schemes.NodeID) {
	m.Scheme.ContactStart(peer)
	if m.started != nil {
		m.started()
	}
}

func (m meddler) Receive(from schemes.NodeID, message schemes.Message, data *schemes.Data) {
	if m.deaf == nil || !m.deaf() {
		m.Scheme.Receive(from, message, data)
	}
}

func meddled(t *testing.T, meddle func(schemes.Node, *meddler)) Subject {
	s := flawedSubject(t, "")
	honest := s.Scheme.Definition.New
	s.Scheme.Definition.New = func(node schemes.Node, p schemes.Params) schemes.Scheme {
		m := meddler{Scheme: honest(node, p)}
		meddle(node, &m)
		return m
	}
	return s
}

func TestASchemeGetsTheChecksOfThePartsThatItUses(t *testing.T) {
	s := meddled(t, func(node schemes.Node, m *meddler) { m.deaf = func() bool { return len(node.Peers()) > 1 } })
	v := verdict(t, s, Options{First: 1, Seeds: 20, FailFast: true, NoShrink: true})
	if v.Failed != 1 || !strings.HasPrefix(v.Failures[0].Violation.Check, "transfer/") {
		t.Errorf("%v%v", v, v.Failures)
	}
}

func TestAnInvariantIsTestedAtRest(t *testing.T) {
	s := meddled(t, func(node schemes.Node, _ *meddler) {
		schemes.Always(node, "flawed/one-peer", func() string { return []string{"", "has two peers"}[count(len(node.Peers()) > 1)] })
	})
	if f := onlyFailure(t, s, 3, "flawed/one-peer"); f.Case.Size() != (Size{Nodes: 3, Contacts: 2}) {
		t.Errorf("shrunk only to %v", f.Case.Size())
	}
}

func TestSeedsGatherNearARareState(t *testing.T) {
	s := meddled(t, func(node schemes.Node, m *meddler) {
		m.started = func() {
			if node.Setup().Nodes == 3 {
				schemes.Sometimes(node, "flawed/three")
			}
		}
	})
	s.Scheme.Definition.Rarities = []schemes.Rarity{"flawed/three", "flawed/never"}
	v := verdict(t, s, Options{First: 1, Seeds: batch + 4*variantsEach})
	_, never, _ := strings.Cut(v.String(), "never reached")
	if v.Variants != variantsEach || !strings.Contains(never, "flawed/never") || strings.Contains(never, "flawed/three") {
		t.Errorf("%d variants: %v", v.Variants, v)
	}
	plain, near := s.Case(5), s.Case(5+variantStep)
	if !slices.Equal(plain.names, near.names) || string(plain.YAML()) == string(near.YAML()) {
		t.Errorf("a variant must keep the nodes, and change something:\n%s", near.YAML())
	}
}

func TestALoopFailsItsRunAndNoOther(t *testing.T) {
	defer func(usual time.Duration) { engine.LookEvery = usual }(engine.LookEvery)
	engine.LookEvery = 10 * time.Millisecond
	var never sync.WaitGroup
	never.Add(1)
	defer never.Done()
	s := meddled(t, func(_ schemes.Node, m *meddler) { m.started = never.Wait })
	v := verdict(t, s, Options{First: 1, Seeds: 10, Workers: 1})
	if !v.Stuck || v.Ran != 1 {
		t.Fatal(v)
	}
	if f := v.Failures[0].Violation; f.Check != engine.CallReturns || f.Node == "" || !strings.Contains(f.Message, "a contact's start") || !strings.Contains(f.Stack, "meddler.ContactStart") {
		t.Errorf("%v\n%s", f, f.Stack)
	}
	engine.LookEvery = time.Second
	if v := verdict(t, flawedSubject(t, ""), Options{First: 1, Seeds: 1}); !v.Passed() {
		t.Error(v)
	}
}

func TestSomeBatteriesRunOut(t *testing.T) {
	s, emptied := flawedSubject(t, ""), 0
	for seed := range units.Seed(30) {
		c := s.Case(seed)
		r, err := c.Run(t.Context(), nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, mark := range r.Marks {
			emptied += count(mark.What == "battery empty")
			if mark.Fault && time.Duration(mark.At) > c.settings.Calm.Duration {
				t.Errorf("seed %d: %s at %v, in the calm phase", seed, mark.What, mark.At)
			}
		}
	}
	if emptied == 0 {
		t.Error("no battery ran out")
	}
}

func TestAPinnedKeyKeepsItsValue(t *testing.T) {
	subjects := shipped(t)
	s := subjects[slices.IndexFunc(subjects, func(s Subject) bool { return s.Name == "ncl" })]
	if !slices.Contains(s.Overridden(), "centrals") {
		t.Errorf("seeds are said to override %v", s.Overridden())
	}
	s.Pinned, s.Given.Link.Rate = []string{"centrals", "horizon", "link.rate"}, 64_000
	if keys := s.Overridden(); slices.Contains(keys, "centrals") || !slices.Contains(keys, "broadcast_limit") {
		t.Errorf("with centrals pinned, seeds are said to override %v", keys)
	}
	for seed := range units.Seed(8) {
		text := string(s.Case(seed).YAML())
		if !strings.Contains(text, "centrals: 5") || !strings.Contains(text, "horizon: 1h") || !strings.Contains(text, "rate: 64kb/s") {
			t.Fatal(text)
		}
	}
}
