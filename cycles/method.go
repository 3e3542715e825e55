package cycles

// Method is a way to answer a search. Tests force each in turn; all give the same answer.
type Method int

// One that cannot serve a search leaves the choice to the costs.
const (
	byCost Method = iota
	bySearch
	byFormula
	bySampling      // an estimate does not try to count
	fromPivots      // links: close rings from each edge in turn
	meetInTheMiddle // links under a ratio: join ways out with ways home
	amongPlainRings // links: find the rings of pairs, and then their choices
)

// Work says how a search may go about its work. It never changes the answer.
type Work struct {
	Threads  int
	Memory   int64
	Progress func(Progress)
	Force    Method
}

// wantsFormula asks pays, unless a method is forced.
func (m Method) wantsFormula(pays func() bool) bool {
	return m == byFormula || (m != bySearch && pays())
}
