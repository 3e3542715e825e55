package multi

import (
	"math"
	"slices"
	"strconv"
	"sync/atomic"
)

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
func (m Measure) Of(cycle []Link) float64 {
	x, scale := m.unrounded(cycle)
	if m.isExact(cycle, scale) || x == 0 || math.IsInf(scale, 0) {
		return x + 0 // which is never -0
	}
	digits := 14 - int(math.Floor(math.Log10(scale))-math.Floor(math.Log10(math.Abs(x)))) // fewer where amounts cancel
	if digits < 1 {
		return 0
	}
	var room [32]byte
	x, _ = strconv.ParseFloat(string(strconv.AppendFloat(room[:0], x, 'e', digits-1, 64)), 64) // it has just been written
	return x
}

// isExact reports whether no rounding has gone into a measure.
func (m Measure) isExact(cycle []Link, scale float64) bool {
	hasFraction := func(l Link) bool { return l.Amount != math.Trunc(l.Amount) }
	return m == MinAmount || m == Span || (m == Sum && scale < 1<<53 && !slices.ContainsFunc(cycle, hasFraction))
}

// unrounded also returns the size of the numbers that went into the measure, by which its error grows.
func (m Measure) unrounded(cycle []Link) (x, scale float64) {
	var room [16]float64
	values, earliest := room[:0], cycle[0].Time
	for i := range cycle {
		earliest = min(earliest, cycle[i].Time)
	}
	for i := range cycle {
		values = append(values, m.value(&cycle[i], earliest))
	}
	slices.Sort(values)
	if m == Product {
		x = product(values)
		return x, math.Abs(x)
	}
	x = m.identity()
	for _, value := range values {
		x = m.combine(x, value)
		scale += math.Abs(value)
	}
	if m != Sum {
		return x, math.Abs(x)
	}
	if math.IsInf(x, 0) {
		x = vastSum(values)
	}
	return x, scale
}

// product keeps the exponent apart, so that only the whole can overflow or underflow.
func product(factors []float64) float64 {
	x, exponent := 1.0, 0
	for _, factor := range factors {
		if next := x * factor; isModerate(next) {
			x = next
			continue
		}
		a, exponentA := math.Frexp(x)
		b, exponentB := math.Frexp(factor)
		x, exponent = Product.combine(a, b), exponent+exponentA+exponentB
	}
	return math.Ldexp(x, exponent)
}

// vastSum adds numbers of which some together overflow.
func vastSum(values []float64) (sum float64) {
	for _, value := range values {
		sum += value * 0x1p-64
	}
	return sum * 0x1p64
}

// leastModerate is the size below which a product may have lost digits.
const leastModerate = 0x1p-1000

func isModerate(x float64) bool {
	return math.Abs(x) >= leastModerate && math.Abs(x) <= math.MaxFloat64
}

// A measure is a fold: it starts at identity, and combines that with the value of each link.

func (m Measure) identity() float64 {
	return [...]float64{Sum: 0, Product: 1, MinAmount: math.Inf(1), Span: 0}[m]
}

func (m Measure) value(l *Link, earliest int64) float64 {
	if m == Span {
		return float64(uint64(l.Time - earliest))
	}
	return l.Amount
}

func (m Measure) combine(x, y float64) float64 {
	switch {
	case m == Sum:
		return x + y
	case m == MinAmount:
		return min(x, y)
	case m == Span:
		return max(x, y)
	case x == 0 || y == 0: // even if the other has overflowed
		return 0
	}
	return x * y
}

// Range is the numbers from Low to High, both included.
type Range struct{ Low, High float64 }

var (
	noNumber  = Range{math.Inf(1), math.Inf(-1)}
	anyNumber = Range{math.Inf(-1), math.Inf(1)}
)

func point(x float64) Range { return Range{x, x} }

func (r Range) empty() bool { return r.Low > r.High }

// hull returns the least range that holds both.
func (r Range) hull(other Range) Range { return Range{min(r.Low, other.Low), max(r.High, other.High)} }

// join returns what combining a number of one range with one of another can give. Neither may be empty. An
// infinite end means only that the range is open there, so what overflows may come back later.
func (m Measure) join(a, b Range) Range {
	if m == Product {
		return multiply(a, b)
	}
	return Range{min(m.combine(a.Low, b.Low), math.MaxFloat64), max(m.combine(a.High, b.High), -math.MaxFloat64)}
}

func multiply(a, b Range) Range {
	low, high := a.Low*b.Low, a.High*b.High
	if a.Low > 0 && b.Low > 0 && isModerate(low) {
		return Range{low, high}
	}
	// With signs, any corner may be the extreme.
	return times(a.Low, b.Low).hull(times(a.Low, b.High)).hull(times(a.High, b.Low)).hull(times(a.High, b.High))
}

// times returns a range that holds a product, even where a float64 cannot.
func times(x, y float64) Range {
	p := Product.combine(x, y)
	if isModerate(p) || x == 0 || y == 0 {
		return point(p)
	}
	size := Range{0, leastModerate}
	if math.IsInf(p, 0) {
		size = Range{math.MaxFloat64, math.Inf(1)}
	}
	if (x < 0) != (y < 0) {
		return Range{-size.High, -size.Low}
	}
	return size
}

// has reports whether the measure of a cycle lies in the range, or misses it only by rounding.
func (r *Range) has(m Measure, cycle []Link) bool {
	x, scale := m.unrounded(cycle)
	tolerance := min(float64(len(cycle)+2)*0x1p-51*scale, math.MaxFloat64)
	if r.Low <= x && x <= r.High {
		return true
	}
	return r.Low-tolerance <= x && x <= r.High+tolerance && !m.isExact(cycle, scale)
}

