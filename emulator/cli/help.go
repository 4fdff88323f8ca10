package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dtnemu/dtnemu/traces/nearest"
)

// addHelp gives the root command its version, its examples and its hints.
func addHelp(root *cobra.Command) {
	root.Version = version()
	root.Long = root.Short + `.

A SCENARIO is a YAML, TOML or JSON file, or the name of a bundled one. Results go to standard output,
progress and notices to standard error. Exit status: 0 success, 1 a failed run or check, 2 bad input.`
	root.Example = `  dtnemu run quickstart                        compare three caching schemes on a generated trace
  dtnemu run quickstart --set buffer=1GB       change a key
  dtnemu init contacts.csv                     write a scenario for your own trace
  dtnemu list schemes ncl                      show a scheme's keys and defaults
  source <(dtnemu completion bash)             complete commands and names`
	root.SetFlagErrorFunc(hintAtFlag)
	root.InitDefaultCompletionCmd() // it keeps the output that root has now
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			hintAtCommand(cmd)
		}
	}
}

// hintAtCommand makes a group of commands refuse an unknown one, where cobra would print help and succeed.
func hintAtCommand(group *cobra.Command) {
	group.Args = cobra.ArbitraryArgs
	group.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return group.Help()
		}
		var names []string
		for _, cmd := range group.Commands() {
			names = append(names, cmd.Name())
		}
		return fmt.Errorf("%s has no command %q; %s", group.Name(), args[0], nearest.Hint(args[0], names))
	}
}

func hintAtFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return fmt.Errorf("%w; %s", err, nearest.Hint("--"+unknown.GetSpecifiedName(), names))
}
