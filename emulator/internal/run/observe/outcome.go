package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Diagnoser is a [Judge] that knows best why a possible request of a running node went unanswered.
type Diagnoser interface {
	Diagnose(p *Pending) result.Outcome
}

// stage is how far a request has got.
type stage uint8

const (
	// alone lasts until its node has a link.
	alone stage = iota
	unheard
	// heard is once it has reached a holder.
	heard
	// underway is once a holder has set out to answer, or any node sends the requester the data.
	underway
	ended
)

// progress is what the observer has seen of a pending request. It keeps no list of the nodes reached.
type progress struct {
	stage   stage
	created schemes.Time
	item    *itemState
	// responder is the first holder that set out to answer, at responded.
	responder schemes.NodeID
	responded schemes.Time
	// answerers are the holders that have offered the data for a query on their own account.
	answerers []schemes.NodeID
	// down is whether its node has been down, and carrierDown whether one went down with the data on its way.
	down, carrierDown bool
}

// Underway reports whether any of the data has been sent to the request's node.
func (p *Pending) Underway() bool { return p.stage == underway }

// advance moves a request on, never back.
func (p *Pending) advance(to stage) {
	if to <= p.stage {
		return
	}
	if p.item != nil {
		p.item.stages[p.stage]--
		p.item.stages[to]++
	}
	p.stage = to
}

// beginOutcome starts to follow a new request.
func (o *Observer) beginOutcome(p *Pending) {
	if o.config.NoOutcomes {
		return
	}
	n := o.node(p.Node)
	p.progress = progress{created: o.now, item: o.itemState(p.Key.Item), responder: schemes.Nobody, down: !n.running}
	n.pending = append(n.pending, p)
	if p.ID != 0 {
		o.tracker.byID[p.ID] = p
	}
	if it := p.item; it != nil {
		if 2*it.stages[ended] > len(it.requests) {
			it.requests, it.stages[ended] = slices.DeleteFunc(it.requests, func(q *Pending) bool { return q.stage == ended }), 0
		}
		it.requests = append(it.requests, p)
		it.stages[alone]++
	}
	if slices.ContainsFunc(n.links, func(l linkState) bool { return l.end > o.now }) {
		p.advance(unheard)
	}
}

// endOutcome gives a request its outcome, at its answer or its deadline.
func (o *Observer) endOutcome(p *Pending) {
	if o.config.NoOutcomes {
		return
	}
	r, n := &o.ledger.requests[p.index], o.node(p.Node)
	if r.Answered == units.Never {
		r.Outcome = o.whyUnanswered(p, r.Possible)
		if r.Possible {
			o.doubtBound(p)
		}
	} else {
		outcome, by := o.howAnswered(p)
		r.Outcome, r.AnsweredBy = outcome, o.Name(by)
	}
	n.pending = slices.DeleteFunc(n.pending, func(q *Pending) bool { return q == p })
	delete(o.tracker.byID, p.ID)
	p.advance(ended)
}

// howAnswered judges a request that is being answered.
func (o *Observer) howAnswered(p *Pending) (result.Outcome, schemes.NodeID) {
	t := &o.tracker
	i := slices.IndexFunc(t.arrivals, func(a arrival) bool { return a.to == p.Node && a.item == p.Key.Item })
	switch {
	case i < 0 && t.asks && p.item.isAtRest(p.Node, o.config.Scheme.Workload):
		return result.Cached, p.Node
	case i < 0:
		return result.InTransit, p.Node
	case t.arrivals[i].origin == p.Key.Item.Source():
		return result.FromSource, t.arrivals[i].origin
	case t.asks:
		return result.FromCache, t.arrivals[i].origin
	}
	return result.Relayed, t.arrivals[i].origin
}

// whyUnanswered judges a request at its deadline. The first reason that applies counts.
func (o *Observer) whyUnanswered(p *Pending, possible bool) result.Outcome {
	switch judge, diagnoses := o.judge.(Diagnoser); {
	case !possible:
		return result.Impossible
	case p.down:
		return result.Crashed
	case diagnoses:
		return judge.Diagnose(p)
	case o.metOnlyTheDead(p):
		return result.Crashed
	case o.tracker.asks && p.stage == alone:
		return result.MetNobody
	case p.carrierDown, p.stage < heard && p.item.holders == 0 && p.item.lostInCrash:
		return result.Crashed
	case p.stage == underway:
		return result.Late
	case p.stage == heard:
		return result.Silent
	case !o.tracker.asks && p.item.holders == 0:
		return result.Dropped
	}
	return result.NoHolder
}

// noteMissed notes a node's contact with a peer that is down.
func (o *Observer) noteMissed(node, peer schemes.NodeID, until schemes.Time) {
	if o.node(peer).hasStarted && !o.Running(peer) {
		n := o.node(node)
		n.missedUntil = max(n.missedUntil, until)
	}
}

// metOnlyTheDead reports whether a request that never had a link would have had one, but for a peer that was down.
func (o *Observer) metOnlyTheDead(p *Pending) bool {
	return o.tracker.asks && p.stage == alone && !p.down && o.node(p.Node).missedUntil > p.created
}

// outcomeMetrics returns each outcome's share of the requests.
func (o *Observer) outcomeMetrics() []schemes.Metric {
	if o.config.NoOutcomes {
		return nil
	}
	outcomes := result.Outcomes(o.config.Scheme.Workload)
	counts := make([]int, len(outcomes))
	for i := range o.ledger.requests {
		// Every deadline has passed by now, so an outcome that is not listed is the observer's own bug, and panics.
		counts[slices.Index(outcomes, o.ledger.requests[i].Outcome)]++
	}
	metrics := make([]schemes.Metric, len(outcomes))
	for i, outcome := range outcomes {
		metrics[i] = schemes.Ratio(outcome.Metric(), counts[i], len(o.ledger.requests))
	}
	return metrics
}
