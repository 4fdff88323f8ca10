package traces

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// readFolder reads the files in a folder and its subfolders, apart from hidden ones.
func (r *reader) readFolder(folder string) error {
	var files []string
	// The separator makes WalkDir follow a folder that is a link.
	err := filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		switch hidden := strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__MACOSX"; {
		case entry.IsDir() && hidden && filepath.Clean(path) != filepath.Clean(folder):
			return fs.SkipDir
		case entry.IsDir() || hidden:
		case len(files) == maxFiles:
			return locate(folder, limitf("more than %d files", maxFiles))
		default:
			files = append(files, path)
		}
		return nil
	})
	switch f := r.options.Format; {
	case err != nil:
		return err
	case r.holdsVehicles(files):
		return r.readVehicles(folder, files)
	case f != "" && f != table.Haggle:
		return fmt.Errorf("%s is a folder, which only the formats haggle, gps and positions read", folder)
	}
	return r.readDevices(folder, files)
}

const maxFiles = 2 * MaxNodes
