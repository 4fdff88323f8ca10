package access

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// admitsReply spares a requester that has its answer the transfer of further ones.
func (a *Agent) admitsReply(p *transfer.Parcel) bool {
	if p.Target != a.node.ID() {
		return a.hooks.Carry == nil || a.hooks.Carry(p)
	}
	_, wanted := a.wanted.Get(p.Data.Item, a.node.Now())
	return wanted
}

func (a *Agent) replyReceived(_ schemes.NodeID, p *transfer.Parcel) (onward bool) {
	item := p.Data.Item
	schemes.Tell(a.node, replyCame{item, p.Target, a.node.Now()})
	_, requested := a.wanted.Get(item, a.node.Now())
	if requested {
		a.wanted.Delete(item)
		a.queries.Remove(func(q *transfer.Parcel) bool { return q.Data.Item == item && q.Request.Node() == a.node.ID() })
	}
	a.passing(p.Data, requested)
	return true
}

func (a *Agent) passing(d schemes.Data, requested bool) {
	schemes.Tell(a.node, passed{requested})
	if a.hooks.Passing != nil {
		a.hooks.Passing(d, requested)
		a.Cached(d.Item)
	}
}
