package ncl

import (
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// reviewRest begins to rest once the battery is low, for good since a battery never recovers. Rest is not in the
// paper, whose handover saves no node: a former central node is still the best relay around.
func (n *node) reviewRest() {
	if n.params.Rest && !n.resting && n.batteryIsLow() {
		n.resting = true
		n.setRole(model.RoleResting, true)
	}
}

// retired reports whether the node rests and holds no seat, so that its cache serves nobody else.
func (n *node) retired() bool { return n.resting && !n.roster.IsCentral(n.id) }

// carries decides on relaying a reply. Queries cost next to nothing, so a resting node still passes those on.
func (n *node) carries(*transfer.Parcel) bool { return !n.resting }
