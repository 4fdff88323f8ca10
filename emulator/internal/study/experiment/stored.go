package experiment

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// Stored is one finished run of a result folder.
type Stored struct {
	Run
	// Settings make the run again, on a trace whose hash must be that of Trace.
	Settings scenarios.Settings
	Trace    TraceInfo
	Result   *result.Run
	// Version and Build are those of the executable that made the run. Another may not replay it to the same digest.
	Version, Build string
	SameBuild      bool
}

// OpenRun returns a run of the result folder dir by its name. It does not read the trace.
func OpenRun(dir, name string, registry *schemes.Registry) (*Stored, error) {
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var known []string
	for _, run := range f.Runs() {
		if run.Name == name {
			return f.stored(run, registry)
		}
		known = append(known, run.Name)
	}
	return nil, inputErrorf("%s has no run %q; %s", dir, name, nearest.Hint(name, known))
}

func (f *Folder) stored(run Run, registry *schemes.Registry) (*Stored, error) {
	res, err := f.Result(run, Everything)
	if err != nil {
		return nil, err
	}
	s, err := scenarios.Parse(f.Path(ScenarioFile), []byte(f.Manifest.Scenario), scenarios.Options{Registry: registry})
	if err != nil {
		return nil, InputError{err}
	}
	i := slices.IndexFunc(s.Runs, func(r scenarios.Run) bool { return r.Name == run.Name })
	if i < 0 {
		return nil, inputErrorf("the scenario of %s no longer has a run %q", f.Dir, run.Name)
	}
	build, err := thisBuild()
	return &Stored{run, s.Runs[i].Settings, f.Manifest.Traces[run.Trace], res, f.Manifest.Version, f.Manifest.Build, build == f.Manifest.Build}, err
}
