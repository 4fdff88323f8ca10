package scenarios_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/scenarios"
)

// minimal has two lines, so what a test adds is on line 3.
const minimal = "trace: t.txt\nschemes: [central, plain]\n"

func wantError(t *testing.T, name, text string, o scenarios.Options, want string) {
	t.Helper()
	if _, err := scenarios.Parse(name, []byte(text), o); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200q %q\ngot  %v\nwant %s", text, o.Set, err, want)
	}
}

func TestBadKeysAndValues(t *testing.T) {
	for line, want := range map[string]string{
		"bufer: 1GB":                    `bufer: unknown key; did you mean "buffer"?`,
		"link: {rat: 1Mb/s}":            `link.rat: unknown key; did you mean "rate"?`,
		"link: {rate:1Mb/s}":            `link.rate:1mb/s: unknown key; put a space after the colon`,
		"link: {rate: 2,1Mb/s}":         `link.1mb/s: unknown key; inside braces a comma ends a value`,
		"link.rate: 1Mb/s":              `link.rate: unknown key; write rate inside link`,
		"link: {latency: 0s}":           `link.latency: must be above 0s`,
		"link: {latency: }":             `link.latency: expected a single value, found no value`,
		"link: fast":                    `link: expected keys (rate, latency, sharing, setup, contact_rates), found "fast"`,
		"Trace: u.txt":                  `Trace: repeated key, first given on line 1`,
		"buffer: 100":                   `buffer: "100" has no unit`,
		"buffer: 100mb":                 `buffer: "100mb" is ambiguous`,
		"buffer: {min: 1GB}":            `buffer: min (1GB) is above max (600Mb)`,
		"buffer:":                       `buffer: has no value`,
		"battery: {min: 1GB}":           `battery: a range needs both min and max`,
		"warmup: 100%":                  `warmup: must be below 100%`,
		"version: 2\nfuture: 1":         `version: the scenario has format version 2`,
		"name: ../up":                   `name: "../up" cannot name the result folder`,
		"workload: {lifetime: 3}":       `workload.lifetime: "3" has no unit`,
		"workload: {zipf: .nan}":        `workload.zipf: ".nan" is not a number`,
		"workload: {ttl: 3h}":           `workload.ttl: unknown key`,
		"workload: querys":              `workload: unknown workload "querys"; did you mean "queries"?`,
		"workload: {script: [{at: 0}]}": `workload.script.0: a step needs the key "do"`,
		"seeds: 0":                      `seeds: must be a count from 1`,
		"seeds: 2.5":                    `seeds: 2.5 is not a whole number`,
		"seeds: [1, 2, 1]":              `seeds: seed 1 is repeated`,
		"seeds: [-1]":                   `seeds.0: -1 is out of range`,

		"faults: [crsh]":                                               `faults.0: unknown fault "crsh"; did you mean "crash"?`,
		"faults: [{kind: crash, at: 1h}]":                              `faults.0: crash needs the key "nodes"`,
		"faults: [{kind: loss, level: 1}]":                             `faults.0.level: loss does not take this key`,
		"faults: [{kind: loss, probability: 10}]":                      `faults.0.probability: must be at most 1, not 10`,
		"faults: [{kind: loss, until: 0s}]":                            `faults.0.until: must be later than at`,
		"faults: [{kind: loss, at: 9%, until: 8%}]":                    `faults.0.until: must be later than at`,
		"faults: [{kind: loss, nodes: ''}]":                            `faults.0.nodes: names no node`,
		"faults: [{kind: crash, at: 1h, nodes: a, restart_after: 0s}]": `faults.0.restart_after: must be above 0s`,

		"sweep: [{key: workload.lifetme, values: [1h]}]":                     `workload.lifetme: unknown key; did you mean "lifetime"?`,
		"sweep: [{key: workload.lifetme, values: [null]}]":                   `sweep.0: needs a list of "values"`,
		"sweep: [{key: workload.lifetime, values: [1h, 2]}]":                 `workload.lifetime: "2" has no unit`,
		"sweep: [{key: workload.lifetime, values: [1h, 1h]}]":                `sweep.0: "1h" is repeated`,
		"sweep: [{key: schemes.centrl.share, values: [1]}]":                  `schemes.centrl.share: no scheme has the label "centrl"; did you mean "central"?`,
		"sweep: [{key: faults.0.at, values: [1h]}]":                          `faults.0.at: faults has no entry "0"`,
		"sweep: [{key: seeds, values: [1]}]":                                 `sweep.0: seeds belongs to the whole scenario`,
		"sweep: [{key: buffer, values: []}]":                                 `sweep.0: needs a list of "values"`,
		"sweep: [{key: buffer, values: [1B], labels: [a, b]}]":               `sweep.0: has 2 labels for 1 values`,
		"sweep: [{key: buffer.min, values: [1B]}, {key: buffer, values: 0}]": `sweep.1: buffer is swept already`,
	} {
		wantError(t, "s.yaml", minimal+line, options(), "s.yaml:3: "+want)
	}
}

