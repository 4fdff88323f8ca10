package model

import "time"

// Encounter is what a contact adds to a pair's encounters. It is a half after a gap of ten typical contacts, so a burst counts as about one.
func Encounter(gap, contact time.Duration) float32 {
	seconds := max(0, gap).Seconds()
	return float32(seconds / (seconds + float64(10*contact.Seconds())))
}

// Odds are those of meeting a node within some time. They add up how often the two have met in the node's uptime, and how lately.
func Odds(encounters float32, uptime, absence, within time.Duration) float64 {
	const oftenWeight, latelyWeight = 0.5, 0.2
	span := float64(max(1, within))
	often := oftenWeight * float64(encounters) * span / (float64(max(0, uptime)) + span)
	lately := latelyWeight * span / (float64(max(0, absence)) + float64(span/10))
	return often + lately
}

// Chance turns odds into a chance, of at most [InContact].
func Chance(odds float64) float64 {
	if odds > InContact/(1-InContact) {
		return InContact
	}
	return odds / (1 + odds)
}

// Served is the number of nodes, the holder included, whose next query for an item only its copy would answer.
// Its acquaintances are taken to meet other holders as often, for their reach, as it does. The chance that one meets
// none falls more slowly than an exponential, because a node's days differ: on some it meets nobody.
func Served(holders, reach, theirReach float64) float64 {
	theirs := 1 + holders*theirReach/max(reach, holders, 1e-9)
	return 1/(1+holders) + max(0, reach-holders)/(theirs*theirs)
}

// Demand is the number of queries that a node makes in a patience, if it has made so many in the elapsed time. It starts from one.
func Demand(asked float64, elapsed, patience time.Duration) float64 {
	const prior = 0.25
	return (asked + prior) / (float64(max(0, elapsed))/float64(patience) + prior)
}

// GuessPatience stands for the time that a query allows until one has been heard.
func GuessPatience(contact time.Duration) time.Duration { return 16 * min(contact, 1000*time.Hour) }

// Pause is the time for which news gathers, and for which a survey holds.
func Pause(contact, patience time.Duration) time.Duration {
	return max(time.Second, min(contact/4, patience/32))
}

// Mean is that of all values so far, until there are 64, and then mostly of the last 64.
type Mean struct{ Value, count float64 }

// With returns the mean after one more value.
func (m Mean) With(value float64) Mean {
	count := min(m.count+1, 64)
	return Mean{m.Value + (value-m.Value)/count, count}
}
