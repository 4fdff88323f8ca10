package nearest

import "testing"

func TestHint(t *testing.T) {
	names := []string{"at", "min_duration", "spray-and-wait", "size", "seed"}
	for word, want := range map[string]string{
		"min-duration": `did you mean "min_duration"?`,
		"SIZE":         `did you mean "size"?`,
		"seeds":        `did you mean "seed"?`,
		"spray":        `did you mean "spray-and-wait"?`,
		"xy":           "choose from at, min_duration, spray-and-wait, size, seed",
	} {
		if got := Hint(word, names); got != want {
			t.Errorf("%s: got %s, want %s", word, got, want)
		}
	}
}
