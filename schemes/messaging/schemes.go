package messaging

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Schemes returns the schemes of the messages workload.
func Schemes() []schemes.Definition {
	relaying := append(transfer.Messages(), &summary{}, &reminder{})
	buffer := bufferParams{Drop: firstIn}
	prophetDefaults := route.DefaultProphet(30 * time.Second)
	prophetDefaults.Drop = string(buffer.Drop)
	return []schemes.Definition{
		schemes.Define(schemes.Spec[struct{}]{
			Name: "direct", Summary: "the sender waits until it meets the addressee",
			Workload: schemes.Messages, Messages: transfer.Messages(), New: newDirect,
		}),
		alsoTakesNothing(schemes.Spec[bufferParams]{
			Name: "epidemic", Summary: "every node copies every message to every peer",
			Workload: schemes.Messages, Messages: relaying, Defaults: buffer, New: newEpidemic,
		}),
		schemes.Define(schemes.Spec[route.ProphetParams]{
			Name: "prophet", Summary: "copies go to peers that are more likely to meet the addressee",
			Workload: schemes.Messages, Messages: append(route.Messages(), &summary{}, &reminder{}),
			Defaults: prophetDefaults, New: newProphet,
		}),
		schemes.Define(schemes.Spec[sprayParams]{
			Name: "spray-and-wait", Summary: "a fixed number of copies is split in halves, and each then waits for the addressee",
			Workload: schemes.Messages, Messages: relaying, Defaults: sprayParams{8, buffer}, New: newSpray,
		}),
		schemes.Define(schemes.Spec[bubbleParams]{
			Name: "bubble-rap", Summary: "copies go to better-connected peers, and then up the addressee's community",
			Workload: schemes.Messages, Messages: slices.Concat(relaying, community.Messages(), []schemes.Message{&standing{}}),
			Defaults: bubbleParams{6 * time.Hour, units.Span{Percent: 25}, community.Defaults(), buffer}, New: newBubble, Stress: varyBubble,
		}),
	}
}

// alsoTakesNothing defines a scheme that still takes struct{}, which its parameters were in the first release.
// Its Defaults cannot be that again: a scheme that a user makes from them would lose the key drop.
func alsoTakesNothing(spec schemes.Spec[bufferParams]) schemes.Definition {
	d := schemes.Define(spec)
	d.New = func(node schemes.Node, params schemes.Params) schemes.Scheme {
		if params == (struct{}{}) {
			params = spec.Defaults
		}
		return spec.New(node, params.(bufferParams))
	}
	return d
}

func newEpidemic(node schemes.Node, params bufferParams) schemes.Scheme {
	r := newRouter(node, params)
	follow(node, always, params.Drop, 0)
	r.relay = r.advertise
	return r
}
