package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

func (f *forager) arrived(d schemes.Data, tag uint32) {
	f.probeArrival(d, tag)
	f.cuts = f.cuts.With(0)
	granted := f.grant(d.Item)
	f.place(d, model.Cutoff(tag))
	schemes.Tell(f.node, check.Decided{})
	f.vouch()
	if granted {
		f.spread()
	}
}

// place carries an item for open queries, or else leaves it to the cache.
func (f *forager) place(d schemes.Data, given model.Cutoff) {
	only := given
	if given == model.AnyQuery {
		only = model.Cutoff(f.second() + 1)
	}
	help, until := f.errand(d.Item, only)
	trade, gains := f.trader.Plan(d, 0)
	// An errand must not push out of the cache what the item's lasting worth could not.
	earnsPlace := gains && (trade.Gain > help || len(trade.Victims) == 0)
	canCarry := help > 0 && d.Size <= f.node.Store().Free(schemes.Transit)
	if earnsPlace || !canCarry {
		f.keep(d)
		return
	}
	if given != model.AnyQuery {
		schemes.Sometimes(f.node, check.Relayed)
	}
	f.carry(d, only, until)
}

// keep caches an item if that gains anything.
func (f *forager) keep(d schemes.Data) {
	trade, gains := f.trader.Plan(d, 0)
	if !gains {
		f.spurn(d.Item)
		return
	}
	for _, k := range trade.Victims {
		f.spurn(k.Item)
	}
	f.trader.Make(trade, d)
}

// spurned is an item that has left the node, and is not fetched again for a while but for its user.
type spurned struct {
	item  schemes.ItemID
	until schemes.Time
}

// spurn keeps neighbours from swapping items back and forth, each in answer to the other's last move.
func (f *forager) spurn(item schemes.ItemID) {
	now := f.node.Now()
	f.spurned = slices.DeleteFunc(f.spurned, func(s spurned) bool { return s.until <= now })
	if len(f.spurned) == model.SpurnLimit {
		f.spurned = slices.Delete(f.spurned, 0, 1)
	}
	f.spurned = append(f.spurned, spurned{item, now.Add(f.patience() / 10)})
}

func (f *forager) spurns(item schemes.ItemID) bool {
	return slices.ContainsFunc(f.spurned, func(s spurned) bool { return s.item == item && s.until > f.node.Now() })
}
