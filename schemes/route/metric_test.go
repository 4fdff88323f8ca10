package route

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
)

// network lets metrics meet, with no engine around them.
type network struct {
	now     schemes.Time
	metrics []Metric
	// sent holds each node's last message.
	sent []schemes.Message
}

type member struct {
	schemes.Node
	net *network
	id  schemes.NodeID
}

func (m member) ID() schemes.NodeID    { return m.id }
func (m member) Now() schemes.Time     { return m.net.now }
func (m member) Setup() *schemes.Setup { return &schemes.Setup{} }

func (m member) Send(_ schemes.NodeID, message schemes.Message) {
	switch s := message.(type) {
	case *paths:
		var air bytes.Buffer
		received := new(paths)
		if err := errors.Join(s.EncodeMsgpack(msgpack.NewEncoder(&air)), received.DecodeMsgpack(msgpack.NewDecoder(&air))); err != nil {
			panic(err)
		}
		m.net.sent[m.id] = received
	case *predictabilities:
		m.net.sent[m.id] = &predictabilities{slices.Clone(s.Nodes), slices.Clone(s.Values)}
	}
}

func newNetwork(nodes int, metric func(schemes.Node) Metric) *network {
	net := &network{sent: make([]schemes.Message, nodes)}
	for id := range nodes {
		net.metrics = append(net.metrics, metric(member{net: net, id: schemes.NodeID(id)}))
	}
	return net
}

func (net *network) meet(a, b schemes.NodeID) {
	net.metrics[a].ContactStart(b)
	net.metrics[b].ContactStart(a)
	net.metrics[a].Receive(b, net.sent[b])
	net.metrics[b].Receive(a, net.sent[a])
	net.metrics[a].ContactEnd(b)
	net.metrics[b].ContactEnd(a)
}

func TestProphetByHand(t *testing.T) {
	net := newNetwork(3, func(n schemes.Node) Metric { return NewProphet(n, DefaultProphet(time.Minute)) })
	net.meet(1, 2)
	net.meet(1, 2) // 0.75 + 0.25 × 0.75
	net.now = schemes.Time(10 * time.Minute)
	net.meet(0, 1)
	aged := 0.9375 * math.Pow(0.98, 10)
	for _, c := range []struct {
		from, to schemes.NodeID
		want     float64
	}{{0, 1, 0.75}, {1, 2, aged}, {2, 1, aged}, {0, 2, 0.75 * aged * 0.25}, {2, 0, 0}, {0, 0, 0}} {
		if got := net.metrics[c.from].Weight(c.to); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("P(%d, %d) = %v, want %v", c.from, c.to, got, c.want)
		}
	}
}

func TestPathRatesAge(t *testing.T) {
	net := newNetwork(3, func(n schemes.Node) Metric { return NewPaths(n, DefaultPaths()) })
	net.now = schemes.Time(time.Minute)
	net.meet(1, 2)
	net.meet(0, 1)
	if early := net.metrics[0].Weight(2); early < 0.99 {
		t.Fatalf("after a minute the weight is %v", early)
	}
	// One contact in 100 hours on each hop, or in up to 5% more: an Erlang distribution.
	net.now = schemes.Time(100 * time.Hour)
	erlang := func(x float64) float64 { return 1 - math.Exp(-x)*(1+x) }
	if got := net.metrics[0].Weight(2); got > erlang(0.01) || got < erlang(0.01/1.05) {
		t.Errorf("after 100 hours the weight is %v, want about %v", got, erlang(0.01))
	}
}

// bestPath tries every path without a loop.
func bestPath(counts [][]int, at, target int, visited []int, expected []float64, perCount float64) float64 {
	if at == target {
		return uniformised(expected)
	}
	best := 0.0
	for next, count := range counts[at] {
		if count > 0 && !slices.Contains(visited, next) {
			best = max(best, bestPath(counts, next, target, append(visited, next), append(expected, float64(count)*perCount), perCount))
		}
	}
	return best
}

func TestPathsComeCloseToExhaustiveSearch(t *testing.T) {
	const nodes, rounds = 6, 100
	found, possible := 0.0, 0.0
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 0))
		net := newNetwork(nodes, func(n schemes.Node) Metric {
			return NewPaths(n, PathParams{Horizon: 3 * time.Hour, TableSize: nodes})
		})
		var chance [nodes][nodes]float64
		counts := make([][]int, nodes)
		for a := range nodes {
			counts[a] = make([]int, nodes)
			for b := range a {
				chance[a][b] = max(0, 1.5*r.Float64()-0.5)
			}
		}
		for range rounds {
			net.now = net.now.Add(time.Hour)
			for a := range nodes {
				for b := range a {
					if r.Float64() < chance[a][b] {
						net.meet(schemes.NodeID(a), schemes.NodeID(b))
						counts[a][b]++
						counts[b][a]++
					}
				}
			}
		}
		for a := range nodes {
			p := net.metrics[a].(*Paths)
			for b := range nodes {
				if a == b {
					continue
				}
				got := p.Weight(schemes.NodeID(b))
				best := bestPath(counts, a, b, []int{a}, nil, p.params.Horizon.Seconds()/p.epochEnd.Seconds())
				if got > best*(1+1e-9) || got < 0.6*best {
					t.Errorf("seed %d: weight from %d to %d is %v, and the best path's %v", seed, a, b, got, best)
				}
				found, possible = found+got, possible+best
			}
		}
	}
	if found < 0.97*possible {
		t.Errorf("the paths have %.3f of the best paths' weight", found/possible)
	}
}

func TestFullTablesKeepTheStrongestAndThePinned(t *testing.T) {
	net := newNetwork(5, func(n schemes.Node) Metric { return NewPaths(n, PathParams{Horizon: time.Hour, TableSize: 2}) })
	net.now = schemes.Time(100 * time.Hour)
	p := net.metrics[0].(*Paths)
	p.Pin([]schemes.NodeID{1})
	for peer, contacts := range []int{1: 1, 2: 2, 3: 4, 4: 3} {
		for range contacts {
			net.meet(0, schemes.NodeID(peer))
		}
	}
	var kept []schemes.NodeID
	for target := range p.All() {
		kept = append(kept, target)
	}
	if want := []schemes.NodeID{1, 3}; !reflect.DeepEqual(kept, want) {
		t.Errorf("the table has %v, want %v", kept, want)
	}
}

// A node of a large network gets a workbench that is new or used, by chance.
func TestPathsWithoutHopsHaveOneFrame(t *testing.T) {
	var frames [2]bytes.Buffer
	for i, hops := range [][]byte{nil, make([]byte, 0, 8)} {
		m := paths{Targets: []schemes.NodeID{1}, Weights: []float64{0.5}, Hops: hops}
		if err := m.EncodeMsgpack(msgpack.NewEncoder(&frames[i])); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(frames[0].Bytes(), frames[1].Bytes()) {
		t.Errorf("the frames are %x and %x", frames[0].Bytes(), frames[1].Bytes())
	}
}
