package forage

import (
	"cmp"
	"encoding/binary"
	"math"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// queryLimit is the most queries that a node remembers.
const queryLimit = 192

// level is a chance in 255ths.
type level uint8

const certain level = math.MaxUint8

func levelOf(chance float64) level { return level(min(max(chance, 0), 1) * float64(certain)) }

func (l level) chance() float64 { return float64(l) / float64(certain) }

// second is a time in whole seconds, which is all that gossip needs.
type second uint32

func secondOf(t schemes.Time) second {
	return second(min(max(t, 0)/schemes.Time(time.Second), math.MaxUint32))
}

func (s second) time() schemes.Time { return schemes.Time(s) * schemes.Time(time.Second) }

// rumour is a query as the nodes tell it to each other.
type rumour struct {
	ID             schemes.RequestID
	Item           schemes.ItemID
	Made, Deadline second
	// Need is the chance that no copy known so far will answer it. It only falls, and is 0 once the requester has the item.
	Need level
	// Near is in a message the sender's chance of reaching the requester, and in the table the node's best chance through a peer.
	Near level
	// counted is whether the node has lowered Need for a copy of its own.
	counted bool
}

func (r *rumour) open(now second) bool { return r.Need > 0 && r.Deadline > now }

func compareRumours(a, b *rumour) int {
	if a.Made != b.Made {
		return cmp.Compare(a.Made, b.Made)
	}
	return cmp.Compare(a.ID, b.ID)
}

// news is the only message that forage adds to those of fetching.
type news struct {
	// Reach is the number of nodes that the sender expects to meet within a query's patience.
	Reach float64
	// Asked is the sender's estimate of the queries that a node has made since Began.
	Asked float64
	Began schemes.Time
	// Greeting is whether this is the first of a contact, which both ends send.
	Greeting bool
	Queries  []rumour
}

// A row has 6 bytes for each id, which leaves a node 2^28 items and requests.
const rumourWidth = 22

func putRumour(r *rumour, row []byte) {
	binary.LittleEndian.PutUint64(row, uint64(r.ID))
	binary.LittleEndian.PutUint64(row[6:], uint64(r.Item))
	binary.LittleEndian.PutUint32(row[12:], uint32(r.Made))
	binary.LittleEndian.PutUint32(row[16:], uint32(r.Deadline))
	row[20], row[21] = byte(r.Need), byte(r.Near)
}

func getRumour(r *rumour, row []byte) {
	const id = 1<<48 - 1
	*r = rumour{
		ID: schemes.RequestID(binary.LittleEndian.Uint64(row) & id), Item: schemes.ItemID(binary.LittleEndian.Uint64(row[6:]) & id),
		Made: second(binary.LittleEndian.Uint32(row[12:])), Deadline: second(binary.LittleEndian.Uint32(row[16:])),
		Need: level(row[20]), Near: level(row[21]),
	}
}

func (m *news) code(c *wire.Coder) {
	c.Record(5)
	c.Float(&m.Reach)
	c.Float(&m.Asked)
	wire.Int(c, &m.Began)
	c.Bool(&m.Greeting)
	wire.Rows(c, &m.Queries, rumourWidth, putRumour, getRumour)
}

func (m *news) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }
func (m *news) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }

// pace is how often users ask, and how long they wait.
type pace struct {
	// asked counts the node's own queries, and is averaged with each peer's. That keeps
	// the sum over all nodes, so it tends to the mean without anyone knowing how many they are.
	asked float64
	began schemes.Time
	// patience is the running mean of the time that a query allows, over the last few of those heard.
	patience time.Duration
	heard    int
}

func (p *pace) hear(r *rumour) {
	if p.heard == 0 || r.Made.time() < p.began {
		p.began = r.Made.time()
	}
	p.heard = min(p.heard+1, queryLimit)
	p.patience += (max(time.Second, r.Deadline.time().Sub(r.Made.time())) - p.patience) / time.Duration(p.heard)
}

// demand is the number of queries that a node makes in a query's patience. It starts from one.
func (p *pace) demand(now schemes.Time, patience time.Duration) float64 {
	const prior = 0.25
	elapsed := 0.0
	if p.heard > 0 {
		elapsed = float64(max(0, now.Sub(p.began))) / float64(patience)
	}
	return (p.asked + prior) / (elapsed + prior)
}

// mean is that of all values so far, until there are 64, and then mostly of the last 64.
type mean struct{ value, count float64 }

func (m *mean) note(value float64) {
	m.count = min(m.count+1, 64)
	m.value += (value - m.value) / m.count
}
