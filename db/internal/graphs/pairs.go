package graphs

import (
	"cmp"

	"github.com/lcdb-go/lcdb/cycles"
)

// CompareEnds orders pairs by their tails, and then by their heads.
func CompareEnds(a, b cycles.Edge) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}
