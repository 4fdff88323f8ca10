package observe

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// duty implements [schemes.Duty].
type duty struct {
	audit *audit
	check *check
	owed  string
}

// debt is an obligation that has not been met yet.
type debt struct {
	schemes.Obligation
	duty       *duty
	since, due schemes.Time
	within     time.Duration
}

func (a *audit) Duty(name, owed string) schemes.Duty { return &duty{a, a.check(name), owed} }

func (d *duty) Owe(o schemes.Obligation, within time.Duration) {
	a := d.audit
	d.Met(o)
	if !a.Running(o.Node) || (o.Peer != schemes.Nobody && !a.InContact(o.Node, o.Peer)) {
		return
	}
	d.check.uses++
	due := units.Never
	if within > 0 {
		// A clock that has been set back to before the start stands still.
		due = max(a.now, schemes.Time(-a.node(o.Node).skew)).Add(within)
		a.nextDue = min(a.nextDue, due)
	}
	account := a.account(o.Node)
	account.debts = append(account.debts, debt{o, d, a.now, due, max(0, within)})
}

func (d *duty) Met(o schemes.Obligation) {
	account := d.audit.account(o.Node)
	for i := range account.debts {
		if b := &account.debts[i]; b.duty == d && b.Obligation == o {
			account.debts = slices.Delete(account.debts, i, i+1)
			return
		}
	}
}

// putOff allows for a jump of a node's clock, by which it may misjudge how long it has waited.
func (a *audit) putOff(account *account, jump time.Duration) {
	for i := range account.debts {
		if d := &account.debts[i]; d.within > 0 {
			d.due = d.due.Add(jump).Add(d.within)
		}
	}
}

// advanced breaks the duties whose time ran out first, if that was before this instant. It dates the
// violation back, since the next instant depends on things such as the timeline's samples.
func (a *audit) advanced() {
	if a.nextDue >= a.now {
		return
	}
	a.nextDue = units.Never
	for i := range a.accounts {
		for j := range a.accounts[i].debts {
			a.nextDue = min(a.nextDue, a.accounts[i].debts[j].due)
		}
	}
	if now := a.now; a.nextDue < now {
		a.now = a.nextDue
		for i := range a.accounts {
			a.collect(&a.accounts[i], func(d *debt) bool { return d.due == a.nextDue })
		}
		a.now = now
	}
}

func (a *audit) collect(account *account, late func(*debt) bool) {
	for i := range account.debts {
		d := &account.debts[i]
		if !late(d) {
			continue
		}
		when, with := "at once", ""
		if d.within > 0 {
			when = "within " + units.FormatDuration(d.within) + " of " + d.since.String()
		}
		if d.Peer != schemes.Nobody {
			with = ", in contact with " + a.Name(d.Peer)
		}
		d.duty.check.Fail(d.Node, "did not %s %s%s", d.duty.owed, when, with)
	}
}
