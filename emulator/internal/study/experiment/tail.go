package experiment

import (
	"os"
	"path/filepath"
)

// Tail follows the journal of a folder that another machine is filling.
type Tail struct {
	path    string
	journal journal
}

// NewTail starts at the beginning of the journal in dir, which need not exist yet.
func NewTail(dir string) *Tail {
	return &Tail{path: filepath.Join(dir, JournalFile), journal: journal{index: map[Key]place{}}}
}

// Lacks counts those of the runs that have not been seen yet. It reads only what is
// new, and opens the file anew because only then does NFS show another machine's writes.
func (t *Tail) Lacks(runs []Run) int {
	if file, err := os.Open(t.path); err == nil {
		t.journal.file = file
		_ = t.journal.scan() // what cannot be read now counts as not there yet
		file.Close()
	}
	lacking := 0
	for _, r := range runs {
		if _, ok := t.journal.find(r.Key); !ok {
			lacking++
		}
	}
	return lacking
}
