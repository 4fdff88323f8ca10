package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

func newCheck(registry *schemes.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Validate a scenario, and print it with its defaults and its number of runs",
		Long: `Check does everything that run does before the first run: it reads the scenario and its traces,
and checks every setting. What it prints is itself a scenario.`,
		Example: `  dtnemu check quickstart
  dtnemu check study.yaml --trace contacts.csv --set seeds=20`,
		Args: oneScenario,
	}
	flags := addScenarioFlags(cmd, registry)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := flags.load(args[0])
		if err != nil {
			return err
		}
		text := string(s.YAML())
		if loaded, err := prepare(cmd, s); err == nil {
			text = experiment.ResolvedYAML(s, loaded.of)
		} else if errors.Is(err, scenarios.ErrNoTrace) {
			fmt.Fprintf(cmd.ErrOrStderr(), "Only the keys were checked. %v\n", err)
		} else {
			return err
		}
		if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s# %s\n", text, words.Count(len(s.Runs), "run")); err != nil {
			return failure{err}
		}
		return nil
	}
	return cmd
}