func TestBadSchemes(t *testing.T) {
	for entry, want := range map[string]string{
		"centrl":                                 `schemes: unknown scheme "centrl"; did you mean "central"?`,
		"plain":                                  `schemes: the label "plain" is repeated`,
		"{name: central, label: Plain}":          `schemes: the labels "plain" and "Plain" are too alike`,
		"flood":                                  `schemes: flood runs on the messages workload and plain on queries`,
		"central: {centrals: 3}":                 `schemes: expected a scheme, or keys that include "name"`,
		"{name: central, centals: 3}":            `schemes.central.centals: unknown key; did you mean "centrals"?`,
		"{name: central, centrals: 0}":           `schemes.central.centrals: must be at least 1, not 0`,
		"{name: central, push: maybe}":           `schemes.central.push: "maybe" is neither true nor false`,
		"{name: central, selection: distribted}": `schemes.central.selection: unknown value "distribted"; did you mean "distributed"?`,
		"{name: central, periods: [1h, 0s]}":     `schemes.central.periods.1: must be above 0s`,
	} {
		wantError(t, "s.yaml", "trace: t.txt\nschemes:\n  - plain\n  - "+entry, options(), "s.yaml:4: "+want)
	}
	wantError(t, "s.yaml", minimal+"workload: messages", options(), "s.yaml:2: schemes: central runs on the queries workload, but workload.kind is messages")
}

func TestBadTraces(t *testing.T) {
	for trace, want := range map[string]string{
		"{file: a, generate: campus}":               `trace: give only one of file and generate`,
		"{generate: {seed: 0}}":                     `trace.generate.seed: must be at least 1`,
		"{nodes: 1-4}":                              `trace: needs file, generate or contacts`,
		"{generate: campos}":                        `trace.generate: unknown value "campos"; did you mean "campus"?`,
		"{generate: campus, format: one}":           `trace.format: goes only with a file`,
		"{file: a, length: 1h}":                     `trace.length: goes only with contacts`,
		"{file: a, from: 2h, until: 1h}":            `trace.until: must be later than from`,
		`"data\trace.txt"`:                          `trace: "data\trace.txt" holds a control character`,
		`"C:\data\a.txt"`:                           `not valid YAML: found unknown escape character (write a Windows path`,
		"{contacts: [a b 1s]}":                      `trace.contacts.0: "a b 1s" is not a contact`,
		"{contacts: [a b 10 20]}":                   `trace.contacts.0: "10" has no unit`,
		"{contacts: [a b 2s 1s]}":                   `trace.contacts.0: "a b 2s 1s" must start`,
		"{contacts: [a b 1s 9s], length: 5s}":       `trace.contacts.0: "a b 1s 9s" ends after trace.length`,
		"{contacts: [a bbo 1s 2s], names: [a,bob]}": `trace.contacts.0: node "bbo" is not in trace.names; did you mean "bob"?`,
	} {
		wantError(t, "s.yaml", "schemes: plain\ntrace: "+trace, options(), "s.yaml:2: "+want)
	}
}

func TestBadOverrides(t *testing.T) {
	const swept = minimal + "sweep: [{key: buffer, values: [1MB, 2MB]}]"
	for set, want := range map[string]string{
		"seeds":            "expected KEY=VALUE",
		"warmup=":          "the value is missing",
		"link..rate=1":     `"link..rate" is not a key`,
		"lnik.rate=1b/s":   `lnik: unknown key; did you mean "link"?`,
		"link.rtae=null":   "link.rtae: the scenario has no such key to remove",
		"trace.file.x=1":   "trace.file.x: trace.file is a single value",
		"faults=[{kind: 1": "not valid YAML",
		"buffer.min=1kB":   "the sweep at s.yaml:3 sets buffer, and would undo this",
	} {
		wantError(t, "s.yaml", swept, options(set), "--set "+set+": "+want)
	}
}

