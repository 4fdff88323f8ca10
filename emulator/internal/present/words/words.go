// Package words helps to write sentences for people.
package words

import (
	"fmt"
	"strings"
	"unicode"
)

// Count returns a number with its noun, which must take a plain s in the plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Printable puts a space for each character that a terminal would act on or XML cannot hold.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
}
