// Package words helps to write sentences for people.
package words

import "fmt"

// Count returns a number with its noun, which must take a plain s in the plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
