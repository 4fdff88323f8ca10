package table

import "errors"

var (
	errIntervalsOrSightings = errors.New(`the rows could be "a b start end" or "t i j" with more columns; set format to intervals or sociopatterns`)
	errLooksLikePositions   = errors.New(`the rows look like positions, "time id x y"; set range to the radio range, or set format if they are contacts`)
	errTimesFirst           = errors.New(`the rows look like "start end a b"; say which column is which with columns, as in start,end,a,b, or set format`)
	errTimeLast             = errors.New(`the rows look like two nodes and one time; for sightings of 20 s set columns to a,b,time, and for "t i j" set format to sociopatterns`)
	errWeightAndTime        = errors.New(`the third column is too small to start what the fourth ends; say which column is which with columns, as in a,b,-,time, or set format to intervals`)
)

// unixTime is the least value that looks like one.
const unixTime = 1e8

// unlabelled is a table of which only the values say what it holds, seen by its first four columns in use.
type unlabelled struct {
	*body
	first, second, third, fourth profile
	// These overlaps are high where the two columns are the nodes.
	firstWithSecond, secondWithThird float64
}

// guessFromValues tells "a b start end" from "t i j" and from other tables of numbers, and refuses where it cannot.
func (b *body) guessFromValues(used []int) (string, error) {
	u := unlabelled{body: b, first: b.profile(used[0]), second: b.profile(used[1]), third: b.profile(used[2]), fourth: b.profile(used[3])}
	u.firstWithSecond = b.overlap(u.first, u.second)
	u.secondWithThird = b.overlap(u.second, u.third)
	switch {
	case u.isScanLog():
		return Sociopatterns, nil
	case u.startsWithInterval():
		return "", errTimesFirst
	case u.third.numeric && u.fourth.numeric:
		return u.guessWithTwoNumbersLast()
	case !u.timeFollowsNodes():
		return Sociopatterns, nil
	case len(b.used) >= 4: // a bad end, which its line will show
		return Intervals, nil
	}
	return "", errTimeLast
}

// guessWithTwoNumbersLast decides whether the third and fourth columns are a start and an end.
func (u unlabelled) guessWithTwoNumbersLast() (string, error) {
	inOrder := u.ascending(u.third, u.fourth)
	timesFirst, timesThird := u.firstHoldsTimes(), u.thirdHoldsTimes()
	if u.listsPositions(inOrder == 1) {
		return "", errLooksLikePositions
	}
	if timesFirst && timesThird && (inOrder != 1 || u.first.timely) {
		return "", errLooksLikePositions
	}
	if !timesFirst || timesThird {
		if u.endsInWeightAndTime() {
			return "", errWeightAndTime
		}
		return Intervals, nil
	}
	noIntervals := inOrder <= 0.5 && (len(u.rows) > 1 || u.first.least >= unixTime)
	nodesFollowTime := len(u.rows) >= 10 && u.secondWithThird >= 0.5 && u.firstWithSecond < 0.2
	if noIntervals || nodesFollowTime {
		return Sociopatterns, nil
	}
	return "", errIntervalsOrSightings
}

// isScanLog knows "t i j strength", in which a j of -1 or -2 stands for no device of the study.
func (u unlabelled) isScanLog() bool {
	hasMarks := -2 <= u.third.least && u.third.least < 0 && u.third.most >= 0
	hasStrengths := u.fourth.numeric && u.fourth.least < -2 && u.fourth.most <= 0
	return u.first.numeric && hasMarks && hasStrengths
}

// startsWithInterval knows "start end a b".
func (u unlabelled) startsWithInterval() bool {
	start, end, a, b := u.first, u.second, u.third, u.fourth
	numbersFirst := start.numeric && end.numeric
	if len(u.used) < 4 || !numbersFirst || u.ascending(start, end) != 1 {
		return false
	}
	wordsLast := !a.numeric && !b.numeric
	fewNodesLast := len(u.rows) >= 5 && u.overlap(a, b) >= 0.5 && len(start.distinct) > len(a.distinct)+len(b.distinct)
	unixTimesFirst := unixBeside(start, a) && unixBeside(start, b) && u.firstWithSecond < 0.5
	return end.timely || wordsLast || fewNodesLast || (unixTimesFirst && a.numeric == b.numeric)
}

// timeFollowsNodes tells "a b time" from "t i j".
func (u unlabelled) timeFollowsNodes() bool {
	if !u.third.numeric {
		return false
	}
	nodesFirst := len(u.rows) >= 3 && u.firstWithSecond >= 0.5 && u.firstWithSecond > u.secondWithThird
	largerThird := u.third.most > u.first.most
	return !u.first.numeric || (u.second.numeric && u.thirdHoldsTimes()) || (nodesFirst && largerThird)
}

// listsPositions knows "time id x y". If x never exceeds y, they could be a start and an end, and it takes more to tell.
func (u unlabelled) listsPositions(ordered bool) bool {
	times, ids, x := u.first, u.second, u.third
	if !times.numeric || !u.sameNodesAtEachTime(times, ids) {
		return false
	}
	couldBeIntervals := ordered && ids.numeric && len(u.rows) < 12
	xLikeNodes := !x.timely && u.secondWithThird >= 0.5 && u.ascending(ids, x) == 1
	couldBeSightings := xLikeNodes && (ordered || u.onGrid(times))
	return !couldBeIntervals && !couldBeSightings
}

// endsInWeightAndTime knows "a b weight time".
func (u unlabelled) endsInWeightAndTime() bool {
	wholeUnixTimes := !u.fourth.timely && u.fourth.least >= 5*unixTime
	return len(u.rows) > 1 && wholeUnixTimes && u.third.most < unixTime/100
}

// firstHoldsTimes reports whether the first column looks like times, and not like nodes.
func (u unlabelled) firstHoldsTimes() bool {
	first, second := u.first, u.second
	small := first.most < 20 && !first.timely
	if !first.numeric || small {
		return false
	}
	highestNode := max(second.most, u.third.most)
	otherKind := first.timely != second.timely || unixBeside(first, second)
	allAboveNodes := len(u.rows) > 1 && first.least > highestNode
	otherValues := u.firstWithSecond < 0.5 && (u.onGrid(first) || allAboveNodes)
	nodesFollow := u.secondWithThird > u.firstWithSecond && first.most > highestNode
	return otherKind || otherValues || nodesFollow
}

// thirdHoldsTimes reports whether the third column looks like times, and not like nodes.
func (u unlabelled) thirdHoldsTimes() bool {
	first, second, third := u.first, u.second, u.third
	otherKind := third.numeric && (!second.numeric || unixBeside(third, second))
	otherValues := len(u.rows) >= 10 && u.secondWithThird < 0.3
	moreAndLarger := len(third.distinct) > 2*max(len(first.distinct), len(second.distinct)) && third.most > first.most
	return third.timely || otherKind || (otherValues && moreAndLarger)
}

// unixBeside reports whether all of p could be Unix times, and none of q.
func unixBeside(p, q profile) bool { return p.least >= unixTime && q.most < unixTime }
