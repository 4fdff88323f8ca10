package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// An exchange is endless when this many frames have each been sent on the
// arrival of the one before: with no payload among them, or in all.
const (
	maxIdleChain = 1_000
	maxChain     = 200_000
)

// linkState is a node's end of a link.
type linkState struct {
	peer schemes.NodeID
	// end is the trace's, which a fault can only bring forward.
	start, end schemes.Time
	rate       units.Rate
	budget     schemes.Size
	received   schemes.Size
	queue      []queuedTransfer
}

type traffic struct {
	control, data, administrator schemes.Size
	// frames counts the delivered frames by message type.
	frames []int64
}

func (n *nodeState) link(peer schemes.NodeID) int {
	for i := range n.links {
		if n.links[i].peer == peer {
			return i
		}
	}
	return -1
}

func (o *Observer) linkUp(node schemes.NodeID, e *clock.Event) {
	n := o.node(node)
	l := o.linkTerms(node, e.Peer)
	l.budget = e.Budget
	n.links = append(n.links, l)
	o.audit.each(func(w schemes.Witness) { w.Connected(node, e.Peer) })
	o.trackLink(node, e.Peer)
	if node < e.Peer {
		o.record(Entry{Kind: Connected, Node: node, Peer: e.Peer})
	}
}

func (o *Observer) linkDown(node schemes.NodeID, e *clock.Event) {
	n := o.node(node)
	i := n.link(e.Peer)
	if c := o.checks.budget; !c.Holds(e.Budget <= n.links[i].budget) {
		c.Fail(node, "sent %d bytes to %s on a budget of %d", e.Budget, o.Name(e.Peer), n.links[i].budget)
	}
	o.dequeue(n, &n.links[i], 0, len(n.links[i].queue), o.now)
	n.links = slices.Delete(n.links, i, i+1)
	if o.audit != nil {
		o.audit.disconnected(node, e.Peer)
	}
	if node < e.Peer {
		o.record(Entry{Kind: Disconnected, Node: node, Peer: e.Peer})
	}
}

func isCellular(a, b schemes.NodeID) bool {
	return a == schemes.Administrator || b == schemes.Administrator
}

// Aired implements [clock.Observer].
func (o *Observer) Aired(from, to schemes.NodeID, f *clock.Frame, lost bool) {
	if isCellular(from, to) {
		o.traffic.administrator += f.Size()
	} else {
		o.traffic.control += schemes.Size(len(f.Bytes))
		o.traffic.data += f.Payload
		if o.checks.radio != nil {
			o.checkRadios(from, to, f)
		}
	}
	if f.Bulk && len(o.node(from).backlogs) > 0 {
		o.transferred(o.node(from), to, f)
	}
	if o.config.Batteries {
		o.drawBattery(from, f)
		if !lost {
			o.drawBattery(to, f)
		}
	}
	if lost && o.config.Record != nil {
		o.recordFrame(Lost, from, to, f)
	}
}

func (o *Observer) departure(from schemes.NodeID, a *clock.Action) {
	n, f := o.node(from), &a.Frame
	if isCellular(from, a.Peer) {
		if c := o.checks.contact; !c.Holds(o.config.Scheme.Administrator != nil && !f.Bulk) {
			c.Fail(from, "used the administrator's channel, which is for the control messages of a scheme that has one")
		}
	} else if c := o.checks.contact; !c.Holds(n.link(a.Peer) >= 0) {
		c.Fail(from, "sent %s to %s outside a contact", o.messageName(f), o.Name(a.Peer))
	}
	if f.Bulk {
		d := o.load(f).Data
		o.checkCustody(from, n.holdings[d.Key], d, "sent")
		o.trackSending(a.Peer, d.Key)
		o.enqueue(n, a, d)
		if c := o.checks.expiry; !c.Holds(d.Expires > o.Clock(from)) {
			c.Fail(from, "sent %s, which expired at %v", o.KeyName(d.Key), d.Expires)
		}
	}
	if o.config.Record != nil {
		o.recordFrame(Sent, from, a.Peer, f)
	}
	if o.watched[actors.TypeOfFrame(f.Bytes)] {
		m, data := o.decode(f)
		o.monitor.Sent(from, a.Peer, m, data)
	}
}

func (o *Observer) arrival(to schemes.NodeID, e *clock.Event) {
	from, f := e.Peer, &e.Frame
	o.digest.add(o.now, from, to, f)
	if !isCellular(from, to) {
		o.checkLink(to, e)
	}
	if e.Damaged {
		o.record(Entry{Kind: Damaged, Node: from, Peer: to, Bytes: f.Size()})
		return
	}
	if c := o.checks.endless; !c.Holds(f.Chain.Idle <= maxIdleChain && f.Chain.Frames <= maxChain) {
		c.Fail(from, "is in an endless exchange with %s: %s is frame %d of a chain", o.Name(to), o.messageName(f), f.Chain.Frames)
	}
	t := actors.TypeOfFrame(f.Bytes)
	o.traffic.frames[t]++
	if o.config.Record != nil {
		o.recordFrame(Delivered, from, to, f)
	}
	o.trackFrame(from, to, f)
	if f.Bulk {
		load := o.load(f)
		if !o.assemble(to, load, f.Payload) {
			return
		}
		o.trackArrival(to, from, load.Data.Item)
		o.judge.Arrived(to, from, load.Data)
	}
	if o.watched[t] {
		m, data := o.decode(f)
		o.monitor.Delivered(from, to, m, data)
	}
	if o.audit != nil {
		o.audit.show(schemes.Witness.Delivered, from, to, f)
	}
}

// checkLink holds a frame against the trace and the link's rate, whatever the clock has worked out.
func (o *Observer) checkLink(to schemes.NodeID, e *clock.Event) {
	n := o.node(to)
	i := n.link(e.Peer)
	if c := o.checks.contact; !c.Holds(i >= 0 && o.now <= n.links[i].end) {
		c.Fail(to, "received a frame from %s outside a contact", o.Name(e.Peer))
		return
	}
	l, setup := &n.links[i], &o.config.Setup
	if !e.Injected {
		l.received += e.Frame.Size()
	}
	if c, limit := o.checks.budget, l.rate.Carries(o.now.Sub(l.start)-setup.Latency); !c.Holds(l.received <= limit) {
		c.Fail(to, "received %d bytes from %s in the time for %d", l.received, o.Name(e.Peer), limit)
	}
}

func (o *Observer) messageName(f *clock.Frame) string {
	return o.config.Protocol.Names()[actors.TypeOfFrame(f.Bytes)]
}

func (o *Observer) load(f *clock.Frame) actors.Load {
	load, err := o.codec.DecodeLoad(f.Bytes)
	if err != nil {
		panic(err) // the frame is as a node's codec made it
	}
	return load
}

func (o *Observer) decode(f *clock.Frame) (schemes.Message, *schemes.Data) {
	m, load, err := o.codec.Decode(f.Bytes)
	if err != nil {
		panic(err)
	}
	if !f.Bulk {
		return m, nil
	}
	return m, &load.Data
}
