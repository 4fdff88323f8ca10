package scenarios

import (
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
)

// Locate returns where a key such as faults.0.at was written, as "file:line" or the option that set it,
// for messages about it. For a key that was left out, it is the place of the nearest one around it.
func (s *Scenario) Locate(key string) string {
	if s.written == nil {
		return s.Name
	}
	at, _ := s.find(key)
	return at.String()
}

// Sets reports whether the file, an option or a sweep gives a key such as schemes.ncl.centrals a value.
func (s *Scenario) Sets(key string) bool {
	if s.written == nil {
		return false
	}
	_, found := s.find(key)
	return found || slices.Contains(s.Swept, key)
}

func (s *Scenario) find(key string) (at document.Position, found bool) {
	n, at := s.written, s.written.Position
	done := ""
	for parts := strings.Split(document.FoldKey(key), "."); len(parts) > 0; {
		used := 1
		if n.Kind == document.List {
			i, length, err := override{Position: at}.findItem(n.Items, done, parts)
			if err != nil {
				return at, false
			}
			n, at = n.Items[i], n.Items[i].Position
			used = length
		} else {
			i := slices.IndexFunc(n.Fields, func(f document.Field) bool { return f.Key == parts[0] })
			if i < 0 {
				return at, false
			}
			n, at = n.Fields[i].Value, n.Fields[i].Position
			if n.Source != at.Source {
				at = n.Position // an option replaced the file's value
			}
		}
		done = document.Join(done, strings.Join(parts[:used], "."))
		parts = parts[used:]
	}
	return at, true
}
