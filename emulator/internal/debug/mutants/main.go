// Command mutants measures what the stress test and the exploration find of bugs that nobody chose. It draws
// mutants at random from the protocol code, builds them all into one program behind a switch, and tries each.
// Run "make mutants" at the module's root.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// switchName is the environment variable that holds the number of the mutant in force, or 0.
const switchName = "DTNEMU_MUTANT"

// longestTrial ends a mutant that makes its runs all but endless. It does not count as found.
const longestTrial = 5 * time.Minute

func main() {
	count := flag.Int("count", 100, "draw so many mutants")
	sample := flag.Uint64("sample", 1, "the seed of the draw")
	seeds := flag.Int("seeds", 300, "stress seeds for each mutant, shared out among the schemes that run its code")
	only := flag.String("only", "", "try these `numbers`, separated by commas, in place of a draw")
	workers := flag.Int("workers", runtime.GOMAXPROCS(0), "try so many mutants at a time")
	flag.Parse()
	var err error
	if os.Getenv(switchName) != "" {
		err = try(flag.Args(), *seeds)
	} else {
		err = measure(*count, *sample, *seeds, *workers, *only)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func measure(count int, sample uint64, seeds, workers int, only string) error {
	dir, err := os.MkdirTemp("", "mutants")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	program, all, err := build(dir)
	if err != nil {
		return err
	}
	drawn, err := draw(all, count, sample, only)
	if err != nil {
		return err
	}
	fmt.Printf("%d of %d mutants, sample %d, %d seeds each\n", len(drawn), len(all), sample, seeds)
	unchanged := map[string]func() string{}
	for _, m := range drawn {
		if group := strings.Join(m.schemes, " "); unchanged[group] == nil {
			unchanged[group] = sync.OnceValue(func() string { return trial(program, 0, m.schemes, seeds) })
		}
	}
	fates := make([]string, len(drawn))
	var trials errgroup.Group
	trials.SetLimit(max(1, workers))
	for i, m := range drawn {
		trials.Go(func() error {
			usual := unchanged[strings.Join(m.schemes, " ")]()
			if !strings.HasPrefix(usual, "digest") {
				return fmt.Errorf("without a mutant, %v gives: %s", m.schemes, usual)
			}
			fates[i] = trial(program, m.number, m.schemes, seeds)
			if fates[i] == usual {
				fates[i] = "silent"
			} else if strings.HasPrefix(fates[i], "digest") {
				fates[i] = "survived"
			}
			fmt.Printf("%4d %s: %s\n", m.number, m, fates[i])
			return nil
		})
	}
	if err := trials.Wait(); err != nil {
		return err
	}
	totals := map[string]int{}
	for _, fate := range fates {
		totals[strings.Fields(fate)[0]]++
	}
	fmt.Printf("%d found, %d survived with another digest, %d changed no digest, %d did not end\n", totals["found"], totals["survived"], totals["silent"], totals["unfinished"])
	return nil
}

func draw(all []mutant, count int, sample uint64, only string) (drawn []mutant, err error) {
	if only == "" {
		for _, i := range rand.New(rand.NewPCG(sample, 0)).Perm(len(all))[:max(0, min(count, len(all)))] {
			drawn = append(drawn, all[i])
		}
		return drawn, nil
	}
	for text := range strings.SplitSeq(only, ",") {
		n, err := strconv.Atoi(text)
		if err != nil || n < 1 || n > len(all) {
			return nil, fmt.Errorf("-only: %q is no number from 1 to %d", text, len(all))
		}
		drawn = append(drawn, all[n-1])
	}
	return drawn, nil
}

// trial returns the line that [try] prints with one mutant in force.
func trial(program string, number int, schemes []string, seeds int) string {
	ctx, cancel := context.WithTimeout(context.Background(), longestTrial)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, append([]string{"-seeds", strconv.Itoa(seeds)}, schemes...)...)
	cmd.Env = append(os.Environ(), switchName+"="+strconv.Itoa(number), "GOMAXPROCS=1")
	out, err := cmd.Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) && ctx.Err() == nil {
		line, _, _ := strings.Cut(string(exit.Stderr), "\n")
		return "unfinished (" + line + ")"
	} else if err != nil {
		return "unfinished (" + err.Error() + ")"
	}
	return strings.TrimSpace(string(out))
}
