package traces

import (
	"fmt"
	"slices"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

const (
	firstChunk  = 256
	chunkLength = 1 << 14
)

// records collects contacts as a source gives them: in any order, in the source's own time,
// and with nodes numbered as they appear.
type records struct {
	names    []string
	ids      map[string]NodeID
	numbered []NodeID // id+1 by the value of a plain number, which most names are
	chunked[Contact]
	rated []rated // once more, those that have a rate
}

// chunked is a list that grows without the copies that append makes.
type chunked[T any] struct {
	chunks [][]T
	count  int
}

func (l *chunked[T]) add(item T) {
	last := len(l.chunks) - 1
	if last < 0 || len(l.chunks[last]) == cap(l.chunks[last]) {
		l.chunks = append(l.chunks, make([]T, 0, min(max(l.count, firstChunk), chunkLength)))
		last++
	}
	l.chunks[last] = append(l.chunks[last], item)
	l.count++
}

// node returns the id for a name, which is new or not.
func (r *records) node(name []byte) (NodeID, error) {
	number, plain := plainNumber(name)
	if plain {
		if number < len(r.numbered) && r.numbered[number] != 0 {
			return r.numbered[number] - 1, nil
		}
	} else if id, ok := r.ids[string(name)]; ok {
		return id, nil
	}
	if visible := table.Trim(name); len(visible) < len(name) { // in every format as in a table
		return r.node(visible)
	}
	if len(r.names) == MaxNodes {
		return 0, limitf("more than %d nodes", MaxNodes)
	}
	if err := checkName(name); err != nil {
		return 0, err
	}
	id := NodeID(len(r.names))
	r.names = append(r.names, string(name))
	if plain {
		r.numbered = append(r.numbered, make([]NodeID, max(0, number+1-len(r.numbered)))...)
		r.numbered[number] = id + 1
		return id, nil
	}
	if r.ids == nil {
		r.ids = map[string]NodeID{}
	}
	r.ids[r.names[id]] = id
	return id, nil
}

// forget drops all but the first n names.
func (r *records) forget(n int) {
	for _, name := range r.names[n:] {
		if number, plain := plainNumber([]byte(name)); plain {
			r.numbered[number] = 0
		}
		delete(r.ids, name)
	}
	r.names = r.names[:n]
}

const maxNameLength = 256

func checkName(name []byte) error {
	switch {
	case len(name) == 0:
		return fmt.Errorf("a node's name is empty")
	case len(name) > maxNameLength:
		return fmt.Errorf("a node's name is longer than %d bytes, which is the limit", maxNameLength)
	case slices.ContainsFunc(name, func(c byte) bool { return c < ' ' }):
		return fmt.Errorf("the node name %q holds a control character", name)
	}
	return nil
}

// plainNumber reads up to six digits with no leading zero.
func plainNumber(name []byte) (n int, ok bool) {
	if len(name) == 0 || len(name) > 6 || (name[0] == '0' && len(name) > 1) {
		return 0, false
	}
	for _, c := range name {
		if !isDigit(c) {
			return 0, false
		}
		n = n*10 + int(c-'0')
	}
	return n, true
}

var errTooManyContacts = limitf("more than %d contacts", MaxContacts)

func (r *records) add(c Contact) error {
	if r.count == MaxContacts {
		return errTooManyContacts
	}
	r.chunked.add(c)
	return nil
}
