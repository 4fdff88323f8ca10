package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// reuseFrom copies into the folder the runs that it lacks and a result folder in dir holds.
// A run's key covers its settings, its trace and the build, so an equal key is an equal result.
func reuseFrom(dir string, folder *experiment.Folder, notify experiment.Notify) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("--reuse: %w", err)
	}
	for _, entry := range entries {
		lacking := folder.Missing(folder.Runs())
		if len(lacking) == 0 {
			break
		}
		other, err := experiment.Open(filepath.Join(dir, entry.Name()))
		if err != nil {
			continue // anything may lie beside result folders
		}
		err = folder.Import(other, lacking)
		other.Close()
		if err != nil {
			return blame(err)
		}
		if taken := len(lacking) - len(folder.Missing(lacking)); taken > 0 {
			notify("equal runs taken from %s: %d", other.Dir, taken)
		}
	}
	return nil
}
