package traces

import (
	"bytes"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// hdtnPlan is the JSON that the router of NASA's HDTN reads.
type hdtnPlan struct{}

func (hdtnPlan) recognises(s *source) bool {
	return s.startsWith('{') && bytes.Contains(s.head, []byte(`"contacts"`))
}

func (hdtnPlan) read(r *reader, s *source) error {
	p := r.newPlan("JSON with source, dest, startTime, endTime, rateBitsPerSec")
	err := r.eachObject(s, "contacts", func(o object) error {
		values, err := o.need([]string{"source"}, []string{"dest"}, []string{"startTime"}, []string{"endTime"})
		if err != nil {
			return err
		}
		var c planned
		if c.Start, err = seconds(values[2]); err != nil {
			return err
		}
		if c.End, err = seconds(values[3]); err != nil {
			return err
		}
		rate, unit := o.get("rateBitsPerSec"), units.Rate(1)
		if old := o.get("rate"); rate == nil && old != nil {
			rate, unit = old, 1e6
			r.report.noticef(`the older key "rate" was read as megabits per second, as HDTN reads it`)
		}
		if c.rate, err = rateOrUnlimited(rate, unit); err != nil {
			return err
		}
		p.note(lightTime, o.get("owlt"))
		return p.add(values[0], values[1], c)
	})
	if err != nil {
		return err
	}
	return p.finish("contacts")
}
