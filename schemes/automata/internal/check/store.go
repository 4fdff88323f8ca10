package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// resting is the areas from which a node answers.
const resting = schemes.Own | schemes.Cache

// store is what a node holds, and what that is worth to it.
type store struct {
	Booted
	// holdings has the oldest arrival first.
	holdings []*holding
	// had holds the items cached since the node last joined the set, and leaving those that it is handing over.
	had      history.Recent[schemes.ItemID, struct{}]
	leaving  []schemes.ItemID
	arriving *arrival

	demands cache.Demands
	// answered has each query that the node has heard, and for its own whether they have used the cache.
	answered map[schemes.RequestID]bool
	uses     int
	// worthInDoubt is whether a clock that was set back may have made the node hear a query twice.
	worthInDoubt bool
}

type holding struct {
	schemes.Data
	areas schemes.Area
	// used numbers its latest use, or is 0 for what a crash has left.
	used int
}

// holding returns nil for an item that is in no area.
func (s *store) holding(item schemes.ItemID) *holding {
	for _, h := range s.holdings {
		if h.Item == item {
			return h
		}
	}
	return nil
}

func (s *store) has(item schemes.ItemID, areas schemes.Area) bool {
	h := s.holding(item)
	return h != nil && h.areas&areas != 0
}

func (s *store) in(area schemes.Area) (held []*holding) {
	for _, h := range s.holdings {
		if h.areas&area != 0 {
			held = append(held, h)
		}
	}
	return held
}

// room is what is free of the cache. Unlike [schemes.Audit.Room], it lets partly received data give way.
func (s *store) room() schemes.Size {
	areas := schemes.Cache
	if s.OneBudget {
		areas |= schemes.Transit
	}
	room := s.Capacity
	for _, h := range s.in(areas) {
		room -= h.Size
	}
	return room
}

// pinned reports whether an item takes its room whether it is cached or not.
func (s *store) pinned(item schemes.ItemID) bool { return s.OneBudget && s.has(item, schemes.Transit) }

func (s *store) use(item schemes.ItemID) {
	if h := s.holding(item); h != nil {
		s.uses++
		h.used = s.uses
	}
}

// considered counts a query once. One of the node's own uses the cache without a reply.
func (w *judge) considered(c *conduct, q schemes.Query) {
	now := w.audit.Clock(c.id)
	if q.Deadline <= now {
		return
	}
	answered, heard := c.answered[q.ID]
	if !heard {
		c.demands.Add(q.Item, now)
	} else if !w.audit.Live(c.id, q.Deadline) {
		c.worthInDoubt = true
	}
	answersItself := !answered && q.ID.Node() == c.id && c.has(q.Item, resting)
	if answersItself {
		c.use(q.Item)
	}
	c.answered[q.ID] = answered || answersItself
}

func (w *judge) worth(c *conduct, h *holding) float64 {
	if w.votes {
		return model.Utility(c.demands.Of(h.Item), h.Data, w.audit.Clock(c.id))
	}
	return float64(h.used)
}

func (w *judge) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	c := &w.nodes[node]
	h := c.holding(d.Item)
	if h == nil {
		h = &holding{Data: d}
		c.holdings = append(c.holdings, h)
	}
	wasResting := h.areas&resting != 0 // unlike before, it is false for what a crash takes
	h.areas = after
	if after == 0 {
		c.holdings = lists.Without(c.holdings, h)
	}
	switch {
	case after&^before&schemes.Cache != 0 && c.arriving != nil:
		w.cached(c, d)
	case wasResting && after&resting == 0:
		w.dropped(c, d)
	}
}
