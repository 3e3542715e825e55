package format

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// ReadsAsEdges reports whether a square of numbers makes better sense as edges than as a matrix: its first two columns
// are whole numbers that lead on from one row to another, with no self-loop, and its diagonal is not all zeros.
func ReadsAsEdges(square []scan.Row) bool {
	sources := map[string]bool{}
	hasDiagonal := false
	for i, r := range square {
		if len(r.Cells) < 2 || r.Cells[0] == r.Cells[1] || strings.Trim(r.Cells[0]+r.Cells[1], "0123456789") != "" {
			return false
		}
		sources[r.Cells[0]] = true
		hasDiagonal = hasDiagonal || (i < len(r.Cells) && !amounttext.IsZero(r.Cells[i]))
	}
	return hasDiagonal && slices.ContainsFunc(square, func(r scan.Row) bool { return sources[r.Cells[1]] })
}
