// Package nearest suggests the valid name that a mistyped one was meant to be.
//
// It is the engine's, and is public only because traces, scenarios and emulator all need it.
package nearest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	maxListed = 24
	maxLength = 100
)

// Hint returns the end of an error message about an unknown word: the nearest
// of the names if one is near, or else the names themselves.
func Hint(word string, names []string) string {
	if name, ok := closest(word, names); ok {
		return fmt.Sprintf("did you mean %q?", name)
	}
	switch {
	case len(names) == 0:
		return "there are none to choose from"
	case len(names) > maxListed:
		return fmt.Sprintf("choose from %s and %d more", strings.Join(names[:maxListed], ", "), len(names)-maxListed)
	}
	return "choose from " + strings.Join(names, ", ")
}

func closest(word string, names []string) (best string, found bool) {
	if len(word) > maxLength {
		return "", false
	}
	word = strings.ToLower(word)
	// Two edits, which a swapped pair of letters costs, must always be near.
	least := max(2, len(word)/3) + 1
	for _, name := range names {
		if d := levenshtein.ComputeDistance(word, strings.ToLower(name)); d < least && d < max(len(word), len(name)) {
			best, least, found = name, d, true
		}
	}
	if found || len(word) < 3 {
		return best, found
	}
	for _, name := range names {
		if strings.Contains(strings.ToLower(name), word) {
			return name, true
		}
	}
	return "", false
}
