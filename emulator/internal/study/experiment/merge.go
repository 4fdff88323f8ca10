package experiment

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Merge makes dir the folder of the whole experiment that the shards belong to.
// It writes nothing unless they are all there, once each, finished and of one experiment.
func Merge(ctx context.Context, dir string, shardDirs []string, notify Notify) (*Folder, error) {
	manifest, err := checkShards(dir, shardDirs)
	if err != nil {
		return nil, err
	}
	manifest.Shard = Shard{}
	merged, err := Create(ctx, dir, manifest, notify)
	if err != nil {
		return nil, err
	}
	for _, shardDir := range shardDirs {
		if err := errors.Join(ctx.Err(), merged.ImportShard(shardDir)); err != nil {
			merged.Close()
			return nil, err
		}
	}
	return merged, nil
}

// ImportShard copies what another folder has finished of this experiment.
func (f *Folder) ImportShard(dir string) error {
	shard, err := Open(dir)
	if err != nil {
		return err
	}
	defer shard.Close()
	return f.Import(shard, shard.Runs())
}

// candidate is a folder that was offered as a shard.
type candidate struct {
	dir     string
	shard   Shard
	missing []Run
}

// family is the candidates that belong together.
type family struct {
	manifest *Manifest
	members  []candidate
}

func checkShards(out string, dirs []string) (*Manifest, error) {
	families, err := sortShards(out, dirs)
	if err != nil {
		return nil, err
	}
	// The odd one out is foreign, wherever it stands among the arguments.
	main := slices.MaxFunc(families, func(a, b *family) int { return len(a.members) - len(b.members) })
	var problems []string
	for _, f := range families {
		if f == main {
			continue
		}
		for _, c := range f.members {
			problems = append(problems, fmt.Sprintf("%s is foreign: unlike %s, %s", c.dir, main.members[0].dir, difference(main.manifest, f.manifest)))
		}
	}
	problems = append(problems, main.problems()...)
	if len(problems) > 0 {
		return nil, inputErrorf("the shards cannot be merged:\n  %s", strings.Join(problems, "\n  "))
	}
	return main.manifest, nil
}

func sortShards(out string, dirs []string) ([]*family, error) {
	var families []*family
	for _, dir := range dirs {
		f, err := Open(dir)
		if err != nil {
			return nil, err
		}
		c := candidate{dir, f.Manifest.Shard, f.Missing(f.Runs())}
		f.Close()
		switch {
		case c.shard.IsZero():
			return nil, inputErrorf("%s is foreign: it holds a whole experiment, not a shard", dir)
		case sameFile(dir, out):
			return nil, inputErrorf("%s is one of the shards: choose another --out", out)
		}
		i := slices.IndexFunc(families, func(known *family) bool { return difference(known.manifest, f.Manifest) == "" })
		if i < 0 {
			i, families = len(families), append(families, &family{manifest: f.Manifest})
		}
		families[i].members = append(families[i].members, c)
	}
	return families, nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// difference says why a shard does not belong with another, or nothing if it does.
// Paths may differ, as they do between machines.
func difference(want, got *Manifest) string {
	sameTrace := func(a, b TraceInfo) bool { return a.Hash == b.Hash }
	sameRun := func(a, b Run) bool {
		return a.Key == b.Key && a.Name == b.Name && a.Label == b.Label && slices.Equal(a.Point, b.Point)
	}
	switch {
	case got.Build != want.Build:
		return fmt.Sprintf("it was made by build %s of dtnemu, not %s", got.Build, want.Build)
	case !slices.EqualFunc(got.Traces, want.Traces, sameTrace):
		return "it ran on another trace"
	case !slices.Equal(got.Swept, want.Swept) || !slices.EqualFunc(got.Runs, want.Runs, sameRun):
		return "it has other settings"
	case got.Shard.Of != want.Shard.Of:
		return fmt.Sprintf("it is one of %d shards, not of %d", got.Shard.Of, want.Shard.Of)
	}
	return ""
}

func (f *family) problems() []string {
	var problems []string
	dirOf := map[Shard]string{}
	for _, c := range f.members {
		if first, repeated := dirOf[c.shard]; repeated {
			problems = append(problems, fmt.Sprintf("shard %v is repeated: %s and %s", c.shard, first, c.dir))
			continue
		}
		dirOf[c.shard] = c.dir
		if len(c.missing) > 0 {
			problems = append(problems, fmt.Sprintf("shard %v in %s is unfinished: %s is not done (runs left: %d)", c.shard, c.dir, c.missing[0].Name, len(c.missing)))
		}
	}
	const maxNamed = 50
	of := f.manifest.Shard.Of
	for i, named := 1, 0; i <= of; i++ {
		if shard := (Shard{i, of}); dirOf[shard] == "" {
			named++
			if named > maxNamed {
				return append(problems, fmt.Sprintf("%d more shards are missing", of-len(dirOf)-maxNamed))
			}
			problems = append(problems, fmt.Sprintf("shard %v is missing", shard))
		}
	}
	return problems
}
