package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dtnemu/dtnemu/scenarios/nearest"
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
