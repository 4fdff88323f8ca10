package cli_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// standIns are the files that the manual's commands take for the reader's own.
var standIns = map[string]string{
	"study.yaml": "trace: contacts.csv\nschemes: [no-cache, ncl]\nfaults: [{kind: loss}]\n",
	"log.txt":    "10 20 wifi 1 2\n50 30 wifi 2 3\n",
	"calls.csv":  "caller,callee,when,duration\nann,bob,10,20\nbob,cy,50,30\n",
}

// otherPrograms may stand in a shell block. They are not run.
var otherPrograms = []string{"cd", "cp", "export", "git", "go", "jq", "mkdir", "source", "tar"}

// TestManualExamples follows each page from top to bottom in a folder of its own, as a reader would.
func TestManualExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("the other tests cover the same code")
	}
	root, pages := readManual(t)
	var trace bytes.Buffer
	generate := strings.Fields("trace generate --model campus --nodes 41 --duration 2d -o -")
	if cli.Run(t.Context(), generate, nil, &trace, io.Discard) != 0 {
		t.Fatal("cannot generate the stand-in trace")
	}
	commands := 0
	for _, p := range pages {
		t.Run(p.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			r := &reader{T: t, page: p, root: root}
			r.write("contacts.csv", trace.String())
			r.write("contacts.Exp3.dat", trace.String())
			for name, text := range standIns {
				r.write(name, text)
			}
			for _, b := range p.blocks {
				r.follow(b)
			}
			for _, quoted := range regexp.MustCompile("`((?:dtnemu|make) [^`]+)`").FindAllStringSubmatch(p.prose, -1) {
				r.mention(strings.Fields(quoted[1]))
			}
			commands += r.commands
		})
	}
	if commands == 0 {
		t.Error("no command was found in the manual")
	}
}

// reader tries what one page shows.
type reader struct {
	*testing.T
	page     page
	root     string
	commands int
}

func (r *reader) write(name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		r.Fatal(err)
	}
}

func (r *reader) follow(b block) {
	switch {
	case b.language == "go", b.language == "yaml" && r.page.name == "docs/writing-a-scheme.md":
		r.findInExample(b.text)
	case b.language == "yaml":
		r.scenario(b.text)
	default:
		for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", "")) {
			if words := shellWords(line); len(words) > 0 && !r.command(words) && b.language == "sh" {
				r.Errorf("this test does not know the program in %q", line)
			}
		}
	}
}

// findInExample makes sure that a block is from the module that `make test-example` runs.
func (r *reader) findInExample(text string) {
	for _, name := range []string{"main.go", "main_test.go", "rules.go", "study.yaml"} {
		if strings.Contains(readText(r.T, filepath.Join(r.root, "docs", "example", name)), text) {
			return
		}
	}
	r.Errorf("no file of docs/example holds this block:\n%.200s", text)
}

// scenario checks a scenario, or a part of one. One whose first line names its file is saved for the commands that follow.
func (r *reader) scenario(text string) {
	if name := regexp.MustCompile(`^# (\S+\.yaml)\n`).FindStringSubmatch(text); name != nil {
		r.write(name[1], text)
		r.dtnemu("check", name[1])
		return
	}
	if !strings.Contains("\n"+text, "\ntrace:") {
		text += "trace: contacts.csv\n"
	}
	if !strings.Contains("\n"+text, "\nschemes:") {
		text += "schemes: [ncl]\n"
	}
	r.write("shown.yaml", text)
	r.dtnemu("check", "shown.yaml")
}

// command tries a line of a block, and reports whether it is a command.
func (r *reader) command(words []string) bool {
	switch program, args := words[0], words[1:]; {
	case program == "make", program == "dtnemu" && (slices.Contains(args, "SCENARIO") || slices.Contains(args, "DIR")):
		r.mention(words)
	case program == "dtnemu" || program == "bin/dtnemu":
		r.shorten(args)
	case program == "--set":
		r.write("shown.yaml", r.firstScenario())
		r.load("shown.yaml", flagValues(words, "--set"))
	case strings.HasPrefix(strings.Join(words, " "), "go run . "):
		r.dtnemu(append(args[2:], "--help")...)
	default:
		return slices.Contains(otherPrograms, program)
	}
	r.commands++
	return true
}

