package table

import (
	"bytes"
	"slices"
)

// guess lays a format's roles over the columns in their usual order. If the format is not given, the values decide it.
func guess(b body, format, device string) (_ string, c columns, err error) {
	used := slices.Clone(b.used)
	for next := slices.Max(used) + 1; len(used) < 6; next++ {
		used = append(used, next)
	}
	hasEvents := b.columnOf("CONN") == used[1] || b.onlyMessages(used[1])
	if format == "" {
		if hasEvents || b.stateColumn() == used[3] {
			format = One
		} else if format, err = b.guessFromValues(used); err != nil {
			return "", c, err
		}
	}
	roles := needs[format]
	ofDevice := func(r row) bool { return device == "" || string(r.cell(used[0])) == device }
	switch {
	case format == One && (hasEvents || b.stateColumn() != used[3]):
		roles = []Role{Time, Event, A, B, State, Interface}
	case format == Haggle && len(b.used) >= 4 && b.all(ofDevice):
		roles = needs[Intervals]
	}
	return format, inOrder(used, roles...), nil
}

func (r row) cell(number int) []byte {
	if number < 1 || number > len(r.cells) {
		return nil
	}
	return r.cells[number-1]
}

func (b *body) all(test func(row) bool) bool { return b.share(test) == 1 }

func (b *body) share(test func(row) bool) float64 {
	n := 0
	for _, r := range b.rows {
		if test(r) {
			n++
		}
	}
	return float64(n) / float64(len(b.rows))
}

// columnOf returns the first column in which some row has the word, or 0.
func (b *body) columnOf(word string) int {
	for _, r := range b.rows {
		if i := slices.IndexFunc(r.cells, func(cell []byte) bool { return bytes.EqualFold(cell, []byte(word)) }); i >= 0 {
			return i + 1
		}
	}
	return 0
}

// stateColumn returns the column that says up or down, or 0.
func (b *body) stateColumn() int {
	number := max(b.columnOf("up"), b.columnOf("down"))
	hasState := func(r row) bool {
		_, ok := ReadState(r.cell(number))
		return ok
	}
	if number == 0 || (b.columnOf("CONN") == 0 && b.share(hasState) < 0.5) {
		return 0
	}
	return number
}

// ReadState reads a link event's up or down.
func ReadState(cell []byte) (up, ok bool) {
	up = bytes.EqualFold(cell, []byte("up"))
	return up, up || bytes.EqualFold(cell, []byte("down"))
}

// IsMessageEvent knows The ONE's events that are not about links.
func IsMessageEvent(cell []byte) bool {
	return slices.Contains([]string{"C", "S", "DE", "A", "DR", "R"}, string(bytes.ToUpper(cell)))
}

// onlyMessages knows "time C id from to size" lines, which may come before the first link event.
func (b *body) onlyMessages(number int) bool {
	return b.all(func(r row) bool {
		betweenTimeAndID := r.value(number-1).kind != word && r.value(number+1).kind == word
		return len(r.cells) >= 6 && bytes.EqualFold(r.cell(number), []byte("C")) && betweenTimeAndID
	})
}
