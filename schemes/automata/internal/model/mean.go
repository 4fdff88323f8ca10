package model

// Mean is a running average.
type Mean struct {
	Sum   float64
	Count int
}

// Add counts a value.
func (m *Mean) Add(v float64) {
	m.Sum += v
	m.Count++
}

// Value is NaN for the mean of nothing.
func (m Mean) Value() float64 { return m.Sum / float64(m.Count) }