func (r *reader) firstScenario() string {
	i := slices.IndexFunc(r.page.blocks, func(b block) bool { return b.language == "yaml" })
	if i < 0 {
		r.Fatal("the page shows --set without a scenario")
	}
	return r.page.blocks[i].text
}

// shorten runs a command on a small trace with one seed. Of a run that needs a real
// trace or a cluster, or that may be long, it checks the flags and the keys.
func (r *reader) shorten(args []string) {
	has := func(flag string) bool { return slices.Contains(args, flag) }
	switch {
	case has("explain"), has("compare"): // the request or the folders are of runs that were cut down here
		r.dtnemu(append(args, "--help")...)
	case len(args) < 2 || (args[0] != "run" && args[0] != "stress"):
		r.dtnemu(args...)
	case has("--trace") || has("--slurm") || (args[0] == "run" && has("--set")):
		r.dtnemu(append(args, "--help")...)
		r.load(args[1], flagValues(args, "--set"))
	case args[0] == "stress":
		// So few seeds may leave a check unexercised, which is status 1.
		if status, output := r.try(append(args, "--runs", "1")); status > 1 {
			r.Errorf("dtnemu %s: %s", strings.Join(args, " "), output)
		}
	default:
		r.dtnemu(append(args, "--set", "seeds=1", "--trace", "contacts.csv")...)
	}
}

func (r *reader) load(source string, set []string) {
	registry, err := builtin.Registry()
	if err == nil {
		_, err = scenarios.Load(source, scenarios.Options{Registry: registry, Set: set})
	}
	if err != nil {
		r.Error(err)
	}
}

// mention checks the names in a command whose arguments may be placeholders.
func (r *reader) mention(words []string) {
	if len(words) < 2 {
		return
	}
	if words[0] == "make" {
		if !strings.Contains(readText(r.T, filepath.Join(r.root, "Makefile")), "\n"+words[1]+":") {
			r.Errorf("the Makefile has no target %q", words[1])
		}
		return
	}
	command := words[1:2]
	if words[1] == "trace" {
		command = words[1:min(3, len(words))]
	}
	help := r.dtnemu(slices.Concat(command, []string{"--help"})...)
	for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(strings.Join(words, " "), -1) {
		if !strings.Contains(help, flag+" ") {
			r.Errorf("%s: there is no flag %s", strings.Join(words, " "), flag)
		}
	}
}

func (r *reader) try(args []string) (status int, output string) {
	var text bytes.Buffer
	status = cli.Run(r.Context(), args, strings.NewReader(""), &text, &text)
	return status, text.String()
}

func (r *reader) dtnemu(args ...string) string {
	status, output := r.try(args)
	if status != 0 {
		r.Errorf("dtnemu %s: status %d\n%s", strings.Join(args, " "), status, output)
	}
	return output
}

func flagValues(args []string, flag string) (values []string) {
	for i := 1; i < len(args); i++ {
		if args[i-1] == flag {
			values = append(values, args[i])
		}
	}
	return values
}

var shellWord = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)

// shellWords splits a line up to a comment, a pipe or a redirection, and expands its patterns.
func shellWords(line string) (words []string) {
	for _, word := range shellWord.FindAllString(strings.TrimPrefix(line, "$ "), -1) {
		if strings.ContainsAny(word[:1], "#|>") {
			break
		}
		if files, _ := filepath.Glob(word); len(files) > 0 { // a bad pattern stays as it is
			words = append(words, files...)
		} else {
			words = append(words, strings.NewReplacer(`'`, "", `"`, "").Replace(word))
		}
	}
	return words
}
