package observe

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// audit runs the witnesses of the protocol checks, and implements [schemes.Audit].
type audit struct {
	*Observer
	schemes.Sealed
	names     []string
	witnesses []schemes.Witness
	// watchers holds the witnesses of each message type.
	watchers [][]schemes.Witness
	// accounts has an entry for each of the observer's nodes.
	accounts []account
	nextDue  schemes.Time
	rarities []result.Count
}

// account is what the audit knows of a node beyond the observer's record.
type account struct {
	debts []debt
	// latest is the most that the node's clock showed before its last jump.
	latest          schemes.Time
	selfish, skewed bool
}

func newAudit(o *Observer) *audit {
	if !o.config.Setup.Audited {
		return nil
	}
	a := &audit{Observer: o, watchers: make([][]schemes.Witness, len(o.watched)), accounts: make([]account, len(o.nodes)), nextDue: units.Never}
	for _, r := range o.config.Scheme.Rarities {
		a.Rarity(r)
	}
	return a
}

func (a *audit) account(node schemes.NodeID) *account {
	if node == schemes.Administrator {
		return &a.accounts[len(a.accounts)-1]
	}
	return &a.accounts[node]
}

func (a *audit) follow(r schemes.Rules) {
	if slices.Contains(a.names, r.Name) {
		return
	}
	w := r.New(a)
	a.names, a.witnesses = append(a.names, r.Name), append(a.witnesses, w)
	for _, m := range r.Watch {
		if t, ok := a.config.Protocol.TypeOf(m); ok {
			a.watchers[t] = append(a.watchers[t], w)
		}
	}
}

// each calls f on the witnesses. Like fact, it does nothing on a nil audit.
func (a *audit) each(f func(schemes.Witness)) {
	if a != nil {
		for _, w := range a.witnesses {
			f(w)
		}
	}
}

func (a *audit) fact(node schemes.NodeID, fact schemes.Fact) {
	if a == nil {
		return
	}
	switch f := fact.(type) {
	case schemes.Rules:
		a.follow(f)
	case schemes.Complaint:
		if c := a.check(f.Check); !c.Holds(f.Text == "") {
			c.Fail(node, "%s", f.Text)
		}
	case schemes.Rarity:
		a.Rarity(f)()
	default:
		for _, w := range a.witnesses {
			w.Fact(node, fact)
		}
	}
}

func (a *audit) action(node schemes.NodeID, action *clock.Action) {
	switch f := &action.Frame; action.Kind {
	case clock.Cancel:
		a.each(func(w schemes.Witness) { w.Cancelled(node, action.Peer, schemes.Ticket(action.Ticket)) })
	case clock.Send:
		if f.Bulk {
			load := a.load(f)
			t := schemes.Transfer{Ticket: schemes.Ticket(action.Ticket), Data: load.Data, Offset: load.Offset, Turn: action.Turn}
			a.each(func(w schemes.Witness) { w.Queued(node, action.Peer, t) })
		}
		a.show(schemes.Witness.Sent, node, action.Peer, f)
	}
}

func (a *audit) show(as func(schemes.Witness, schemes.NodeID, schemes.NodeID, schemes.Message, *schemes.Data), from, to schemes.NodeID, f *clock.Frame) {
	if watchers := a.watchers[actors.TypeOfFrame(f.Bytes)]; len(watchers) > 0 {
		m, data := a.decode(f)
		for _, w := range watchers {
			as(w, from, to, m, data)
		}
	}
}

// command is called before the observer's own record changes.
func (a *audit) command(node schemes.NodeID, command clock.Command) {
	switch account := a.account(node); c := command.(type) {
	case actors.Crash:
		account.debts = nil
		a.each(func(w schemes.Witness) { w.Crashed(node) })
	case actors.Skew:
		account.latest, account.skewed = max(account.latest, a.Clock(node)), true
		a.putOff(account, (c.Offset - a.node(node).skew).Abs())
	case actors.Selfish:
		account.selfish = c.On
	case actors.Issue:
		if c.Event != nil && a.Running(node) {
			a.each(func(w schemes.Witness) { w.Issued(node, c.Event) })
		}
	}
}

func (a *audit) disconnected(node, peer schemes.NodeID) {
	account := a.account(node)
	account.debts = slices.DeleteFunc(account.debts, func(d debt) bool { return d.Peer == peer })
	a.each(func(w schemes.Witness) { w.Disconnected(node, peer) })
}

func (a *audit) rested(node schemes.NodeID) {
	if a.Running(node) {
		a.each(func(w schemes.Witness) { w.Rested(node) })
		a.collect(a.account(node), func(d *debt) bool { return d.within == 0 })
	}
}

func (a *audit) Rarity(r schemes.Rarity) func() {
	i := slices.IndexFunc(a.rarities, func(c result.Count) bool { return c.Name == string(r) })
	if i < 0 {
		i, a.rarities = len(a.rarities), append(a.rarities, result.Count{Name: string(r)})
	}
	return func() { a.rarities[i].Count++ }
}

func (a *audit) InContact(node, peer schemes.NodeID) bool { return a.node(node).link(peer) >= 0 }
func (a *audit) Steady(node schemes.NodeID) bool          { return !a.account(node).skewed }
func (a *audit) Selfish(node schemes.NodeID) bool         { return a.account(node).selfish }

func (a *audit) Live(node schemes.NodeID, until schemes.Time) bool {
	return until > max(a.Clock(node), a.account(node).latest)
}

func (a *audit) Received(node schemes.NodeID, k schemes.Key) schemes.Size {
	return a.node(node).fragments[k].data.Size
}

func (a *audit) Room(node schemes.NodeID) schemes.Size {
	n := a.node(node)
	return a.config.Network.Nodes[node].Cache - a.used(n, n.cache)
}

func (a *audit) Airtime(node schemes.NodeID, bytes schemes.Size) time.Duration {
	return a.config.Network.Nodes[node].Rate.Airtime(bytes)
}
