package cycles

import "slices"

// Rules relate the links of a cycle to each other.
type Rules struct {
	// Chronological makes times rise strictly along the cycle, from its earliest link.
	Chronological bool
	// Window, if set, is the most by which the latest time may exceed the earliest.
	Window *int64
	// Ratio, if set, bounds each link's amount divided by that of the link before it; both must be
	// positive. It also holds from the last link to the first, unless Chronological is set.
	Ratio *Ratio
}

// Ratio is a range of quotients, both ends included.
type Ratio struct{ Low, High float64 }

// allows leaves room for rounding, so that 0.3 over 0.1 is within a bound of 3.
func (r *Ratio) allows(amount, next float64) bool {
	const rounding = 0x1p-50
	quotient := next / amount
	return amount > 0 && next > 0 && quotient >= r.Low*(1-rounding) && quotient <= r.High*(1+rounding)
}

// Hold reports whether a cycle obeys the rules, whichever of its links comes first.
func (r *Rules) Hold(cycle []Link) bool {
	earliest, latest, falls := cycle[0].Time, cycle[0].Time, 0
	for i, l := range cycle {
		next := cycle[(i+1)%len(cycle)]
		earliest, latest = min(earliest, l.Time), max(latest, l.Time)
		if r.Chronological && next.Time <= l.Time {
			falls++
		} else if r.Ratio != nil && !r.Ratio.allows(l.Amount, next.Amount) {
			return false
		}
	}
	return falls <= 1 && (r.Window == nil || uint64(latest-earliest) <= uint64(*r.Window))
}

// Mirror turns a cycle round in place. It starts at the same vertex as before.
func Mirror(cycle []Link) {
	slices.Reverse(cycle)
	for i, l := range cycle {
		cycle[i] = l.Reversed()
	}
}
