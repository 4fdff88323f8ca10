package community

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community/internal/check"
)

// startChecks has an audited run check the node's community.
func (c *Community) startChecks() {
	if schemes.Audited(c.node) {
		schemes.Follow(c.node, check.Rules(c.params))
		schemes.Tell(c.node, check.Founded{Settling: c.settling})
	}
}
