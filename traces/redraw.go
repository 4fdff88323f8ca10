package traces

import (
	"errors"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Redraw returns the trace with each contact's duration drawn from a Pareto distribution,
// whose scale is the shortest duration that it gives. Contacts start as before and stop at the
// trace's end, and one that reaches its pair's next is joined to it. Under one seed, a higher
// shape makes every contact shorter.
func (t *Trace) Redraw(shape float64, scale time.Duration, seed units.Seed) (*Trace, error) {
	if !(shape > 0) || scale <= 0 {
		return nil, errors.New("a Pareto distribution needs a shape and a scale above zero")
	}
	r, contacts := seed.Stream("durations", ""), slices.Clone(t.Contacts)
	for i := range contacts {
		c := &contacts[i]
		drawn := time.Duration(min(float64(scale)*portable.Pow(1-float64(r.Float64()), -1/shape), float64(maxLength)))
		c.End = c.Start + min(max(scale, drawn.Truncate(time.Millisecond)), t.Length-c.Start)
	}
	redrawn, err := NewWithRates(t.Names, contacts, t.rates, t.Length)
	if err != nil {
		return nil, err
	}
	redrawn.Origin = t.Origin
	return redrawn, nil
}
