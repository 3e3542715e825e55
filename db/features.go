package db

import "time"

// Feature says how many cycles one edge closes, using only the edges before it.
type Feature struct {
	// Row is the edge's place among all, from 1 on.
	Row      int64
	From, To string
	// Key is empty and Time is zero if the edge has none.
	Key  string
	Time time.Time
	// Cycles is the sum of ByLength.
	Cycles uint64
	// ByLength has at index k the cycles of k edges. It may end before the query's MaxLength, if there are no longer ones.
	ByLength []uint64
}

// OfLength returns the number of cycles of k edges.
func (f *Feature) OfLength(k int) uint64 {
	if k < 0 || k >= len(f.ByLength) {
		return 0
	}
	return f.ByLength[k]
}
