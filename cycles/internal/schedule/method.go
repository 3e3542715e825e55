package schedule

import "cmp"

// Method is a way to answer a search. Tests force each in turn; all give the same answer.
type Method int

// One that cannot serve a search leaves the choice to the costs.
const (
	ByCost Method = iota
	BySearch
	ByFormula
	BySampling      // an estimate does not try to count
	FromPivots      // links: close rings from each edge in turn
	MeetInTheMiddle // links under a ratio: join ways out with ways home
	AmongPlainRings // links: find the rings of pairs, and then their choices
)

// Tuning lets tests reach on small graphs what takes large ones. It is zero elsewhere, and never changes an answer.
type Tuning struct {
	Force            Method
	WorkPerBatch     int  // unless zero, it stands in for the constant
	DividedFrames    int  // likewise
	AlwaysComponents bool // cut down every region of a plain search
	NoVectors        bool // use only portable code
}

// BatchWork returns how much a worker does before it reports back.
func (t *Tuning) BatchWork() int { return cmp.Or(t.WorkPerBatch, workPerBatch) }

// Work says how a search may go about its work. It never changes the answer.
type Work struct {
	Threads  int
	Memory   int64
	Progress func(Progress)
	Tuning
}

// WantsFormula asks pays, unless a method is forced.
func (m Method) WantsFormula(pays func() bool) bool {
	return m == ByFormula || (m != BySearch && pays())
}
