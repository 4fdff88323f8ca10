package replay

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// Limits keep a page small enough to open at once, and its nodes large enough to see.
type Limits struct {
	Nodes int
	// Rows counts the contacts, transfers, holdings and hops together.
	Rows int
}

// DefaultLimits give a page of at most about 6 MB.
var DefaultLimits = Limits{Nodes: 250, Rows: 450_000}

// Window is the part of a run that a film shows. The zero value asks for all that fits.
type Window struct {
	// From is nil unless it was chosen. Until is 0 for the end.
	From  *schemes.Time
	Until schemes.Time
	Nodes []traces.NodeID
}

// chooseNodes keeps those of the scheme's first role, and then the busiest.
func (r *Recorder) chooseNodes(wanted []traces.NodeID, loads []result.Load) []traces.NodeID {
	nodes := slices.Clone(wanted)
	if nodes == nil {
		for id := range r.Trace.Names {
			nodes = append(nodes, traces.NodeID(id))
		}
	}
	if len(nodes) > r.Limits.Nodes {
		rank := func(id traces.NodeID) (leads int, load schemes.Size) {
			if int(id) >= len(loads) {
				return 0, 0
			}
			if len(r.Scheme.Roles) > 0 && slices.Contains(loads[id].Roles, r.Scheme.Roles[0]) {
				leads = 1
			}
			return leads, loads[id].Sent + loads[id].Received
		}
		slices.SortStableFunc(nodes, func(a, b traces.NodeID) int {
			leadsA, loadA := rank(a)
			leadsB, loadB := rank(b)
			return cmp.Or(cmp.Compare(leadsB, leadsA), cmp.Compare(loadB, loadA))
		})
		which := "the busiest"
		if len(r.Scheme.Roles) > 0 {
			which = fmt.Sprintf("those that were %s, and the busiest", r.Scheme.Roles[0])
		}
		r.notice("Only %d of %d nodes are shown: %s. Choose others with --nodes.", r.Limits.Nodes, len(nodes), which)
		nodes = nodes[:r.Limits.Nodes]
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// chooseStart leaves out the warm-up if the contacts alone would take more than half of the rows.
func (r *Recorder) chooseStart() schemes.Time {
	contacts := 0
	for _, c := range r.Trace.Contacts {
		if r.shown[c.A] != absent && r.shown[c.B] != absent && schemes.Time(c.Start) < r.until {
			contacts++
		}
	}
	if 2*contacts <= r.Limits.Rows || r.Warmup == 0 || r.Warmup >= r.until {
		return 0
	}
	r.notice("The run is too large to show whole, so the warm-up is left out. Choose another time with --from and --until.")
	return r.Warmup
}

// cutIfFull ends the film before an instant for which there is no more room.
func (r *Recorder) cutIfFull(now schemes.Time) {
	f := &r.film
	if toMillis(now) > f.From && len(f.Contacts)+len(f.Transfers)+len(f.Holdings)+len(r.hops) >= r.Limits.Rows {
		r.until = now
		r.notice("The run is too large to show whole, so the replay ends at %v. See the rest with --from %[1]v.", schemes.Time(time.Duration(now).Truncate(time.Second)))
	}
}

func (r *Recorder) notice(format string, args ...any) {
	r.film.Notices = append(r.film.Notices, fmt.Sprintf(format, args...))
}
