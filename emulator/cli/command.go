package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// oneFolder is the Args of a command that takes a result folder.
func oneFolder(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one result folder, but got %d arguments", cmd.Name(), len(args))
	}
	return nil
}

// checkWorkersAndOut refuses the values of --workers and --out that would pass for their defaults.
func checkWorkersAndOut(cmd *cobra.Command, workers int, out string) error {
	switch given := cmd.Flags().Changed; {
	case given("workers") && workers < 1:
		return fmt.Errorf("--workers must be at least 1, not %d", workers)
	case given("out") && out == "":
		return errors.New("--out: the folder's name is empty")
	}
	return nil
}

func notifier(cmd *cobra.Command) experiment.Notify {
	return func(format string, args ...any) { fmt.Fprintf(cmd.ErrOrStderr(), format+"\n", args...) }
}

// notice prints a notice, unless the command has printed it already, as before its runs.
func notice(cmd *cobra.Command, text string) {
	if cmd.Annotations == nil {
		cmd.Annotations = map[string]string{}
	}
	if _, printed := cmd.Annotations[text]; !printed {
		cmd.Annotations[text] = "printed"
		notifier(cmd)("notice: %s", text)
	}
}

// blame marks an error of the experiment layer as a failure, unless the input caused it.
func blame(err error) error {
	if errors.As(err, new(experiment.InputError)) {
		return err
	}
	return failure{err}
}

// interruptible lets Ctrl-C end a command whose work has nothing to clean up, and may be waiting for input.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}
