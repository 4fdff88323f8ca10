package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// target is some files under schemes, and the schemes that are tried on their mutants.
type target struct {
	folder         string
	files, schemes []string
}

// targets is the protocol code: what decides which frames are sent and what is stored. Formulas, codecs, keys and the checks themselves are left out.
var targets = []target{
	{"transfer", []string{"courier", "giver", "session", "taker"}, []string{"ncl", "epidemic", "dac", "itm"}},
	{"route", []string{"forwarder", "forwarder_copy", "forwarder_route"}, []string{"ncl", "automata", "cache-data"}},
	{"route", []string{"prophet", "prophet_table"}, []string{"prophet"}},
	{"access", []string{"agent", "queries", "replies"}, []string{"ncl", "automata", "cache-data"}},
	{"messaging", []string{"direct"}, []string{"direct"}},
	{"messaging", []string{"prophet"}, []string{"prophet"}},
	{"messaging", []string{"bubble"}, []string{"bubble-rap"}},
	{"messaging", []string{"spray"}, []string{"spray-and-wait"}},
	{"messaging", []string{"router", "catalogue", "neighbour", "drop"}, []string{"epidemic", "spray-and-wait", "prophet"}},
	{"ncl", []string{
		"administrator", "backup", "central", "credit", "drift", "exchange", "holdings", "news", "node", "push", "queries", "response", "rest", "room", "selection", "share",
	}, []string{"ncl"}},
	{"ncl", []string{"baselines"}, []string{"random-cache", "cache-data", "bundle-cache"}},
	{"automata", []string{"handover", "member", "queries", "spread", "table"}, []string{"automata", "adaptive-cache"}},
	{"automata", []string{"updating", "voter", "voting"}, []string{"automata"}},
	{"automata", []string{"adaptive"}, []string{"adaptive-cache"}},
	{"dac", []string{"agent", "caching", "download", "intake", "reallocation", "relay", "requests", "room", "supply", "table"}, []string{"dac", "cache-frag"}},
	{"internal/community", []string{"community"}, []string{"dac"}},
	{"dac", []string{"fragments"}, []string{"cache-frag"}},
	{"refresh", []string{"member", "copies", "join", "repeats"}, []string{"itm", "active"}},
	{"refresh", []string{"tree", "delivery", "relays", "errands", "rates"}, []string{"itm"}},
	{"refresh", []string{"flood"}, []string{"active"}},
	{"internal/reminders", []string{"reminders"}, []string{"epidemic", "prefetch"}},
	{"holdings", []string{"holdings"}, []string{"forage", "prefetch"}},
	{"fetch", []string{"await", "choice", "fetch"}, []string{"forage", "prefetch"}},
	{"forage", []string{"appraisals", "battery", "bids", "demand", "errands", "forager", "queries", "storing", "talk", "wishes", "worth"}, []string{"forage"}},
	{"forage", []string{"prefetch"}, []string{"prefetch"}},
}

const switchFile = "package %s\n\nimport (\n\t\"os\"\n\t\"strconv\"\n)\n\nvar mutantInForce, _ = strconv.Atoi(os.Getenv(%q))\n"

// build makes this program again, with every mutant in it. The source tree is not changed.
func build(dir string) (program string, all []mutant, err error) {
	root, err := filepath.Abs("schemes")
	if err != nil {
		return "", nil, err
	}
	sources := map[string][]byte{}
	for _, t := range targets {
		sources[filepath.Join(root, t.folder, "mutants.go")] = fmt.Appendf(nil, switchFile, filepath.Base(t.folder), switchName)
		for _, name := range t.files {
			path := filepath.Join(root, t.folder, name+".go")
			text, err := os.ReadFile(path)
			if err != nil {
				return "", nil, err
			}
			var found []mutant
			if sources[path], found, err = instrument(t.folder+"/"+name+".go", text, len(all)+1); err != nil {
				return "", nil, err
			}
			for _, m := range found {
				m.schemes = t.schemes
				all = append(all, m)
			}
		}
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for path, text := range sources {
		overlay.Replace[path] = filepath.Join(dir, strconv.Itoa(len(overlay.Replace)))
		if err := os.WriteFile(overlay.Replace[path], text, 0o644); err != nil {
			return "", nil, err
		}
	}
	list, err := json.Marshal(overlay)
	if err != nil {
		return "", nil, err
	}
	program, overlayFile := filepath.Join(dir, "mutants.exe"), filepath.Join(dir, "overlay.json")
	if err := os.WriteFile(overlayFile, list, 0o644); err != nil {
		return "", nil, err
	}
	if out, err := exec.Command("go", "build", "-overlay", overlayFile, "-o", program, "./emulator/internal/debug/mutants").CombinedOutput(); err != nil {
		return "", nil, fmt.Errorf("the mutants do not compile: %w\n%s", err, out)
	}
	return program, all, nil
}
