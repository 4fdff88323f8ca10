package stress

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/traces"
)

const (
	minNodes, maxNodes = 3, 12
	// roughLength is the time under faults. The calm phase adds half as much.
	roughLength = 4 * time.Hour
	// calmRounds is how often each pair meets in the calm phase.
	calmRounds = 10
	// hostedRounds come last: one each to bring a query to its target, on to a holder, and the reply back.
	hostedRounds = 3
	// calmContact outlasts the transfer of several of the largest items.
	calmContact = 2 * time.Minute
	// maxSlice bounds the contacts that a seed takes from the user's trace.
	maxSlice = 300
)

// nodeCount favours small networks, which are quick and show most bugs.
func nodeCount(d dice) int {
	return min(d.between(minNodes, maxNodes), d.between(minNodes, maxNodes))
}

// inventNetwork makes the rough phase's contacts.
func inventNetwork(d dice, grid time.Duration) network {
	n := network{length: roughLength}
	for i := range nodeCount(d) {
		n.names = append(n.names, string(rune('a'+i)))
	}
	pairs := likelyPairs(d, d.some(n.names, len(n.names)))
	longest := pick(d, 20*time.Second, 20*time.Second, 3*time.Minute, 3*time.Minute, 30*time.Minute, 3*time.Hour)
	for range len(n.names) * d.between(4, 24) {
		start := d.instant(0, n.length, grid)
		// In a gathering several contacts start together.
		for range pick(d, 1, 1, 1, 1, 3) {
			c := pick(d, pairs...)
			c.start, c.end = start, start+d.span(time.Second, longest, grid)
			if d.chance(0.1) { // so short that it ends within a handshake
				c.end = start + d.span(time.Millisecond, time.Second, time.Millisecond)
			}
			n.add(c)
		}
	}
	return n
}

// likelyPairs lists the pairs that can meet, each as often as its weight.
func likelyPairs(d dice, names []string) []contact {
	half := len(names) / 2
	weight := pick(d,
		func(int, int) int { return 1 },
		func(int, int) int { return pick(d, 1, 1, 2, 8) },
		func(i, _ int) int { return 1 + 7*count(i == 0) },                       // a hub
		func(i, j int) int { return count(j == i+1) },                           // a line
		func(i, j int) int { return 1 + 9*count((i < half) == (j < half)) },     // two communities
		func(i, j int) int { return count((i < half) == (j < half) || i == 0) }, // two, and one bridge
	)
	var pairs []contact
	for j, b := range names {
		for i, a := range names[:j] {
			pairs = append(pairs, slices.Repeat([]contact{{a: min(a, b), b: max(a, b)}}, weight(i, j))...)
		}
	}
	return pairs
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// add adds a contact of the rough phase, unless it touches another of its pair, or the calm phase.
func (n *network) add(c contact) {
	c.end = min(c.end, n.length-time.Second)
	touches := func(k contact) bool {
		return k.start <= c.end && c.start <= k.end && ((k.a == c.a && k.b == c.b) || (k.a == c.b && k.b == c.a))
	}
	if c.start < c.end && !slices.ContainsFunc(n.contacts, touches) {
		n.contacts = append(n.contacts, c)
	}
}

// plainName matches the names that a scenario's contacts and faults can spell. Other nodes go by their place in the trace.
var plainName = regexp.MustCompile(`^[\pL\pN_.-]+$`)

// sliceNetwork takes the rough phase from a trace: a few nodes that meet, from a random contact on.
func sliceNetwork(d dice, t *traces.Trace) network {
	first := 0
	if len(t.Contacts) > maxSlice {
		first = d.IntN(len(t.Contacts) - maxSlice)
	}
	rest, limit := t.Contacts[first:], maxNodes
	if len(t.Names) > maxNodes {
		limit = nodeCount(d)
	}
	chosen := map[traces.NodeID]bool{rest[0].A: true}
	for _, c := range rest {
		if len(t.Names) <= maxNodes || (len(chosen) < limit && (chosen[c.A] || chosen[c.B])) {
			chosen[c.A], chosen[c.B] = true, true
		}
	}
	n := network{length: roughLength}
	names := map[traces.NodeID]string{}
	for _, id := range slices.Sorted(maps.Keys(chosen)) {
		names[id] = t.Names[id]
		if !plainName.MatchString(names[id]) || names[id] == "random" {
			names[id] = fmt.Sprintf("node/%d", id+1)
		}
		n.names = append(n.names, names[id])
	}
	for _, c := range rest {
		if chosen[c.A] && chosen[c.B] && len(n.contacts) < maxSlice {
			k := contact{names[c.A], names[c.B], c.Start - rest[0].Start, c.End - rest[0].Start, 0}
			n.contacts, n.length = append(n.contacts, k), max(n.length, (k.end+time.Hour).Truncate(time.Hour))
		}
	}
	return n
}

// addCalm appends the calm phase, in each round of which every pair meets once.
func (n *network) addCalm(d dice, grid time.Duration) {
	round := n.length / 2 / calmRounds
	for i := range calmRounds {
		if i < calmRounds-hostedRounds {
			n.addRandomRound(d, round, grid)
		} else {
			n.addHostedRound(d, round)
		}
		n.length += round
	}
	n.sort()
}

func (n *network) addRandomRound(d dice, round, grid time.Duration) {
	for j, b := range n.names {
		for _, a := range n.names[:j] {
			start := d.instant(n.length, n.length+round-calmContact, grid)
			n.contacts = append(n.contacts, contact{a, b, start, start + calmContact, 0})
		}
	}
}

// addHostedRound has each node in turn meet, all at once, those that have not had their turn. In a random
// round, a single copy can be handed on again and again just before its holder would have met its target.
// Here whoever has it or takes it before the target's turn is in contact with the target by then.
func (n *network) addHostedRound(d dice, round time.Duration) {
	hosts := d.some(n.names, len(n.names))
	turn := ((round - calmContact) / time.Duration(len(hosts))).Truncate(time.Second)
	for i, host := range hosts {
		start := n.length + turn*time.Duration(i+1)
		for _, guest := range hosts[i+1:] {
			n.contacts = append(n.contacts, contact{host, guest, start, start + calmContact, 0})
		}
	}
}

func (n *network) sort() {
	slices.SortStableFunc(n.contacts, func(x, y contact) int { return cmp.Compare(x.start, y.start) })
}
