package cli_test

import (
	"errors"
	"os/exec"
	"runtime/debug"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/schemes"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"dtnemu":     func() { cli.Main() },
		"dtnemu-toy": func() { cli.Main(toyScheme()) },
	})
}

// TestScripts runs each file in testdata/script. Beside testscript's own commands, a
// script has dtnemu, dtnemu-toy (which adds the scheme "toy"), and "status N COMMAND...".
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:       "testdata/script",
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus},
		Condition: condition,
	})
}

// condition adds [race] and [cgo], which hold in such a build.
func condition(name string) (bool, error) {
	setting, known := map[string]debug.BuildSetting{"race": {Key: "-race", Value: "true"}, "cgo": {Key: "CGO_ENABLED", Value: "1"}}[name]
	if !known {
		return false, errors.New("unknown condition " + name)
	}
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, setting), nil
}

func wantStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N COMMAND...")
	}
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

type toyParams struct {
	Copies int           `key:"copies" min:"1" doc:"copies of each message"`
	Pause  time.Duration `key:"pause" doc:"time between them"`
}

func toyScheme() schemes.Definition {
	return schemes.Define(schemes.Spec[toyParams]{
		Name: "toy", Summary: "does nothing", Workload: schemes.Messages,
		Defaults: toyParams{Copies: 2, Pause: time.Minute},
		New:      func(schemes.Node, toyParams) schemes.Scheme { return schemes.Base{} },
		Check: func(p toyParams, _ *schemes.Setup) error {
			if p.Copies > 10 {
				return errors.New("too many copies")
			}
			return nil
		},
	})
}
