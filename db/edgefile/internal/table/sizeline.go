package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// sizeLine is a first row that may give the numbers of vertices and edges. It is held back for as
// long as the rows after it stay within those numbers.
type sizeLine struct {
	scan.Row
	vertices, edges int // still unaccounted for
	numbers         []uint64
	names           map[string]bool
}

// newSizeLine accepts "n m" and "n n m". It returns nil for any other row.
func newSizeLine(r scan.Row) *sizeLine {
	cells := r.Cells
	if len(cells) == 3 && cells[0] == cells[1] {
		cells = cells[1:]
	}
	if len(cells) != 2 {
		return nil
	}
	vertices, errVertices := strconv.Atoi(cells[0])
	edges, errEdges := strconv.Atoi(cells[1])
	if errVertices != nil || errEdges != nil || edges < 1 {
		return nil
	}
	return &sizeLine{Row: scan.Row{Line: r.Line, Cells: slices.Clone(r.Cells)}, vertices: vertices, edges: edges, names: map[string]bool{}}
}

// observe counts a later row, and reports whether the line may still be right.
func (s *sizeLine) observe(r scan.Row) bool {
	s.edges--
	for _, name := range r.Cells[:min(2, len(r.Cells))] {
		if !s.mark(name) {
			s.vertices--
		}
	}
	return s.edges >= 0 && s.vertices >= 0
}

// mark notes a name and reports whether it had been seen. Small numbers take one bit.
func (s *sizeLine) mark(name string) (seen bool) {
	n, err := strconv.Atoi(name)
	if err == nil && n < 1<<26 && '1' <= name[0] && name[0] <= '9' { // 07 and +7 are other names than 7
		word, bit := n/64, uint64(1)<<(n%64)
		if word >= len(s.numbers) {
			s.numbers = append(s.numbers, make([]uint64, word+1-len(s.numbers))...)
		}
		seen = s.numbers[word]&bit != 0
		s.numbers[word] |= bit
		return seen
	}
	seen = s.names[name]
	if !seen {
		s.names[strings.Clone(name)] = true
	}
	return seen
}

// holds reports whether the rows so far have exactly the numbers of vertices and edges that the line gives.
func (s *sizeLine) holds() bool { return s.vertices == 0 && s.edges == 0 }

// couldBeEdge reports whether both ends of the line are vertices anyway, as in the triangle that
// starts with "3 2". It is for use after the last row.
func (s *sizeLine) couldBeEdge() bool {
	return len(s.Cells) == 2 && s.mark(s.Cells[0]) && s.mark(s.Cells[1])
}
