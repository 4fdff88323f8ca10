package messages

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/tracetest"
	"github.com/dtnemu/dtnemu/scenarios"
)

func planFromFile(t *testing.T, text string) (*workload.Plan, error) {
	file := filepath.Join(t.TempDir(), "m.txt")
	if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	trace := tracetest.Empty(t, time.Hour, "1", "2")
	trace.Origin = 100 * time.Second
	params := scenarios.Messages{File: file, TTL: time.Minute}
	return workload.NewPlan(t.Context(), New(params), trace, scenarios.Settings{Workload: scenarios.Workload{Params: params}})
}

func TestMessageFile(t *testing.T) {
	p, err := planFromFile(t, "\ufeff# messages\r\n130\tC\tM2\tp2\tp1\t2k\r\n\r\n110.5 C M1 1 2 10\r\n120 CONN 1 2 up\r\n3690 C late 1 2 10")
	if err != nil {
		t.Fatal(err)
	}
	want := []scenarios.Step{
		{At: 10500 * time.Millisecond, Do: "send", Node: "1", To: "2", Item: "M1", Size: 10, Lifetime: time.Minute},
		{At: 30 * time.Second, Do: "send", Node: "2", To: "1", Item: "M2", Size: 2000, Lifetime: time.Minute},
	}
	if !reflect.DeepEqual(p.Steps, want) || len(p.Notices) != 1 || !strings.Contains(p.Notices[0], "1 of 3 messages are not sent") {
		t.Errorf("got %+v with notices %q", p.Steps, p.Notices)
	}
}

func TestBadMessageFiles(t *testing.T) {
	for text, want := range map[string]string{
		"110 C M1 1 2 10\n111 C M2 1 9 10": `m.txt:2: the trace has no node "9"`,
		"110 C M1 1 2 10\n111 C M1 2 1 10": `m.txt:2: item "M1" is made twice`,
		"110 C M1 1 1 10":                  `m.txt:1: node "1" sends to itself`,
		"soon C M1 1 2 10":                 `m.txt:1: time "soon"`,
		"110 C M1 1 2 -5":                  `m.txt:1: size "-5"`,
		"110 C M1 1 2":                     "m.txt:1: expected",
		"# nothing":                        "no 'time C id from to size' line",
		"5 C M1 1 2 10":                    "which starts at 100 s",
	} {
		if _, err := planFromFile(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
