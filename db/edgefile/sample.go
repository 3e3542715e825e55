package edgefile

import (
	"slices"
	"strings"
)

// mostSampled is how many rows are used to judge a file.
const mostSampled = 4000

// sampleRows splits up to n rows, leaving out comments and what cannot be split.
func (f *source) sampleRows(text string, delimiter byte, n int) []row {
	s := &splitter{file: f, lines: linesOf(text), delimiter: delimiter}
	var rows []row
	for len(rows) < min(n, mostSampled) {
		line, err := s.nextLine()
		if err != nil {
			break
		}
		if _, declares := declaredDelimiter(line); (isComment(line) && !f.NoComments) || (declares && s.lines.number == 1) {
			continue
		}
		if r, err := s.split(line); err == nil && len(r.cells) > 0 {
			rows = append(rows, row{line: r.line, cells: slices.Clone(r.cells)})
		}
	}
	return rows
}

// declaredDelimiter reads the line that tells Excel the delimiter.
func declaredDelimiter(text string) (byte, bool) {
	line, _ := linesOf(text).next()
	line = strings.Trim(line, `"`)
	if len(line) >= 5 && strings.EqualFold(line[:4], "sep=") && strings.Trim(line[5:], line[4:5]) == "" {
		return line[4], true
	}
	return 0, false
}

// usualWidth returns the most common number of cells; of equally common ones, the first seen
// that could be an edge.
func usualWidth(rows []row) (width int) {
	seen := map[int]int{}
	for _, r := range rows {
		seen[len(r.cells)]++
	}
	for _, r := range rows {
		if n := len(r.cells); n >= 2 && seen[n] > seen[width] {
			width = n
		}
	}
	return width
}
