package scan

import (
	"slices"
	"strings"
)

// MostSampled is how many rows are used to judge a file.
const MostSampled = 4000

// MostHeldCells ends a sample of rows early. A few bytes of xlsx or Parquet can stand for a row of
// thousands of empty cells.
const MostHeldCells = 1 << 20

// SampleRows splits up to n rows, leaving out comments and what cannot be split.
func (f *Input) SampleRows(text string, delimiter byte, n int) []Row {
	s := &Splitter{Input: f, Lines: LinesOf(text), Delimiter: delimiter}
	var rows []Row
	for len(rows) < min(n, MostSampled) {
		line, err := s.NextLine()
		if err != nil {
			break
		}
		if _, declares := DeclaredDelimiter(line); (IsComment(line) && !f.NoComments) || (declares && s.Lines.Number == 1) {
			continue
		}
		if r, err := s.Split(line); err == nil && len(r.Cells) > 0 {
			rows = append(rows, Row{Line: r.Line, Cells: slices.Clone(r.Cells)})
		}
	}
	return rows
}

// DeclaredDelimiter reads the line that tells Excel the delimiter.
func DeclaredDelimiter(text string) (byte, bool) {
	line, _ := LinesOf(text).Next()
	line = strings.Trim(line, `"`)
	if len(line) >= 5 && strings.EqualFold(line[:4], "sep=") && strings.Trim(line[5:], line[4:5]) == "" {
		return line[4], true
	}
	return 0, false
}

// UsualWidth returns the most common number of cells; of equally common ones, the first seen
// that could be an edge.
func UsualWidth(rows []Row) (width int) {
	seen := map[int]int{}
	for _, r := range rows {
		seen[len(r.Cells)]++
	}
	for _, r := range rows {
		if n := len(r.Cells); n >= 2 && seen[n] > seen[width] {
			width = n
		}
	}
	return width
}
