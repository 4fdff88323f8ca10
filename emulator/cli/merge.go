package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

func newMerge() *cobra.Command {
	var out string
	var requests bool
	cmd := &cobra.Command{
		Use:   "merge --out DIR SHARD_DIR...",
		Short: "Join the shards of an experiment into one result folder",
		Long: `Merge gives the same tables as one run of the whole scenario. It names any shard that is
missing, repeated, unfinished or of another experiment, and then writes nothing.`,
		Example: "  dtnemu merge --out results/study results/study-shard-*",
		RunE: func(cmd *cobra.Command, shards []string) error {
			if out == "" || len(shards) == 0 {
				return errors.New("merge needs --out DIR and the shards' folders")
			}
			folder, err := experiment.Merge(cmd.Context(), out, shards, notifier(cmd))
			if err != nil {
				return blame(err)
			}
			defer folder.Close()
			return publish(cmd, folder, requests)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "put the whole experiment in `DIR`")
	addRequestsFlag(cmd, &requests)
	return cmd
}
