package explain_test

import (
	"bytes"
	"encoding/json"
	"regexp"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/explain"
	"github.com/dtnemu/dtnemu/emulator/internal/debug/messagelog"
	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Stories and logs read messages by reflection, so each scheme's must be tried. The ledger is the witness.
func TestEverySchemeCanBeExplainedAndLogged(t *testing.T) {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	for i, d := range registry.All() {
		t.Run(d.Name, func(t *testing.T) {
			c := stress.Subject{Scheme: scenarios.Scheme{Label: d.Name, Definition: d, Params: d.Defaults}}.Case(units.Seed(i))
			r, err := c.Run(t.Context(), nil)
			if err != nil {
				t.Fatal(err)
			}
			var log bytes.Buffer
			writer, stories := messagelog.New(&log, 0), []*explain.Story{}
			for _, request := range r.Requests {
				stories = append(stories, explain.New(request, d.Workload))
			}
			if _, err := c.Run(t.Context(), func(e observe.Entry) {
				writer.Record(e)
				for _, s := range stories {
					s.Record(e)
				}
			}); err != nil {
				t.Fatal(err)
			}
			for i, request := range r.Requests {
				checkStory(t, request, stories[i].Text("r", r))
			}
			checkLog(t, r, log.Bytes())
		})
	}
}

func checkStory(t *testing.T, r result.Request, text []byte) {
	want := `(?s) -> ` + r.Node + ` [^\n]* \+ .* has the answer to ` + r.Name + `\n.*\nThe data that completed it came [^\n]* -> ` + r.Node + `\.\n$`
	switch r.Answered {
	case units.Never:
		want = `(?s)\nNot answered[^\n]*\n.*  at node `
	case r.Created:
		want = `\nAnswered at once`
	}
	if !regexp.MustCompile(want).Match(text) || (r.Outcome != "" && !bytes.Contains(text, []byte("\nOutcome "+r.Outcome+": "))) {
		t.Errorf("want %s in\n%s", want, text)
	}
}

func checkLog(t *testing.T, r *result.Run, log []byte) {
	delivered := map[string]int64{}
	for line := range bytes.Lines(log) {
		var frame struct{ Fate, Type string }
		if err := json.Unmarshal(line, &frame); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		if frame.Fate == "delivered" {
			delivered[frame.Type]++
		}
	}
	for _, want := range r.Coverage.Messages {
		if delivered[want.Name] != want.Count {
			t.Errorf("the log has %d of %d %s", delivered[want.Name], want.Count, want.Name)
		}
	}
}
