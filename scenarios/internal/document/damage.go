package document

import (
	"bytes"
	"fmt"
)

// LegacyNotice owns up to the guess that is made for a file that is not Unicode.
func LegacyNotice(name string) string {
	return name + " is not Unicode, and was read as Windows-1252; save it as UTF-8 if its names look wrong"
}

// PastingDamage points out what copying from a web page or a word processor leaves behind, since an editor hardly shows it.
func PastingDamage(text []byte) []string {
	var found []string
	for _, d := range []struct{ mark, what string }{
		{"\u00a0", "a no-break space; retype it"},
		{"\u200b", "a zero-width space; retype the line"},
		{"\u201c", "curly quotes; write straight ones"},
		{"```", "a Markdown fence; remove it"},
	} {
		if before, _, ok := bytes.Cut(text, []byte(d.mark)); ok {
			found = append(found, fmt.Sprintf("line %d holds %s", 1+bytes.Count(before, []byte("\n")), d.what))
		}
	}
	return found
}
