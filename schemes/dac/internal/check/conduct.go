package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/route"
)

// conduct is the witness's account of one instance of the scheme.
type conduct struct {
	*rulebook
	id schemes.NodeID
	// device is nil until the instance has started, at that time by its clock.
	device  *Booted
	started schemes.Time
	// changes puts in order what happens to requests, pools and records.
	changes uint64

	peers    witness.Peers[notes]
	prophet  *route.Prophet
	requests []*heardRequest
	ledgers  []*ledger
	// isSource is whether the node is an access point.
	isSource bool

	storage
	stowing
	giving
	membership
}

type peer = witness.Peer[notes]

type notes struct {
	// briefing is nil if the peer has not been told of requests, or that is forgotten.
	briefing *briefing
	meeting
}

// meeting is the latest contact with a peer.
type meeting struct {
	// These are due to the peer at this instant.
	requestsDue []model.Request
	resumesDue  []schemes.RequestID
	holdsDue    *model.Holds
	// greeted is whether the peer has been sent the predictabilities, and acquainted whether it had a table in an earlier contact.
	greeted, acquainted bool

	flows []*flow
	// gift is nil while the link is idle.
	gift *gift
	// coming is the native packet that the peer has been allowed to bring.
	coming schemes.Key

	// A reallocation is due when the peer's predictabilities come, or at a true time that is not 0.
	awaitsPeer    bool
	reallocatesAt schemes.Time
}

// ledger is what a node must know and hold of one item.
type ledger struct {
	// Description has only the Item until the node has heard of a request or a table.
	model.Description
	natives, cache, download pool
	// awaited lists the node's own open requests, and stalled is whether their download has no room.
	awaited []*heardRequest
	stalled bool
	information
	// trimmed is whether the review under way has taken packets from the cache.
	trimmed      bool
	reallocation stage
}

func newConduct(b *rulebook, id schemes.NodeID) *conduct {
	c := &conduct{rulebook: b, id: id}
	c.carried, c.pooled, c.given = map[schemes.Key]bool{}, map[schemes.Key]int{}, map[handout]int{}
	c.prophet = route.NewProphet(muteNode{conduct: c}, b.params.ProphetParams)
	return c
}

// muteNode is the node on which the witness keeps its own predictabilities.
type muteNode struct {
	schemes.Node
	conduct *conduct
}

func (n muteNode) ID() schemes.NodeID                 { return n.conduct.id }
func (n muteNode) Now() schemes.Time                  { return n.conduct.clock() }
func (n muteNode) Setup() *schemes.Setup              { return n.conduct.audit.Setup() }
func (muteNode) Send(schemes.NodeID, schemes.Message) {}

func (c *conduct) booted(f Booted) {
	c.device = &f
	c.started = c.clock()
	c.inCommunity = c.Caches
	for _, l := range c.ledgers {
		l.kept = l.cache.rank()
	}
}

func (c *conduct) clock() schemes.Time { return c.audit.Clock(c.id) }

func (c *conduct) change() uint64 {
	c.changes++
	return c.changes
}

// findLedger returns nil for an item that the node does not know.
func (c *conduct) findLedger(item schemes.ItemID) *ledger {
	for _, l := range c.ledgers {
		if l.Item == item {
			return l
		}
	}
	return nil
}

func (c *conduct) ledger(item schemes.ItemID) *ledger {
	l := c.findLedger(item)
	if l == nil {
		l = &ledger{Description: model.Description{Item: item}}
		l.toldAt = map[schemes.NodeID]uint64{}
		c.ledgers = append(c.ledgers, l)
	}
	return l
}

// describe keeps the first description that the node hears.
func (c *conduct) describe(d model.Description) *ledger {
	l := c.ledger(d.Item)
	if l.Patience == 0 {
		l.Description = d
	}
	return l
}

// require applies a check. What is wrong is told in words that follow the node's name.
func (c *conduct) require(check schemes.Check, ok bool, wrong string) {
	if !check.Holds(ok) {
		check.Fail(c.id, "%s", wrong)
	}
}

// requireAbout is require for words in which %s stands for another node.
func (c *conduct) requireAbout(check schemes.Check, ok bool, other schemes.NodeID, wrong string) {
	if !check.Holds(ok) {
		check.Fail(c.id, wrong, c.audit.Name(other))
	}
}
