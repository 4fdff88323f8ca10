package lists

import "cmp"

// Seek is [Search] for values that are looked for in order. It walks on from the place of the last one.
func Seek[T cmp.Ordered](sorted []T, from int, value T) (at int, found bool) {
	for at = from; at < len(sorted); at++ {
		if sorted[at] >= value {
			return at, sorted[at] == value
		}
	}
	return at, false
}
