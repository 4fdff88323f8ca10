package messaging

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/check"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
)

// The checks read no state of a node. They work it out from the parameters, its store and its frames.

func auditDirect(node schemes.Node) { schemes.Follow(node, check.Direct()) }

func auditEpidemic(node schemes.Node, p model.BufferParams) { schemes.Follow(node, check.Epidemic(p)) }

func auditProphet(node schemes.Node, p route.ProphetParams) { schemes.Follow(node, check.Prophet(p)) }

func auditSpray(node schemes.Node, p model.SprayParams) { schemes.Follow(node, check.Spray(p)) }

func auditBubble(node schemes.Node, p model.BubbleParams) {
	schemes.Follow(node, check.Bubble(p))
	schemes.Tell(node, check.Started{})
}
