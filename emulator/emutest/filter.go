package emutest

import (
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// filter is the words after a transcript's "----".
type filter struct {
	words []string
	// types has the message types that the words stand for.
	types []string
	from  schemes.Time
}

func newFilter(words []string, messages []schemes.Message) (filter, error) {
	f := filter{words: words, types: actors.SelectMessages(messages, words...)}
	for _, word := range words {
		if text, ok := strings.CutPrefix(word, "@"); ok {
			from, err := units.ParseDuration(text)
			if err != nil {
				return f, err
			}
			f.from = schemes.Time(from)
		}
	}
	return f, nil
}

func (f filter) has(word string) bool { return slices.Contains(f.words, word) }

func (f filter) shows(e observe.Entry) bool {
	switch {
	case e.Kind == observe.Violated:
		return true
	case e.At < f.from:
		return false
	case e.Kind == observe.Delivered || e.Kind == observe.Lost:
		return f.has("frames") || slices.Contains(f.types, e.Name)
	case e.Kind == observe.Reported && f.has(observe.TypeName(e.Value)):
		return true
	}
	return f.has(string(e.Kind))
}

// time rounds to milliseconds, so that a byte more in a header does not rewrite every transcript.
func (f filter) time(t schemes.Time) string {
	if f.has("exact") {
		return t.String()
	}
	return schemes.Time(time.Duration(t).Round(time.Millisecond)).String()
}
