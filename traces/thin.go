package traces

import (
	"cmp"
	"fmt"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// thin keeps each contact with a probability. Under one seed, a lower one keeps a subset.
func (t *Trace) thin(keep float64, seed units.Seed, report *Report) error {
	if keep == 0 || keep == 1 {
		return nil
	}
	draws := cmp.Or(seed, 1).Stream("thinning", "")
	kept := t.Contacts[:0]
	for _, c := range t.Contacts {
		if draws.Float64() < keep {
			kept = append(kept, c)
		}
	}
	if len(kept) == 0 {
		return fmt.Errorf("thin: a probability of %g keeps none of the %d contacts", keep, len(t.Contacts))
	}
	report.Thinned, t.Contacts = len(t.Contacts)-len(kept), kept
	t.startAtFirstContact()
	return nil
}
