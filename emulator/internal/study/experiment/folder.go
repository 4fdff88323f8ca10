package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/dtnemu/dtnemu/emulator/result"
)

// The names that dtnemu uses in a result folder. It touches nothing else there.
const (
	ManifestFile = "experiment.json"
	ScenarioFile = "resolved.yaml"
	JournalFile  = "journal.jsonl"
	RunsFile     = "runs.csv"
	SummaryFile  = "summary.csv"
	RequestsFile = "requests.csv"
	TimelineFile = "timeline.csv"
	NodesFile    = "nodes.csv"
	RolesFile    = "roles.csv"
	ReportFile   = "report.html"
	ChartsDir    = "charts"
	MessagesDir  = "message-logs"
	SlurmDir     = "slurm-jobs"

	lockFile = ".dtnemu.lock"
	tempFile = ".dtnemu.tmp"
)

var reserved = []string{
	ManifestFile, ScenarioFile, RunsFile, SummaryFile, RequestsFile, TimelineFile, NodesFile, RolesFile, ReportFile, ChartsDir, MessagesDir, SlurmDir,
}

// Folder is an open result folder.
type Folder struct {
	Dir      string
	Manifest *Manifest

	journal *journal
	lock    *flock.Flock
}

// Notify tells the user something that is not an error.
type Notify func(format string, args ...any)

// Open opens a result folder for reading. It may be in use by another process.
func Open(dir string) (*Folder, error) {
	manifest, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	journal, err := openJournal(filepath.Join(dir, JournalFile), false)
	if err != nil {
		return nil, InputError{err}
	}
	return &Folder{Dir: dir, Manifest: manifest, journal: journal}, nil
}

// Edit opens a result folder in order to write its tables and report again.
func Edit(ctx context.Context, dir string, notify Notify) (*Folder, error) {
	if _, err := readManifest(dir); err != nil { // leave no lock file in a stranger's folder
		return nil, err
	}
	lock, err := acquire(ctx, dir, notify)
	if err != nil {
		return nil, err
	}
	f, err := Open(dir)
	if err != nil {
		lock.Close()
		return nil, err
	}
	f.lock = lock
	return f, nil
}

// Create makes dir the folder of an experiment, and keeps the runs that its journal already holds.
func Create(ctx context.Context, dir string, manifest *Manifest, notify Notify) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); errors.Is(err, syscall.ENOSPC) {
		return nil, err
	} else if err != nil {
		return nil, InputError{err}
	}
	if err := checkOwnership(dir); err != nil {
		return nil, err
	}
	lock, err := acquire(ctx, dir, notify)
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir, Manifest: manifest, lock: lock}
	f.journal, err = openJournal(f.Path(JournalFile), true)
	if err == nil {
		err = f.removeMessageLogs()
	}
	if err == nil {
		err = f.describe()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	if n := f.journal.damaged; n > 0 {
		notify("%s: ignoring damaged lines (%d)", f.Path(JournalFile), n)
	}
	return f, nil
}

// checkOwnership refuses a folder in which dtnemu would overwrite a file that is not its own.
// The journal is the first file that it makes, so it is looked for last, in case another process is starting too.
func checkOwnership(dir string) error {
	for _, name := range reserved {
		if _, err := os.Lstat(filepath.Join(dir, name)); err != nil {
			continue
		}
		if _, err := os.Stat(filepath.Join(dir, JournalFile)); err == nil {
			return nil // opening it shows whose it is
		}
		if _, err := readManifest(dir); err == nil {
			return nil
		}
		return inputErrorf("%s is not a result folder, yet it has a %s, which would be overwritten: choose another --out", dir, name)
	}
	return nil
}

// acquire waits for the folder's lock, which the system releases if its holder dies.
func acquire(ctx context.Context, dir string, notify Notify) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	held, err := lock.TryLock()
	if err == nil && !held {
		notify("waiting for another dtnemu that is using %s", dir)
		_, err = lock.TryLockContext(ctx, 100*time.Millisecond)
	}
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) {
		notify("the file system of %s has no locks: use the folder from one process at a time", dir)
		err = nil
	}
	return lock, err
}

func (f *Folder) describe() error {
	if err := f.WriteBytes(ScenarioFile, []byte(f.Manifest.Scenario)); err != nil {
		return err
	}
	return f.Write(ManifestFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(f.Manifest) })
}

func readManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, ManifestFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, inputErrorf("%s is not a result folder: it has no %s", dir, ManifestFile)
	} else if err != nil {
		return nil, InputError{err}
	}
	var m Manifest
	// A newer format may not decode, and is still to be reported as newer.
	err = json.Unmarshal(text, &m)
	if err == nil || m.Format > format {
		err = m.validate()
	}
	if err != nil {
		return nil, inputErrorf("%s: %w", path, err)
	}
	return &m, nil
}

// Close releases the folder.
func (f *Folder) Close() {
	if f.journal != nil {
		f.journal.file.Close()
	}
	if f.lock != nil {
		f.lock.Close()
	}
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name ...string) string { return filepath.Join(f.Dir, filepath.Join(name...)) }

// Runs lists the runs that the folder is to hold.
func (f *Folder) Runs() []Run { return f.Manifest.Select(f.Manifest.Shard) }

// Missing lists those of the runs that the journal does not hold, each key once.
func (f *Folder) Missing(runs []Run) []Run {
	var missing []Run
	for _, r := range Distinct(runs) {
		if _, ok := f.journal.find(r.Key); !ok {
			missing = append(missing, r)
		}
	}
	return missing
}

// Has reports whether the folder has a file.
func (f *Folder) Has(name string) bool {
	_, err := os.Stat(f.Path(name))
	return err == nil
}

// Result reads a finished run.
func (f *Folder) Result(run Run, parts Parts) (*result.Run, error) {
	var res *result.Run
	r, err := f.journal.read(run.Key)
	if err == nil {
		res, err = r.run(parts)
	}
	if err != nil {
		return nil, fmt.Errorf("run %s: %w", run.Name, err)
	}
	return res, nil
}

// Store appends a finished run to the journal. It is safe for concurrent use.
func (f *Folder) Store(run Run, res *result.Run) error {
	r, err := newRecord(res)
	if err != nil {
		return err
	}
	line, err := encodeLine(run.Key, f.Manifest.Build, r)
	if err != nil {
		return err
	}
	return f.journal.append(run.Key, f.Manifest.Build, line)
}

// Import copies the runs that the folder lacks and another one holds.
func (f *Folder) Import(from *Folder, runs []Run) error {
	for _, r := range f.Missing(runs) {
		p, ok := from.journal.find(r.Key)
		if !ok {
			continue
		}
		line, err := from.journal.line(r.Key)
		if err == nil {
			err = f.journal.append(r.Key, p.build, line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Compact drops damaged lines and the runs of other builds from the journal.
// The build's runs with other settings stay, for a return to those.
func (f *Folder) Compact() error {
	if !f.journal.wasteful(f.Manifest.Build) {
		return nil
	}
	err := f.replace(JournalFile, func(file *os.File) error {
		if err := f.journal.copyBuild(file, f.Manifest.Build); err != nil {
			return err
		}
		f.journal.file.Close() // Windows does not replace an open file
		return file.Sync()     // unlike a table, the journal cannot be made again
	})
	f.journal.file.Close()
	reopened, reopenErr := openJournal(f.Path(JournalFile), true)
	if reopenErr == nil {
		f.journal = reopened
	}
	return errors.Join(err, reopenErr)
}
