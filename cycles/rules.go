package cycles

import "github.com/lcdb-go/lcdb/cycles/internal/multi"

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

// Ends is the first and the last vertex of paths. They differ, and one of them may be [Anywhere].
type Ends struct{ From, To uint32 }

// Anywhere as one of [Ends] stands for every vertex.
const Anywhere = multi.Anywhere

// Ratio is a range of quotients, both ends included.
type Ratio struct{ Low, High float64 }

// Range is the numbers from Low to High, both included.
type Range struct{ Low, High float64 }

func (r *Rules) core() multi.Rules {
	return multi.Rules{
		Chronological: r.Chronological, AllowTies: r.AllowTies, Window: r.Window, Same: r.Same, Ends: (*multi.Ends)(r.Ends),
		Ratio: (*multi.Ratio)(r.Ratio), Sum: (*multi.Range)(r.Sum), Product: (*multi.Range)(r.Product),
	}
}

// Hold reports whether a cycle obeys the rules, whichever of its links comes first.
func (r *Rules) Hold(cycle []Link) bool {
	core := r.core()
	return core.Hold(twins[multi.Link](cycle))
}

// First returns the position of the link at which a cycle that obeys the rules must start. If it may
// start at any, fixed is false.
func (r *Rules) First(cycle []Link) (position int, fixed bool) {
	core := r.core()
	return core.First(twins[multi.Link](cycle))
}

// Measure is a number that the links of a cycle have together.
type Measure int

// The measures.
const (
	Sum       Measure = iota + 1 // of the amounts
	Product                      // of the amounts
	MinAmount                    // the least amount
	Span                         // the latest time less the earliest
)

// Of returns the measure of a cycle. It does not depend on the order of the links. A sum or a product is
// rounded to 14 digits, so that 0.1 + 0.2 equals 0.3, unless it is a sum of whole numbers and exact.
func (m Measure) Of(cycle []Link) float64 { return multi.Measure(m).Of(twins[multi.Link](cycle)) }

// Goal tells a search that only the cycles with the highest or the lowest measure are wanted. Its user
// raises the bar as good ones come in, and the search then passes over what cannot reach it. It is safe
// for concurrent use.
type Goal struct {
	Measure Measure
	Lowest  bool
	bar     multi.Bar
}

func (g *Goal) core() multi.Goal {
	return multi.Goal{Measure: multi.Measure(g.Measure), Lowest: g.Lowest, Bar: &g.bar}
}

// Raise says that cycles which are worse than a measure are no longer wanted. Equal ones still are.
func (g *Goal) Raise(bar float64) {
	core := g.core()
	core.Raise(bar, false)
}

// Exceed is [Goal.Raise] where equal ones are not wanted either.
func (g *Goal) Exceed(bar float64) {
	core := g.core()
	core.Raise(bar, true)
}
