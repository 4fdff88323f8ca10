package planted

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

var enabled = flag.Bool("planted", false, "build a program with the planted bugs, and stress it")

// A case is small if it has at most so many nodes and contacts.
const smallNodes, smallContacts = 6, 30

// switchFile is added to each patched package, so that one build serves all bugs.
const switchFile = "package %s\n\nimport \"os\"\n\nvar plantedBug = os.Getenv(\"PLANTED_BUG\")\n"

// build makes dtnemu with every bug in it. The source tree is not changed.
func build(t *testing.T) (program string) {
	root, err := filepath.Abs("../../../..")
	if err != nil {
		t.Fatal(err)
	}
	sources := map[string]string{}
	for _, b := range bugs {
		path := filepath.Join(root, "schemes", b.file)
		if sources[path] == "" {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatalf("the patch %s no longer applies: %v", b.name, err)
			}
			sources[path] = string(text)
			sources[filepath.Join(filepath.Dir(path), "planted.go")] = fmt.Sprintf(switchFile, filepath.Base(filepath.Dir(path)))
		}
		if n := strings.Count(sources[path], b.old); n != 1 {
			t.Errorf("the patch %s no longer applies: %s has %q %d times", b.name, b.file, b.old, n)
		}
		sources[path] = strings.Replace(sources[path], b.old, strings.ReplaceAll(b.new, "BUG", fmt.Sprintf("(plantedBug == %q)", b.name)), 1)
	}
	if t.Failed() {
		t.FailNow()
	}
	dir := t.TempDir()
	write := func(text []byte, name string) string {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o644); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for path, text := range sources {
		overlay.Replace[path] = write([]byte(text), strconv.Itoa(len(overlay.Replace)))
	}
	text, err := json.Marshal(overlay)
	if err != nil {
		t.Fatal(err)
	}
	program = filepath.Join(dir, "dtnemu-planted.exe")
	if out, err := exec.Command("go", "build", "-overlay", write(text, "overlay.json"), "-o", program, root).CombinedOutput(); err != nil {
		t.Fatalf("the patches no longer compile: %v\n%s", err, out)
	}
	return program
}

// dtnemu runs the program with one bug or none, and wants an exit status.
func dtnemu(t *testing.T, program, bug string, status int, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), "PLANTED_BUG="+bug)
	out, err := cmd.CombinedOutput()
	if (err != nil && !errors.As(err, new(*exec.ExitError))) || cmd.ProcessState.ExitCode() != status {
		t.Fatalf("dtnemu %v with the bug %q: want exit status %d, got %v\n%s", args, bug, status, err, out)
	}
	return string(out)
}

func scenarioOf(t *testing.T, scheme string) string {
	if d, _ := shippedSchemes(t).Lookup(scheme); d.Workload != schemes.Queries {
		return "stress-" + string(d.Workload)
	}
	return "stress"
}

func TestPlantedBugsAreFoundAndShrunk(t *testing.T) {
	if !*enabled {
		t.Skip("it builds a program of its own; run make test-planted")
	}
	program, tried, small := build(t), 0, 0
	for _, b := range bugs {
		t.Run(b.name, func(t *testing.T) {
			tried++
			dir := t.TempDir()
			out := dtnemu(t, program, b.name, 1, "stress", scenarioOf(t, b.scheme), "--set", "schemes="+b.scheme, "--runs", "500", "--fail-fast", "--out", dir)
			found := regexp.MustCompile(`1 seed broke (\S+); this is seed (\d+)\n +(.*)\n +shrunk to (\d+) nodes, (\d+) contact`).FindStringSubmatch(out)
			if found == nil {
				t.Fatalf("no check was broken:\n%s", out)
			}
			check, seed, violation := found[1], found[2], found[3]
			nodes, _ := strconv.Atoi(found[4])
			contacts, _ := strconv.Atoi(found[5])
			t.Logf("%s: seed %s, shrunk to %d nodes and %d contacts", check, seed, nodes, contacts)
			if nodes <= smallNodes && contacts <= smallContacts {
				small++
			}
			file := filepath.Join(dir, b.scheme+"_s"+seed+".yaml")
			dtnemu(t, program, "", 0, "run", file, "--out", filepath.Join(dir, "without"))
			if b.name == erraticBug {
				return // whichever check has caught it, one more run need not show it
			}
			if out := dtnemu(t, program, b.name, 1, "run", file, "--out", filepath.Join(dir, "with")); !strings.Contains(out, violation) {
				t.Errorf("the shrunk case does not replay to %q:\n%s", violation, out)
			}
		})
	}
	if 2*small <= tried {
		t.Errorf("only %d of %d bugs shrank to %d nodes and %d contacts", small, tried, smallNodes, smallContacts)
	}
}
