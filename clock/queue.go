package clock

import "github.com/dtnemu/dtnemu/schemes/units"

// Queue hands out values by time, and in the order of their pushing within one time.
// It is a binary heap without container/heap's allocation for each value.
type Queue[T any] struct {
	entries []queued[T]
	pushed  uint64
}

type queued[T any] struct {
	at    units.Time
	order uint64
	value T
}

func (e *queued[T]) before(o *queued[T]) bool {
	return e.at < o.at || (e.at == o.at && e.order < o.order)
}

// Next returns the earliest time, or [units.Never] if the queue is empty.
func (q *Queue[T]) Next() units.Time {
	if len(q.entries) == 0 {
		return units.Never
	}
	return q.entries[0].at
}

// Peek returns the earliest value. The queue must not be empty.
func (q *Queue[T]) Peek() T { return q.entries[0].value }

// Push adds a value.
func (q *Queue[T]) Push(at units.Time, value T) {
	q.pushed++
	e := queued[T]{at, q.pushed, value}
	q.entries = append(q.entries, e)
	i := len(q.entries) - 1
	for i > 0 && e.before(&q.entries[(i-1)/2]) {
		q.entries[i] = q.entries[(i-1)/2]
		i = (i - 1) / 2
	}
	q.entries[i] = e
}

// Pop removes the earliest value. The queue must not be empty.
func (q *Queue[T]) Pop() T {
	top, n := q.entries[0].value, len(q.entries)-1
	last := q.entries[n]
	q.entries[n] = queued[T]{}
	q.entries = q.entries[:n]
	if n == 0 {
		return top
	}
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && q.entries[child+1].before(&q.entries[child]) {
			child++
		}
		if !q.entries[child].before(&last) {
			break
		}
		q.entries[i] = q.entries[child]
		i = child
	}
	q.entries[i] = last
	return top
}

func (q *Queue[T]) moveTo(other *Queue[T]) {
	for len(q.entries) > 0 {
		at := q.Next()
		other.Push(at, q.Pop())
	}
}
