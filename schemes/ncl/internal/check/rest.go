package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// restRules are those of a node whose battery is low.
type restRules struct {
	rests  schemes.Duty
	rested schemes.Check
}

func newRestRules(a schemes.Audit) restRules {
	return restRules{rests: a.Duty("ncl/rests", "begin to rest, though its battery is low"), rested: a.Check("ncl/rests")}
}

func (c *conduct) isLow() bool   { return c.battery.isLow(c.params) }
func (c *conduct) resting() bool { return c.plays(model.RoleResting) }

// oweRest is called when a contact begins or a frame comes, which is when a node looks at its battery.
func (c *conduct) oweRest() {
	if c.params.Rest && c.isLow() && !c.resting() {
		c.rests.Owe(witness.Own(c.id), 0)
	}
}

func (c *conduct) checkAwake() {
	if !c.rested.Holds(!c.resting()) {
		c.rested.Fail(c.id, "takes part in an exchange while it rests")
	}
}

func (c *conduct) checkRelaying(f transfer.Verdict) {
	relays := f.Taken && f.Parcel.Purpose == transfer.Reply && f.Parcel.Target != c.id
	if relays && !c.rested.Holds(!c.resting()) {
		c.rested.Fail(c.id, "relays a reply while it rests")
	}
}
