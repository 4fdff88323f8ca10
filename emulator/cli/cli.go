// Package cli is the dtnemu command. It is for users: a program that adds schemes of its own calls [Main] with them.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// Exit statuses.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// Main runs the command line with the shipped schemes and the given ones, and exits.
func Main(extra ...schemes.Definition) {
	ballast := prepareHeap()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills at once
	status := Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr, extra...)
	stop()
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

// Run runs one command line and returns its exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer, extra ...schemes.Definition) int {
	registry, err := builtin.Registry(extra...)
	if err == nil {
		for _, name := range builtin.Replaced(extra...) {
			fmt.Fprintf(stderr, "notice: %s is this program's own scheme, in place of the one that ships with dtnemu\n", name)
		}
		root := newRoot(registry)
		root.SetArgs(args)
		root.SetIn(stdin)
		root.SetOut(stdout)
		root.SetErr(stderr)
		addHelp(root)
		err = root.ExecuteContext(ctx)
	}
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "dtnemu:", err)
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case errors.As(err, new(failure)):
		return exitFailed
	}
	return exitBadInput
}

// failure marks an error that is not the input's fault: a failed run, a violated check, a full disk.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func newRoot(registry *schemes.Registry) *cobra.Command {
	root := &cobra.Command{
		Use:           "dtnemu",
		Short:         "Emulate caching schemes for delay-tolerant networks as real distributed protocols",
		SilenceUsage:  true,
		SilenceErrors: true,

		PersistentPreRunE: applySettings,
	}
	root.AddCommand(
		newRun(registry), newCheck(registry), newStress(registry), newExplore(registry), newExplain(registry), newReplay(registry),
		newCompare(), newMerge(), newReport(), newVerdicts(registry), newList(registry), newInit(), newTrace(),
	)
	return root
}
