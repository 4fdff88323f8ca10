package traces

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// Stats describes a normalised trace. Times are in seconds.
type Stats struct {
	Nodes    int `json:"nodes"`
	Contacts int `json:"contacts"`
	// Pairs counts the pairs of nodes that ever meet.
	Pairs int `json:"pairs"`
	// StartSeconds and EndSeconds are in the file's own time.
	StartSeconds  float64 `json:"start_s"`
	EndSeconds    float64 `json:"end_s"`
	LengthSeconds float64 `json:"length_s"`
	// ContactsPerNodePerDay counts each contact for both of its nodes.
	ContactsPerNodePerDay float64      `json:"contacts_per_node_per_day"`
	ContactTime           Distribution `json:"contact_time_s"`
	// InterContactTime runs from the end of a pair's contact to the start of its next.
	InterContactTime Distribution `json:"inter_contact_time_s"`
	ContactsPerNode  Distribution `json:"contacts_per_node"`
	PeersPerNode     Distribution `json:"peers_per_node"`
	// LinksAtOnceMean is how many contacts a node has open while it has any, on average over that time.
	LinksAtOnceMean float64 `json:"links_at_once_mean"`
	LinksAtOnceMax  int     `json:"links_at_once_max"`
	// Activity counts the contacts that start in each bin of BinSeconds, from offset 0.
	Activity   []int   `json:"activity"`
	BinSeconds float64 `json:"activity_bin_s"`
}

// Distribution summarises a sample.
type Distribution struct {
	Count int     `json:"count"`
	Mean  float64 `json:"mean"`
	// Percentiles has 101 entries, from the least value to the greatest, by nearest rank. An empty sample has none.
	Percentiles []float64 `json:"percentiles"`
}

// Describe computes the trace's statistics.
func Describe(t *Trace) Stats {
	bin := activityBin(t.Length)
	s := Stats{
		Nodes: len(t.Names), Contacts: len(t.Contacts),
		StartSeconds: t.Origin.Seconds(), EndSeconds: (t.Origin + t.Length).Seconds(), LengthSeconds: t.Length.Seconds(),
		Activity: make([]int, (t.Length+bin-1)/bin), BinSeconds: bin.Seconds(),
	}
	var pairs sync.WaitGroup // every run waits for this, so both halves are done side by side
	pairs.Go(func() { s.Pairs, s.InterContactTime, s.PeersPerNode = describePairs(t) })
	contacts, lengths := make([]float64, s.Nodes), make([]float64, 0, s.Contacts)
	for _, c := range t.Contacts {
		s.Activity[c.Start/bin]++
		contacts[c.A]++
		contacts[c.B]++
		lengths = append(lengths, (c.End - c.Start).Seconds())
	}
	s.ContactTime, s.ContactsPerNode = summarise(lengths), summarise(contacts)
	s.LinksAtOnceMean, s.LinksAtOnceMax = linksAtOnce(t)
	if t.Length > 0 {
		s.ContactsPerNodePerDay = s.ContactsPerNode.Mean * units.Day.Seconds() / s.LengthSeconds
	}
	pairs.Wait()
	return s
}

func describePairs(t *Trace) (pairs int, interContactTime, peersPerNode Distribution) {
	gaps, peers := make([]float64, 0, len(t.Contacts)), make([]float64, len(t.Names))
	t.eachPair(func(meetings []Contact) {
		pairs++
		peers[meetings[0].A]++
		peers[meetings[0].B]++
		for i, c := range meetings[1:] {
			gaps = append(gaps, (c.Start - meetings[i].End).Seconds())
		}
	})
	return pairs, summarise(gaps), summarise(peers)
}

// eachPair visits the contacts of each pair that meets, in order of time. The slice is reused.
func (t *Trace) eachPair(visit func([]Contact)) {
	// Two stable passes, by B and then by A, keep each pair in order of time with no comparisons.
	byPeer, byNode := make([][]int32, len(t.Names)), make([][]int32, len(t.Names))
	for i, c := range t.Contacts {
		byPeer[c.B] = append(byPeer[c.B], int32(i))
	}
	for _, indexes := range byPeer {
		for _, i := range indexes {
			a := t.Contacts[i].A
			byNode[a] = append(byNode[a], i)
		}
	}
	var own []Contact
	for _, indexes := range byNode {
		own = own[:0]
		for _, i := range indexes {
			own = append(own, t.Contacts[i])
		}
		first := 0
		for i := range own {
			if i+1 == len(own) || own[i+1].B != own[i].B {
				visit(own[first : i+1])
				first = i + 1
			}
		}
	}
}

func activityBin(length time.Duration) time.Duration {
	const maxBins = 300
	for _, bin := range []time.Duration{time.Second, 10 * time.Second, time.Minute, 10 * time.Minute, time.Hour, 6 * time.Hour, units.Day} {
		if length <= maxBins*bin {
			return bin
		}
	}
	return (length/(maxBins*units.Week) + 1) * units.Week
}

// summarise sorts the sample.
func summarise(sample []float64) Distribution {
	d := Distribution{Count: len(sample), Percentiles: []float64{}}
	if d.Count == 0 {
		return d
	}
	slices.Sort(sample)
	for _, v := range sample {
		d.Mean += v
	}
	d.Mean /= float64(d.Count)
	for p := range 101 {
		rank := int(math.Ceil(float64(p) * float64(d.Count) / 100))
		d.Percentiles = append(d.Percentiles, sample[max(rank, 1)-1])
	}
	return d
}
