package multi

import (
	"math"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// This file works out at which times a link may follow or precede others. [linkRegion] explains the phases.

// timeRange is the times from since to until, both included.
type timeRange struct{ since, until int64 }

var (
	noTime  = timeRange{math.MaxInt64, math.MinInt64}
	anyTime = timeRange{math.MinInt64, math.MaxInt64}
)

func (t timeRange) empty() bool         { return t.since > t.until }
func (t timeRange) has(time int64) bool { return t.since <= time && time <= t.until }
func (t timeRange) and(other timeRange) timeRange {
	return timeRange{max(t.since, other.since), min(t.until, other.until)}
}

// span returns the least range that holds both. Either may be noTime.
func (t timeRange) span(other timeRange) timeRange {
	return timeRange{min(t.since, other.since), max(t.until, other.until)}
}

// unseen returns the wanted times that have not been seen, and notes them as seen. The two ranges must
// be unbounded on the same side, so that their difference is one range.
func unseen(wanted timeRange, seen *timeRange) timeRange {
	old := *seen
	*seen = old.span(wanted)
	switch {
	case old.empty() || wanted.empty():
		return wanted
	case wanted.since < old.since:
		return timeRange{wanted.since, old.since - 1}
	case wanted.until > old.until:
		return timeRange{old.until + 1, wanted.until}
	}
	return noTime
}

// timesAt returns, for each phase, the range of the times of a list's links of one depth.
func (r *linkRegion) timesAt(list, depth uint32) (times [2]timeRange) {
	times = [2]timeRange{noTime, noTime}
	for i := list; i != 0 && r.rules.Chronological && r.links[i].depth >= depth; i = r.links[i].next {
		if l := &r.links[i]; l.depth == depth {
			t := &times[flat.Bit(l.wrapped)]
			t.since, t.until = min(t.since, l.time), max(t.until, l.time)
		}
	}
	return times
}

// after takes the times of some links in each phase, and returns those at which a link may follow one of them.
func (r *linkRegion) after(links [2]timeRange) [2]timeRange {
	if !r.rules.Chronological {
		return [2]timeRange{anyTime, noTime}
	}
	times := [2]timeRange{noTime, noTime}
	if !links[1].empty() {
		times[1] = timeRange{shifted(links[1].since, r.rules.gap()), math.MaxInt64}
	}
	if !links[0].empty() {
		since, _ := r.rules.around(links[0].since)
		times[0] = timeRange{shifted(links[0].since, r.rules.gap()), math.MaxInt64}
		times[1] = timeRange{min(times[1].since, since), math.MaxInt64}
	}
	return times
}

// before takes the times of some links in each phase, and returns those at which a link may precede one of them.
func (r *linkRegion) before(links [2]timeRange) [2]timeRange {
	if !r.rules.Chronological {
		return [2]timeRange{anyTime, noTime}
	}
	times := [2]timeRange{noTime, noTime}
	if !links[0].empty() {
		times[0] = timeRange{math.MinInt64, shifted(links[0].until, -r.rules.gap())}
	}
	if !links[1].empty() {
		_, until := r.rules.around(links[1].until)
		times[0] = timeRange{math.MinInt64, max(times[0].until, until)}
		times[1] = timeRange{math.MinInt64, shifted(links[1].until, -r.rules.gap())}
	}
	return times
}

// mayFollow applies all rules between one link and the next.
func (r *linkRegion) mayFollow(link, next *regionLink) bool {
	switch {
	case r.isClosing(next.other):
		return true
	case link.wrapped != next.wrapped:
		return next.wrapped && uint64(link.time-next.time) <= r.rules.window()
	case r.rules.Chronological && !r.rules.inOrder(link.time, next.time):
		return false
	case r.worker.backward:
		link, next = next, link
	}
	return r.rules.Ratio == nil || r.rules.Ratio.Allows(link.amount, next.amount)
}
