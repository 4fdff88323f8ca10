package cli_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/emulator/emutest"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
)

// These have the names of the courier's messages.
type (
	payload struct{}
	offer   struct{}
	want    struct{}
	confirm struct{}
)

// namesakes is no-cache, but greets each peer with a payload of its own.
var namesakes = schemes.Define(schemes.Spec[access.Params]{
	Name: "namesakes", Workload: schemes.Queries, Defaults: access.Defaults(),
	Messages: append(access.Messages(), &payload{}, &offer{}, &want{}, &confirm{}),
	New: func(n schemes.Node, p access.Params) schemes.Scheme {
		return greeter{access.New(n, p, access.Hooks{}), n}
	},
})

type greeter struct {
	*access.Agent
	node schemes.Node
}

func (g greeter) ContactStart(peer schemes.NodeID) {
	g.Agent.ContactStart(peer)
	g.node.Send(peer, &payload{})
}

const namesakesScenario = `trace: {contacts: [a s 0s 5s, a s 30s 40s], length: 200s}
link: {rate: unlimited}
warmup: 0s
workload:
  script:
    - {at: 10s, do: publish, node: s, item: x, size: 1kB, lifetime: 190s}
    - {at: 20s, do: query, node: a, item: x, lifetime: 100s}
schemes: [namesakes, no-cache]
seeds: 1
`

func withNamesakes(t *testing.T, status int, args ...string) string {
	t.Helper()
	var output strings.Builder
	if got := cli.Run(t.Context(), args, nil, &output, &output, namesakes); got != status {
		t.Fatalf("%q: status %d\n%s", args, got, &output)
	}
	return output.String()
}

// namesakesFile returns a new folder and a file in it, with the scenario and more.
func namesakesFile(t *testing.T, name, more string) (dir, file string) {
	dir = t.TempDir()
	file = filepath.Join(dir, name)
	xt.Must(t, os.WriteFile(file, []byte(namesakesScenario+more), 0o666))
	return dir, file
}

func TestNamesakesInFaultsAndLogs(t *testing.T) {
	const own, couriers, notice = "cli_test.payload", "transfer.payload", "acts on each of transfer.payload, cli_test.payload"
	for _, c := range []struct {
		fault, filter string
		lost          []string
		baselineLoses bool
	}{
		{"payload", "payload", []string{own, couriers}, true},
		{couriers, "payload", []string{couriers}, true},
		{own, "payload", []string{own}, false},
		{"payload", couriers, []string{couriers}, true},
		{"payload", own, []string{own}, false},
	} {
		dir, file := namesakesFile(t, "s.yaml", "faults: [{kind: loss, probability: 1, message: "+c.fault+"}]")
		out := filepath.Join(dir, "out")
		output := withNamesakes(t, 0, "run", file, "--out", out, "--messages-type", c.filter)
		if strings.Contains(output, notice) != (c.fault == "payload") {
			t.Errorf("%+v:\n%s", c, output)
		}
		logs := xt.Files(t, filepath.Join(out, "message-logs"), "*.jsonl")
		loses := func(run, name string) bool {
			return slices.ContainsFunc(strings.Split(logs[run+"_s1.jsonl"], "\n"), func(line string) bool {
				return strings.Contains(line, `"fate":"lost"`) && strings.Contains(line, `"type":"`+name+`"`)
			})
		}
		if loses("namesakes", own) != slices.Contains(c.lost, own) || loses("namesakes", couriers) != slices.Contains(c.lost, couriers) ||
			loses("no-cache", "payload") != c.baselineLoses || strings.Contains(logs["no-cache_s1.jsonl"], `"type":"offer"`) {
			t.Errorf("%+v:\n%v", c, logs)
		}
	}
	_, file := namesakesFile(t, "s.yaml", "faults: [{kind: loss, message: main.payload}]")
	if output := withNamesakes(t, 2, "check", file); !strings.Contains(output, `has the message type "main.payload"`) {
		t.Error(output)
	}
}

func TestNamesakesInTranscripts(t *testing.T) {
	const (
		greetings = "30.001s s -> a cli_test.payload\n30.001s a -> s cli_test.payload\n"
		reply     = "30.004s s -> a transfer.payload ticket=1 + x bytes 0-1000 of 1000\n"
	)
	for _, log := range []string{
		"payload\n" + greetings + reply,
		"transfer.payload\n" + reply,
		"cli_test.payload\n" + greetings,
		"payload\n" + strings.NewReplacer("cli_test.", "", "transfer.", "").Replace(greetings+reply),
	} {
		dir, _ := namesakesFile(t, "log.txt", "---- @30s "+log)
		emutest.Transcripts(t, dir, namesakes)
	}
}

func TestNamesakesAreListedAndExplored(t *testing.T) {
	if output := withNamesakes(t, 0, "list", "schemes", "namesakes"); !strings.Contains(output, " transfer.payload ") || !strings.Contains(output, " cli_test.payload ") {
		t.Error(output)
	}
	dir, file := namesakesFile(t, "s.yaml", "")
	if output := withNamesakes(t, 0, "stress", file, "--runs", "10", "--out", dir); !strings.Contains(output, "cli_test.offer") {
		t.Errorf("a type that is never sent is not named:\n%s", output)
	}
	if output := withNamesakes(t, 0, "explore", file, "--depth", "1", "--out", dir); !strings.Contains(output, "namesakes_s1: passed") {
		t.Error(output)
	}
}

// The story follows the courier's steps, whatever the log calls them.
func TestNamesakesLeaveTheStoryAsItIs(t *testing.T) {
	dir, file := namesakesFile(t, "s.yaml", "faults: [{kind: loss, probability: 1, message: transfer.payload}]")
	out, diagram := filepath.Join(dir, "out"), filepath.Join(dir, "diagram.svg")
	withNamesakes(t, 0, "run", file, "--out", out)
	plain := withNamesakes(t, 0, "explain", out, "--run", "no-cache_s1", "--request", "qa.1")
	story := withNamesakes(t, 0, "explain", out, "--run", "namesakes_s1", "--request", "qa.1")
	if !strings.Contains(story, "transfer.offer") || strings.NewReplacer("transfer.", "", "namesakes", "no-cache").Replace(story) != plain {
		t.Errorf("got\n%s\nand without namesakes\n%s", story, plain)
	}
	withNamesakes(t, 0, "explain", out, "--run", "namesakes_s1", "--request", "qa.1", "--diagram", diagram)
	if svg := xt.Files(t, dir, "*.svg")["diagram.svg"]; !strings.Contains(svg, "s -x a transfer.payload") {
		t.Error(svg)
	}
}
