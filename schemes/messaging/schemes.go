package messaging

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Schemes returns the schemes of the messages workload.
func Schemes() []schemes.Definition {
	relaying := append(transfer.Messages(), &summary{}, &reminder{})
	return []schemes.Definition{
		schemes.Define(schemes.Spec[struct{}]{
			Name: "direct", Summary: "the sender waits until it meets the addressee",
			Workload: schemes.Messages, Messages: transfer.Messages(), New: newDirect,
		}),
		schemes.Define(schemes.Spec[struct{}]{
			Name: "epidemic", Summary: "every node copies every message to every peer",
			Workload: schemes.Messages, Messages: relaying, New: newEpidemic,
		}),
		schemes.Define(schemes.Spec[route.ProphetParams]{
			Name: "prophet", Summary: "copies go to peers that are more likely to meet the addressee",
			Workload: schemes.Messages, Messages: append(route.Messages(), &summary{}, &reminder{}),
			Defaults: route.DefaultProphet(30 * time.Second), New: newProphet,
		}),
		schemes.Define(schemes.Spec[sprayParams]{
			Name: "spray-and-wait", Summary: "a fixed number of copies is split in halves, and each then waits for the addressee",
			Workload: schemes.Messages, Messages: relaying, Defaults: sprayParams{Copies: 8}, New: newSpray,
		}),
	}
}

func newEpidemic(node schemes.Node, _ struct{}) schemes.Scheme {
	r := newRouter(node)
	r.relay = r.advertise
	return r
}