func TestBadFiles(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"s.yaml", "# nothing\n", "s.yaml: the scenario is empty"},
		{"s.yaml", "1 2 10 20\n", "s.yaml:1: not a scenario"},
		{"s.yaml", "trace: t.txt\n", "s.yaml: schemes: missing"},
		{"s.yaml", minimal + "link:\n\trate: 1b/s\n", "s.yaml:4: not valid YAML"},
		{"s.yaml", minimal + "---\nseeds: 2\n", "s.yaml:4: a second YAML document"},
		{"s.yaml", minimal + "link:\n\u00a0\u00a0rate: 1b/s\n", "\nline 4 holds a no-break space"},
		{"s.yaml", "```yaml\n" + minimal, "\nline 1 holds a Markdown fence"},
		{"s.toml", "trace = 't'\nwarmup = 3h\n", "s.toml:2: not valid TOML"},
		{"s.toml", "trace = 't'\n\ntrace = 'u'\n", "s.toml:3: trace: repeated key, first given on line 1"},
		{"s.toml", "[link]\n[trace]\n[link]\n", "s.toml:3: not valid TOML"},
		{"s.toml", "trace = 't'\n[[schemes]]\nname = 'plain'\n[[schemes]]\nname = 'central'\nshar = 1\n", "s.toml:6: schemes.central.shar: unknown key"},
		{"s.toml", "trace = 't'\nschemes = [\n'plain',\n'centrl',\n]\n", "s.toml:4: schemes: unknown scheme"},
		{"s.json", "{\n\"trace\": \"t\",\n}", "s.json:3: not valid JSON"},
		{"s.json", "{\n\"trace\": \"t\",\n\"trace\": \"u\"}", "s.json:3: trace: repeated key, first given on line 2"},
		{"s.json", "{\"trace\": \"t\",\n\"schemes\": [\"plain\"],\n\"warmup\":\n5}", `s.json:4: warmup: "5" has no unit`},
	} {
		wantError(t, c.name, c.text, options(), c.want)
	}
}

func TestLimits(t *testing.T) {
	nested := strings.Repeat("[", 100) + strings.Repeat("]", 100)
	wantError(t, "s.yaml", "a: "+nested, options(), "nested more than 32 levels")
	wantError(t, "s.toml", "a = "+nested, options(), "nested more than 32 levels")
	wantError(t, "s.toml", strings.Repeat("a.", 100)+"a = 1", options(), "nested more than 32 levels")
	wantError(t, "s.json", nested, options(), "nested more than 32 levels")
	wantError(t, "s.yaml", "a: &a [*a]", options(), "nested more than 32 levels")
	wantError(t, "s.yaml", strings.Repeat("# padding\n", 500_000), options(), "at most 4 MiB")
	wantError(t, "s.yaml", "a: ["+strings.Repeat("1,", 1_000_001)+"]", options(), "more than 1000000 values or lines")
	wantError(t, "s.toml", strings.Repeat("[[a]]\nb = 1\n", 20_000), options(), "more than 20000 keys")

	aliases := "a0: &a0 " + strings.Repeat("x", 3000) + "\n"
	for i := range 12 {
		aliases += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 10))
	}
	wantError(t, "s.yaml", aliases, options(), "more than 1000000 values")

	var values string
	for i := range 300 {
		values += fmt.Sprintf("%dB,", i)
	}
	axis := func(key string) string { return "  - {key: " + key + ", values: [" + values + "]}\n" }
	wide := "sweep:\n" + axis("buffer") + axis("transit")
	wantError(t, "s.yaml", minimal+wide+axis("battery"), options(), "more than 100000 runs")
	wantError(t, "s.yaml", minimal+wide, options(), "more than 100000 runs")
	long := "schemes: plain\ntrace: {contacts: [" + strings.Repeat("a b 1s 2s,", 200) + "]}\n"
	wantError(t, "s.yaml", long+wide, options(), "more than 10000000 values")
}
