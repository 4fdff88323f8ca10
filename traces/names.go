package traces

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Lookup finds a node by its exact name.
func (t *Trace) Lookup(name string) (NodeID, bool) {
	i, ok := slices.BinarySearchFunc(t.Names, name, compareNames)
	if !ok {
		return 0, false
	}
	return NodeID(i), true
}

// Select returns, in ascending order, the nodes in a list of names and ranges such as "1-41,p7,q1-q9".
// A range may have gaps. An unknown name, or a range that holds no node, is an error.
func (t *Trace) Select(spec string) ([]NodeID, error) {
	var ids []NodeID
	for item := range strings.SplitSeq(spec, ",") {
		item = strings.TrimSpace(item)
		if item == "" {
			continue
		}
		if id, ok := t.Lookup(item); ok {
			ids = append(ids, id)
			continue
		}
		found := t.inRange(item)
		if len(found) == 0 {
			return nil, fmt.Errorf("the trace has no node %q; its nodes are %s", item, listNames(t.Names, 6))
		}
		ids = append(ids, found...)
	}
	if len(ids) == 0 {
		return nil, fmt.Errorf("%q names no node; write names and ranges such as 1-41,p7", spec)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

func (t *Trace) inRange(item string) []NodeID {
	item = strings.ReplaceAll(item, "–", "-")
	for i := range len(item) { // the prefix may hold hyphens too: bus-1-bus-9
		if item[i] != '-' {
			continue
		}
		prefix, low, ok := splitNumber(strings.TrimSpace(item[:i]))
		again, high, ok2 := splitNumber(strings.TrimSpace(item[i+1:]))
		if !ok || !ok2 || (again != "" && again != prefix) {
			continue
		}
		var ids []NodeID
		for id, name := range t.Names {
			if p, n, ok := splitNumber(name); ok && p == prefix && low <= n && n <= high {
				ids = append(ids, NodeID(id))
			}
		}
		return ids
	}
	return nil
}

// splitNumber splits "p7" into "p" and 7.
func splitNumber(name string) (prefix string, n uint64, ok bool) {
	prefix = strings.TrimRight(name, "0123456789")
	n, err := strconv.ParseUint(name[len(prefix):], 10, 64)
	return prefix, n, err == nil
}

// listNames writes sorted names as Select reads them, with at most limit items.
func listNames(names []string, limit int) string {
	var items []string
	for i := 0; i < len(names); i++ {
		if len(items) == limit {
			return strings.Join(items, ",") + ",..."
		}
		first := i
		for i+1 < len(names) && consecutive(names[i], names[i+1]) {
			i++
		}
		if i == first {
			items = append(items, names[i])
		} else {
			items = append(items, names[first]+"-"+names[i])
		}
	}
	return strings.Join(items, ",")
}

func consecutive(a, b string) bool {
	p, m, ok := splitNumber(a)
	q, n, ok2 := splitNumber(b)
	return ok && ok2 && p == q && n == m+1
}

// compareNames is the natural order: runs of digits compare as numbers.
func compareNames(a, b string) int {
	x, y := a, b
	for x != "" && y != "" {
		if !isDigit(x[0]) || !isDigit(y[0]) {
			if x[0] != y[0] {
				return cmp.Compare(x[0], y[0])
			}
			x, y = x[1:], y[1:]
			continue
		}
		var m, n string
		m, x = leadingNumber(x)
		n, y = leadingNumber(y)
		if c := cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n)); c != 0 {
			return c
		}
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

func leadingNumber(s string) (digits, rest string) {
	i := 0
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return strings.TrimLeft(s[:i], "0"), s[i:]
}

func isDigit(c byte) bool { return c-'0' <= 9 }
