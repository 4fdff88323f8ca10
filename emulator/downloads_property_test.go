package emulator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// crowdedDownloads draws downloads by a and b that compete for a small transit area. The access points p and q stay in contact,
// and the access point far meets nobody. It also returns the items that fit alone and have their source in contact.
func crowdedDownloads(rt *rapid.T) (scenario string, feasible []string) {
	between := func(low, high int, label string) int { return rapid.IntRange(low, high).Draw(rt, label) }
	oneOf := func(label string, choices ...string) string { return rapid.SampledFrom(choices).Draw(rt, label) }

	room := between(1, 6, "room")
	storage := fmt.Sprintf(oneOf("storage", "transit: %dMB", "transit: shared\nbuffer: %dMB"), room)
	contacts := []string{"far other 0s 1s", "a b 1s 2s", "a b 3s 4s"}
	for _, pair := range []string{"p a", "q a", "p b", "q b", "a b"} {
		contacts = append(contacts, fmt.Sprintf("%s %ds 9000s", pair, between(5, 30, "contact")))
	}
	fault := oneOf("fault",
		"",
		"{kind: crash, at: %ds, nodes: a, restart_after: 800s}", // by then its peers are due to repeat its requests
		"{kind: crash, at: %ds, nodes: p, restart_after: 5s}",
		"{kind: loss, at: %ds, until: 100s, probability: 0.3}",
		"{kind: loss, at: %ds, until: 100s, probability: 1, message: resume}",
		"{kind: duplicate, at: %ds, probability: 0.3}",
		"{kind: delay, at: %ds, until: 100s, probability: 0.3, delay: 3s}",
	)
	if fault != "" {
		fault = fmt.Sprintf(fault, between(41, 50, "fault's time"))
	}

	var script []string
	for item := range between(2, 6, "items") {
		source, packets := oneOf("source", "p", "q", "p", "q", "far"), between(1, room+2, "packets")
		script = append(script, fmt.Sprintf("{at: 0s, do: publish, node: %s, item: i%d, size: %dMB}", source, item, packets))
		for range between(1, 2, "downloads") {
			script = append(script, fmt.Sprintf("{at: %ds, do: download, node: %s, item: i%d, lifetime: %ds}",
				between(31, 40, "at"), oneOf("requester", "a", "a", "b"), item, 100*between(20, 23, "lifetime")))
		}
		if source != "far" && packets-1 <= room { // the last packet needs no room
			feasible = append(feasible, fmt.Sprint("i", item))
		}
	}
	return fmt.Sprintf(
		"trace: {contacts: [%s]}\nlink: {rate: 8Mb/s}\nwarmup: 0s\n%s\nfaults: [%s]\nworkload: {kind: download, packet_size: 1MB, script: [%s]}\n",
		strings.Join(contacts, ", "), storage, fault, strings.Join(script, ", "),
	), feasible
}

func TestDownloadsThatFitAloneAllFinish(t *testing.T) {
	for _, scheme := range []string{"dac", "naive-cache-nc", "cache-frag", "no-cache-nc", "no-cache-frag"} {
		t.Run(scheme, func(t *testing.T) {
			proptest.Check(t, func(rt *rapid.T) {
				scenario, feasible := crowdedDownloads(rt)
				scenario += "schemes: [" + scheme + "]\n"
				trace, settings := load(t, scenario)
				r := attempt(t, trace, settings)
				if r.Failed() {
					rt.Fatalf("%v\n%s", r.Violations[0], scenario)
				}
				if len(r.Requests) < 2 {
					rt.Fatalf("only %d downloads were made\n%s", len(r.Requests), scenario)
				}
				for _, download := range r.Requests {
					if slices.Contains(feasible, download.ItemName) && !download.Outcome.Answered() {
						rt.Fatalf("%s's download of %s ends as %s\n%s", download.Node, download.ItemName, download.Outcome, scenario)
					}
				}
			})
		})
	}
}
