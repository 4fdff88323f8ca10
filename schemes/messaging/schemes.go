package messaging

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Schemes returns the schemes of the messages workload.
func Schemes() []schemes.Definition {
	summaries := []schemes.Message{&model.Summary{}, &model.Reminder{}}
	relaying := slices.Concat(transfer.Messages(), summaries)
	buffer := model.BufferParams{Drop: model.FirstIn}
	prophetDefaults := route.DefaultProphet(30 * time.Second)
	prophetDefaults.Drop = string(buffer.Drop)
	return []schemes.Definition{
		schemes.Define(schemes.Spec[struct{}]{
			Name: "direct", Summary: "the sender waits until it meets the addressee",
			Workload: schemes.Messages, Messages: transfer.Messages(), New: newDirect,
		}),
		alsoTakesNothing(define(schemes.Spec[model.BufferParams]{
			Name: "epidemic", Summary: "every node copies every message to every peer",
			Workload: schemes.Messages, Messages: relaying,
			Defaults: buffer, New: newEpidemic, Stress: varyBuffer,
		})),
		define(schemes.Spec[route.ProphetParams]{
			Name: "prophet", Summary: "copies go to peers that are more likely to meet the addressee",
			Workload: schemes.Messages, Messages: slices.Concat(route.Messages(), summaries),
			Defaults: prophetDefaults, New: newProphet, Stress: varyProphet,
		}),
		define(schemes.Spec[model.SprayParams]{
			Name: "spray-and-wait", Summary: "a fixed number of copies is split in halves, and each then waits for the addressee",
			Workload: schemes.Messages, Messages: relaying,
			Defaults: model.SprayParams{Copies: 8, BufferParams: buffer}, New: newSpray, Stress: varySpray,
		}),
		define(schemes.Spec[model.BubbleParams]{
			Name: "bubble-rap", Summary: "copies go to better-connected peers, and then up the addressee's community",
			Workload: schemes.Messages, Messages: slices.Concat(relaying, community.Messages(), []schemes.Message{&model.Standing{}}),
			Defaults: model.BubbleParams{Window: 6 * time.Hour, Settling: units.Span{Percent: 25}, Params: community.Defaults(), BufferParams: buffer},
			New:      newBubble, Stress: varyBubble,
		}),
	}
}

// define is [schemes.Define], but its Stress leaves parameters of another type alone.
// These schemes were released without one, so a user's copy may have only its Defaults and New replaced.
func define[P any](spec schemes.Spec[P]) schemes.Definition {
	d := schemes.Define(spec)
	d.Stress = func(params schemes.Params, setup *schemes.Setup, r *rand.Rand) schemes.Params {
		if p, ok := params.(P); ok {
			return spec.Stress(p, setup, r)
		}
		return params
	}
	return d
}

// alsoTakesNothing lets a scheme still take struct{}, which its parameters were in the first release.
// Its Defaults cannot be that again: a scheme that a user makes from them would lose the key drop.
func alsoTakesNothing(d schemes.Definition) schemes.Definition {
	lenient := d
	lenient.New = func(node schemes.Node, params schemes.Params) schemes.Scheme {
		if params == (struct{}{}) {
			params = d.Defaults
		}
		return d.New(node, params)
	}
	return lenient
}

func drawDrop(r *rand.Rand) model.DropPolicy {
	return lists.Pick(r, model.FirstIn, model.LastIn, model.Oldest, model.Youngest, model.Largest, model.MostOffered, model.AtRandom, model.DropNone)
}

func varyBuffer(_ model.BufferParams, _ *schemes.Setup, r *rand.Rand) model.BufferParams {
	return model.BufferParams{Drop: drawDrop(r)}
}

// varyProphet draws ties, with a gamma of 1, and predictabilities that age until they are forgotten.
func varyProphet(p route.ProphetParams, _ *schemes.Setup, r *rand.Rand) route.ProphetParams {
	p.Encounter = lists.Pick(r, p.Encounter, p.Encounter, 0.1, 0.5, 1)
	p.Transitivity = lists.Pick(r, p.Transitivity, p.Transitivity, 0, 0.5, 1)
	p.Aging = lists.Pick(r, p.Aging, p.Aging, 0.5, 1)
	p.AgingUnit = lists.Pick(r, p.AgingUnit, time.Second, 5*time.Minute)
	p.TableSize = lists.Pick(r, p.TableSize, p.TableSize, 1, 2, 4)
	if p.Drop != "" { // otherwise it is no key
		p.Drop = string(drawDrop(r))
	}
	return p
}

func varySpray(p model.SprayParams, _ *schemes.Setup, r *rand.Rand) model.SprayParams {
	p.Copies = lists.Pick(r, p.Copies, p.Copies, 1, 2, 3, 5, 7, 32)
	p.Drop = drawDrop(r)
	return p
}

// varyBubble often draws a window of whole minutes, so that contacts start and end just as it turns.
func varyBubble(p model.BubbleParams, setup *schemes.Setup, r *rand.Rand) model.BubbleParams {
	window := setup.Length / time.Duration(2+r.IntN(30))
	p.Window = max(time.Second, lists.Pick(r, window, max(time.Minute, window.Truncate(time.Minute))))
	p.Settling = lists.Pick(r, p.Settling, units.Span{Percent: 5}, units.Span{Percent: 100})
	p.Params = p.Vary(setup, r)
	p.Drop = drawDrop(r)
	return p
}
