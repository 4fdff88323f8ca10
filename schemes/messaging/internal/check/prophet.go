package check

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// negligible is the predictability at which the schemes' page has a node forget it.
const negligible = 1e-150

// predictabilities is the message of package route, whose type is not exported.
type predictabilities interface {
	Table() ([]schemes.NodeID, []float64)
}

// Prophet returns the checks of prophet.
func Prophet(p route.ProphetParams) schemes.Rules {
	return rules(route.ProphetMessages(), func(a schemes.Audit) schemes.Witness {
		w := &prophet{
			relaying: newRelaying(a, model.ProphetBuffer(p)), params: p,
			decay:      portable.Log(p.Aging) / p.AgingUnit.Seconds(),
			predictors: make([]predictor, a.Setup().Nodes),
			updates:    a.Check("prophet/predictabilities"), rates: ratesDuty(a),
		}
		w.relays = func(node, other schemes.NodeID, m *message) (bool, int32) {
			return w.isBetter(node, other, schemes.Addressee(m.Data)), 0
		}
		return w
	})
}

// prophet works out each node's predictabilities again. It rounds as a node does, since ties decide what a full table keeps.
type prophet struct {
	*relaying
	params route.ProphetParams
	// decay is the ageing rate per second.
	decay      float64
	predictors []predictor

	updates schemes.Check
	rates   schemes.Duty
}

type predictor struct {
	own table
	// peers has what each peer in contact has told.
	peers witness.Peers[table]
}

// table holds predictabilities as they were at one time. A peer's has no values until it has come.
type table struct {
	values map[schemes.NodeID]float64
	at     schemes.Time
}

// left returns the share of a table's values that is left by a node's clock.
func (w *prophet) left(node schemes.NodeID, t table) float64 {
	return portable.Exp(w.decay * max(0, w.audit.Clock(node).Sub(t.at).Seconds()))
}

func (w *prophet) isBetter(node, other, addressee schemes.NodeID) bool {
	own, theirs := w.predictors[node].own, w.predictors[node].peers.Present(other).Notes
	return theirs.values[addressee]*w.left(node, theirs) > own.values[addressee]*w.left(node, own)
}

// aged applies ageing, and returns the node's predictabilities.
func (w *prophet) aged(node schemes.NodeID) map[schemes.NodeID]float64 {
	own := &w.predictors[node].own
	if own.values == nil {
		own.values = map[schemes.NodeID]float64{}
	}
	left := w.left(node, *own)
	for id := range own.values {
		own.values[id] *= left
		if own.values[id] <= negligible {
			delete(own.values, id)
		}
	}
	own.at = w.audit.Clock(node)
	return own.values
}

// trim leaves the strongest, and of equals the highest nodes.
func (w *prophet) trim(own map[schemes.NodeID]float64) {
	excess := len(own) - w.params.TableSize
	if excess <= 0 {
		return
	}
	weakestFirst := func(a, b schemes.NodeID) int { return cmp.Or(cmp.Compare(own[a], own[b]), cmp.Compare(a, b)) }
	for _, id := range slices.SortedFunc(maps.Keys(own), weakestFirst)[:excess] {
		delete(own, id)
	}
}

func (w *prophet) Connected(node, other schemes.NodeID) {
	w.predictors[node].peers.Connect(other, w.audit.Now()).Notes = table{}
	own := w.aged(node)
	own[other] += float64((1 - own[other]) * w.params.Encounter)
	w.trim(own)
	w.rates.Owe(witness.ToPeer(node, other), 0)
	w.relaying.Connected(node, other)
}

func (w *prophet) Disconnected(node, other schemes.NodeID) {
	w.predictors[node].peers.Disconnect(other, w.audit.Now())
	w.relaying.Disconnected(node, other)
}

func (w *prophet) Crashed(node schemes.NodeID) {
	w.predictors[node] = predictor{}
	w.relaying.Crashed(node)
}

func (w *prophet) Sent(from, to schemes.NodeID, m schemes.Message, data *schemes.Data) {
	told, ok := m.(predictabilities)
	if !ok {
		w.relaying.Sent(from, to, m, data)
		return
	}
	w.rates.Met(witness.ToPeer(from, to))
	own := w.predictors[from].own.values
	ids, values := told.Table()
	for i, id := range ids {
		if want := wire.Round(own[id]); !w.updates.Holds(values[i] == want) {
			w.updates.Fail(from, "tells of a predictability of %g for %s, where its contacts give %g", values[i], w.audit.Name(id), want)
		}
	}
	if !w.updates.Holds(len(ids) == len(own)) {
		w.updates.Fail(from, "tells of %d predictabilities, where its contacts give %d", len(ids), len(own))
	}
}

func (w *prophet) Delivered(from, to schemes.NodeID, m schemes.Message, data *schemes.Data) {
	told, ok := m.(predictabilities)
	if !ok {
		w.relaying.Delivered(from, to, m, data)
		return
	}
	if p := w.predictors[to].peers.Present(from); p != nil && p.Notes.values == nil {
		ids, values := told.Table()
		p.Notes = table{values: make(map[schemes.NodeID]float64, len(ids)), at: w.audit.Clock(to)}
		for i, id := range ids {
			p.Notes.values[id] = values[i]
		}
		w.learnThrough(to, from, p.Notes.values)
	}
	w.review(to, from)
}

// learnThrough applies transitivity. A newcomer to a full table must beat its weakest entry.
func (w *prophet) learnThrough(node, other schemes.NodeID, theirs map[schemes.NodeID]float64) {
	own := w.aged(node)
	through, toBeat := own[other]*w.params.Transitivity, negligible
	if len(own) == w.params.TableSize {
		toBeat = slices.Min(slices.Collect(maps.Values(own)))
	}
	for id, value := range theirs {
		gain := through * value
		if old, known := own[id]; known || (id != node && gain > toBeat) {
			own[id] = old + float64((1-old)*gain)
		}
	}
	w.trim(own)
}
