package multi

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Rules relate the links of a cycle to each other.
type Rules struct {
	// Chronological makes times rise strictly along the cycle, from its earliest link.
	Chronological bool
	// AllowTies lets the times of a chronological cycle stay level. If they are all equal, the cycle
	// may start at any link.
	AllowTies bool
	// Window, if set, is the most by which the latest time may exceed the earliest.
	Window *int64
	// Ratio, if set, bounds each link's amount divided by that of the link before it; both must be
	// positive. It also holds from the last link to the first, unless Chronological is set.
	Ratio *Ratio
	// Same makes all links of a cycle have one Label.
	Same bool
	// Sum and Product, if set, bound those of the amounts. One that misses only by rounding is within.
	Sum, Product *Range
	// Ends, if set, asks for paths: rings without their closing step. Their length is still their number of
	// vertices. Their vertices and links come from first to last, and no rule leads from the last link to the first.
	Ends *Ends
}

// Ratio is a range of quotients, both ends included.
type Ratio struct{ Low, High float64 }

// Allows reports whether one amount may follow another.
func (r *Ratio) Allows(amount, next float64) bool {
	quotient := next / amount
	return amount > 0 && next > 0 && quotient >= r.Low*(1-ratioRounding) && quotient <= r.High*(1+ratioRounding)
}

// ratioRounding leaves room, so that 0.3 over 0.1 is within a bound of 3.
const ratioRounding = 0x1p-50

// tooLow and tooHigh are the two halves of allows, for positive amounts.
func (r *Ratio) tooLow(amount, next float64) bool  { return next/amount < r.Low*(1-ratioRounding) }
func (r *Ratio) tooHigh(amount, next float64) bool { return !(next/amount <= r.High*(1+ratioRounding)) }

// Hold reports whether a cycle obeys the rules, whichever of its links comes first.
func (r *Rules) Hold(cycle []Link) bool {
	earliest, latest, breaks := cycle[0].Time, cycle[0].Time, 0
	for i := range cycle {
		earliest, latest = min(earliest, cycle[i].Time), max(latest, cycle[i].Time)
		if r.Same && cycle[i].Label != cycle[0].Label {
			return false
		}
		breaks += flat.Bit(!r.follows(&cycle[i], &cycle[(i+1)%len(cycle)]))
	}
	return breaks <= flat.Bit(r.Chronological) && uint64(latest-earliest) <= r.window() && r.totalsHold(cycle)
}

// First returns the position of the link at which a cycle that obeys the rules must start. If it may
// start at any, fixed is false.
func (r *Rules) First(cycle []Link) (position int, fixed bool) {
	for i := 0; i < len(cycle) && r.Chronological; i++ {
		next := (i + 1) % len(cycle)
		if !r.follows(&cycle[i], &cycle[next]) {
			return next, true
		}
	}
	return 0, false
}

// follows applies the rules between one link and the next. A chronological cycle may break them
// once, from its last link to its first.
func (r *Rules) follows(link, next *Link) bool {
	if r.isGap(link, next) {
		return !r.Chronological
	}
	return (!r.Chronological || r.inOrder(link.Time, next.Time)) && (r.Ratio == nil || r.Ratio.Allows(link.Amount, next.Amount))
}

func (r *Rules) inOrder(time, next int64) bool { return time < next || (r.AllowTies && time == next) }

// gap is the least rise in time from one link of a chronological cycle to the next.
func (r *Rules) gap() int64 { return int64(flat.Bit(!r.AllowTies)) }

// window returns the greatest span of a cycle.
func (r *Rules) window() uint64 {
	if r.Window == nil {
		return math.MaxUint64
	}
	return uint64(*r.Window)
}

// around returns the earliest and the latest time that can share a cycle with a time.
func (r *Rules) around(time int64) (since, until int64) {
	if r.Window == nil {
		return math.MinInt64, math.MaxInt64
	}
	return shifted(time, -*r.Window), shifted(time, *r.Window)
}

// oneWay reports whether a cycle of 3 or more links and its mirror image never both obey the rules.
func (r *Rules) oneWay() bool { return r.Chronological && !r.AllowTies }

// Mirror turns a cycle round in place. It starts at the same vertex as before.
func Mirror(cycle []Link) {
	slices.Reverse(cycle)
	for i, l := range cycle {
		cycle[i] = l.Reversed()
	}
}
