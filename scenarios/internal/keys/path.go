package keys

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
)

var drivePattern = regexp.MustCompile(`^[A-Za-z]:[\\/]`)

// Path returns the absolute path of a file's name, which is relative to where it was written.
func (d *Decoder) Path(n *document.Node, key string) (string, error) {
	if path, ok := d.Paths[n]; ok {
		return path, nil
	}
	if strings.ContainsFunc(n.Text, unicode.IsControl) {
		return "", n.Errorf(key, "%q holds a control character: inside double quotes a backslash starts an escape, so write forward slashes", n.Text)
	}
	path, err := absolute(n.Text, n.Source.Dir)
	if err != nil {
		return "", n.Errorf(key, "%w", err)
	}
	if d.Paths == nil {
		d.Paths = map[*document.Node]string{}
	}
	d.Paths[n] = path
	return path, nil
}

func absolute(path, dir string) (string, error) {
	if path == "-" || (drivePattern.MatchString(path) && !filepath.IsAbs(path)) {
		return path, nil // standard input, or a drive of another system
	}
	resolve := func(path string) (string, error) {
		if rest, ok := strings.CutPrefix(path, "~/"); ok {
			home, err := os.UserHomeDir()
			return filepath.Join(home, rest), err
		}
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
		return filepath.Abs(path)
	}
	literal, err := resolve(path)
	if _, missing := os.Stat(literal); missing == nil || !strings.Contains(path, `\`) {
		return literal, err
	}
	return resolve(strings.ReplaceAll(path, `\`, "/"))
}