// surely returns the measures for which has holds, in whatever order they were computed. It leaves room for
// rounding, unless that would let in a whole number, which may be exact.
func (r Range) surely() Range {
	wider := Range{r.Low - 0x1p-50*math.Abs(r.Low), r.High + 0x1p-50*math.Abs(r.High)}
	if !(math.Ceil(wider.Low) >= r.Low) {
		wider.Low = r.Low
	}
	if !(math.Floor(wider.High) <= r.High) {
		wider.High = r.High
	}
	return wider
}

func (r Range) holds(other Range) bool { return r.Low <= other.Low && other.High <= r.High }

// rulesOut reports whether no measure in a range can pass for one that is wanted, even after rounding.
// They are of at most so many links, and for a sum, scale bounds the sizes of their amounts together.
func (r Range) rulesOut(possible Range, links int, scale float64) bool {
	slack := float64(links+2) * 0x1p-44
	return possible.High < r.Low-slack*(scale+math.Abs(r.Low)) || possible.Low > r.High+slack*(scale+math.Abs(r.High))
}

// Goal tells a search that only the cycles with the highest or the lowest measure are wanted. Its user
// raises the bar as good ones come in, and the search then passes over what cannot reach it. It is safe
// for concurrent use.
type Goal struct {
	Measure Measure
	Lowest  bool
	bar     atomic.Pointer[level] // nil while all measures are wanted
}

type level struct {
	wanted   Range
	measure  float64
	isStrict bool // that measure itself is not wanted
}

// Raise says that cycles which are worse than a measure are no longer wanted. Equal ones still are.
func (g *Goal) Raise(measure float64) { g.setBar(measure, false) }

// Exceed is [Goal.Raise] where equal ones are not wanted either.
func (g *Goal) Exceed(measure float64) { g.setBar(measure, true) }

func (g *Goal) setBar(measure float64, isStrict bool) {
	wanted := Range{measure, math.Inf(1)}
	if g.Lowest {
		wanted = Range{math.Inf(-1), measure}
	}
	g.bar.Store(&level{wanted, measure, isStrict})
}

func (g *Goal) wanted() Range {
	if bar := g.bar.Load(); bar != nil {
		return bar.wanted
	}
	return anyNumber
}

// onlyTies reports whether the bar is strict, and a range holds nothing better.
func (g *Goal) onlyTies(possible Range) bool {
	bar := g.bar.Load()
	return bar != nil && bar.isStrict && !g.mayBeat(possible, bar.measure)
}

// longestSpan bounds the span of a cycle that can reach the bar.
func (g *Goal) longestSpan() (span int64, isBounded bool) {
	longest := g.wanted().High * (1 + 0x1p-50)
	if g.Measure != Span || longest >= math.MaxInt64/2 {
		return 0, false
	}
	span = int64(longest)
	if span > 0 && span < 1<<49 && g.onlyTies(point(float64(span))) {
		span--
	}
	return span, true
}

// mayBeat reports whether a range holds a measure that is better than one by more than rounding.
func (g *Goal) mayBeat(possible Range, other float64) bool {
	noise := 0.0
	if g.Measure == Sum || g.Measure == Product {
		noise = 0x1p-50 * math.Abs(other)
	}
	if g.Measure == Sum && math.Abs(other) < 1<<53 { // whole sums are exact, and 1 is no noise
		noise = min(noise, 0.25)
	}
	if g.Lowest {
		return !(possible.Low >= other-noise)
	}
	return !(possible.High <= other+noise)
}

// bound is a measure that must lie in a range: that of a rule, or else the one that a goal wants.
type bound struct {
	measure Measure
	rule    *Range // for a goal, that on the same measure, if any
	goal    *Goal
}

// allowed cuts off the measures that the rule forbids. A cycle that passes it only by rounding ties with its end.
func (b *bound) allowed(possible Range) Range {
	if b.rule == nil {
		return possible
	}
	return Range{max(possible.Low, b.rule.Low), min(possible.High, b.rule.High)}
}

// goalBound returns the bound of a goal.
func (r *Rules) goalBound(goal *Goal) bound {
	return bound{goal.Measure, [...]*Range{Sum: r.Sum, Product: r.Product, Span: nil}[goal.Measure], goal}
}

func (b *bound) wanted() Range {
	if b.goal != nil {
		return b.goal.wanted()
	}
	return *b.rule
}

// rulesOut is [Range.rulesOut] for what is wanted.
func (b *bound) rulesOut(possible Range, links int, scale float64) bool {
	return b.wanted().rulesOut(possible, links, scale) || (b.goal != nil && b.goal.onlyTies(b.allowed(possible)))
}

// bounds returns those of the rules, and that of a goal if there is one.
func (r *Rules) bounds(goal *Goal) (bounds []bound) {
	if r.Sum != nil {
		bounds = append(bounds, bound{Sum, r.Sum, nil})
	}
	if r.Product != nil {
		bounds = append(bounds, bound{Product, r.Product, nil})
	}
	if goal != nil {
		bounds = append(bounds, r.goalBound(goal))
	}
	return bounds
}

func (r *Rules) totalsHold(cycle []Link) bool {
	return (r.Sum == nil || r.Sum.has(Sum, cycle)) && (r.Product == nil || r.Product.has(Product, cycle))
}
