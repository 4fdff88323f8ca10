package ncl

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// responds is the probabilistic response of a caching node (5.3). A central node answers at once (5.2).
func (n *node) responds(q schemes.Query) bool {
	switch {
	case n.retired():
		return false
	case n.params.Response == model.Always || !n.selected || n.roster.IsCentral(n.id):
		return true
	case n.params.Response == model.ByPath && n.peer(q.ID.Node()) != nil:
		return true
	}
	chance := n.responseChance(q)
	n.tellReach(q)
	return draw(n.host, chance)
}

// responseChance is that of reaching the requester in time. The sigmoid is for a node that knows no path to it.
func (n *node) responseChance(q schemes.Query) float64 {
	requester := q.ID.Node()
	left := q.Deadline.Sub(n.host.Now())
	if n.params.Response == model.ByPath && n.paths.Knows(requester) {
		return n.paths.WeightWithin(requester, left)
	}
	if !n.params.HasSigmoid() { // only response: sigmoid rejects such ends, and stored scenarios must still run
		return sigmoid(left, n.constraint, model.ResponseMin, model.ResponseMax)
	}
	return sigmoid(left, n.constraint, n.params.ResponseMin, n.params.ResponseMax)
}

// sigmoid is equation 10. It rises from least, with no time left, to most, with the whole constraint left.
func sigmoid(left, constraint time.Duration, least, most float64) float64 {
	steepness := portable.Log(most / (2*least - most))
	return 2 * least / (1 + portable.Exp(-steepness*min(1, left.Seconds()/constraint.Seconds())))
}
