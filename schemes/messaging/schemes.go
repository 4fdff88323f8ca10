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
	return []schemes.Definition{
		schemes.Define(schemes.Spec[struct{}]{
			Name: "direct", Summary: "the sender waits until it meets the addressee",
			Workload: schemes.Messages, Messages: transfer.Messages(), New: newDirect,
		}),
		alsoTakes(func(struct{}) bufferParams { return buffer }, schemes.Spec[bufferParams]{
			Name: "epidemic", Summary: "every node copies every message to every peer",
			Workload: schemes.Messages, Messages: relaying, Defaults: buffer, New: newEpidemic,
		}),
		alsoTakes(func(p route.ProphetParams) prophetParams { return prophetParams{p, buffer} }, schemes.Spec[prophetParams]{
			Name: "prophet", Summary: "copies go to peers that are more likely to meet the addressee",
			Workload: schemes.Messages, Messages: append(route.Messages(), &summary{}, &reminder{}),
			Defaults: prophetParams{route.DefaultProphet(30 * time.Second), buffer}, New: newProphet,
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

// alsoTakes defines a scheme that still takes the type which its parameters had in the first release.
func alsoTakes[Released, P any](upgrade func(Released) P, spec schemes.Spec[P]) schemes.Definition {
	d := schemes.Define(spec)
	d.New = func(node schemes.Node, params schemes.Params) schemes.Scheme {
		if released, ok := params.(Released); ok {
			return spec.New(node, upgrade(released))
		}
		return spec.New(node, params.(P))
	}
	return d
}

func newEpidemic(node schemes.Node, params bufferParams) schemes.Scheme {
	r := newRouter(node, params)
	follow(node, always, params.Drop, 0)
	r.relay = r.advertise
	return r
}
