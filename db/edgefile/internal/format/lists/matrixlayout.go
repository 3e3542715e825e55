package lists

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// matrixLayout says where an adjacency matrix has its names.
type matrixLayout struct {
	delimiter byte
	columns   []string // the names in the first row, without the corner; nil if there are none
	rowNames  bool     // each row starts with its name
}

// matrixSample is the first rows of a text that may be an adjacency matrix.
type matrixSample struct {
	delimiter byte
	rows      []scan.Row
	goesOn    bool // there may be more rows
}

// sampleMatrix splits a text at the delimiter that gives its second row the most cells.
func sampleMatrix(f *table.File, text string, n int, goesOn bool) matrixSample {
	s := matrixSample{delimiter: f.Delimiter, goesOn: goesOn}
	if declared, ok := scan.DeclaredDelimiter(text); ok && s.delimiter == 0 {
		s.delimiter = declared
	}
	if s.delimiter == 0 {
		s.delimiter = matrixDelimiter(f, text)
	}
	s.rows = f.SampleRows(text, s.delimiter, n)
	s.goesOn = goesOn || len(s.rows) == min(n, scan.MostSampled)
	return s
}

// matrixDelimiter returns the first delimiter that splits both opening rows.
func matrixDelimiter(f *table.File, text string) byte {
	for _, delimiter := range []byte{'\t', ';', ',', '|'} {
		rows := f.SampleRows(text, delimiter, 2)
		if len(rows) > 0 && len(rows[0].Cells) > 1 && len(rows[len(rows)-1].Cells) > 1 {
			return delimiter
		}
	}
	return scan.Blanks
}

// isNoEdge reports whether a cell is empty or zero, in any usual spelling.
func isNoEdge(cell string) bool {
	if cell == "0" || cell == "-" || cell == "." || table.IsMissing(cell) || strings.EqualFold(cell, "false") {
		return true
	}
	digits, _ := amounttext.StripCurrencyAndSign(cell)
	mantissa, _, _ := strings.Cut(strings.ToLower(digits), "e")
	return strings.Contains(mantissa, "0") && strings.Trim(mantissa, "0.,") == "" && amounttext.IsNumber(strings.ReplaceAll(digits, ",", "."))
}

func isMatrixValue(cell string) bool {
	digits, _ := amounttext.StripCurrencyAndSign(cell)
	return isNoEdge(cell) || amounttext.IsNumber(strings.ReplaceAll(digits, ",", "")) || strings.EqualFold(cell, "true")
}

func allCells(cells []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !holds(cell) })
}

func withoutEmptyEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// matchingNames returns the names in the first row if the other rows start with just those, in any order.
func (s matrixSample) matchingNames() (names []string, hasCorner bool) {
	if len(s.rows) < 2 {
		return nil, false
	}
	names, body := withoutEmptyEnd(s.rows[0].Cells), s.rows[1:]
	hasCorner = names[0] == "" || len(body[0].Cells) <= len(s.rows[0].Cells)
	if hasCorner {
		names = names[1:]
	}
	unused := map[string]bool{}
	for _, name := range names {
		unused[name] = true
	}
	if len(unused) < len(names) || (!s.goesOn && len(body) != len(names)) {
		return nil, false
	}
	for _, r := range body {
		if !unused[r.Cells[0]] {
			return nil, false
		}
		delete(unused, r.Cells[0])
	}
	return names, hasCorner
}

// isNamedMatrix reports whether the rows are a matrix with names, and no list of edges that happens to look so.
func (s matrixSample) isNamedMatrix() bool {
	names, hasCorner := s.matchingNames()
	if len(names) < 2 {
		return false
	}
	corner, body := s.rows[0].Cells[0], s.rows[1:]
	values := make([]scan.Row, len(body))
	for i, r := range body {
		values[i].Cells = r.Cells[1:]
	}
	if !slices.ContainsFunc(values, func(r scan.Row) bool { return allCells(r.Cells, isMatrixValue) }) {
		return false
	}
	switch {
	case !allCells(names, amounttext.IsNumber):
		return true
	case !hasCorner:
		return len(names) > 2
	case amounttext.IsNumber(corner):
		return false
	}
	// pandas writes a table of edges whose columns have no names in the same way.
	return len(names) > 4 || isZeroOne(values) || (len(names) > 2 && isSparse(values))
}

func isZeroOne(rows []scan.Row) bool {
	isBit := func(cell string) bool {
		x, _ := strconv.ParseFloat(cell, 64)
		return x == 1 || isNoEdge(cell)
	}
	return !slices.ContainsFunc(rows, func(r scan.Row) bool { return !allCells(r.Cells, isBit) })
}

// isSparse reports whether the rows have zeros where a list of edges has none: all along the diagonal, or in half of all cells.
func isSparse(rows []scan.Row) bool {
	cells, zeros, onDiagonal := 0, 0, 0
	for i, r := range rows {
		cells += len(r.Cells)
		for j, cell := range r.Cells {
			if !isNoEdge(cell) {
				continue
			}
			zeros++
			if i == j {
				onDiagonal++
			}
		}
	}
	return onDiagonal == len(rows) || 2*zeros >= cells
}

// square returns the rows, except for a first one of words, if they are as many as their cells and all numbers.
func (s matrixSample) square() []scan.Row {
	rows := s.rows
	if len(rows) > 0 && !allCells(rows[0].Cells, isMatrixValue) {
		rows = rows[1:]
	}
	if len(rows) == 0 {
		return nil
	}
	n := len(rows[0].Cells)
	if len(rows) < n && rows[0].Cells[n-1] == "" {
		n--
	}
	const tooWideForEdges = 64
	if n < 3 || (len(rows) != n && (!s.goesOn || len(rows) > n || n < tooWideForEdges)) {
		return nil
	}
	for _, r := range rows {
		if len(r.Cells) < n || len(withoutEmptyEnd(r.Cells)) > n || !allCells(r.Cells, isMatrixValue) {
			return nil
		}
	}
	return rows
}

// mayBeBareMatrix reports whether the rows are a square that is unlike a few edges with their weights and times.
func (s matrixSample) mayBeBareMatrix(f *table.File) bool {
	rows := s.square()
	switch {
	case rows == nil || f.NamesEnds(s.rows[0]):
		return false
	case len(rows) < len(s.rows):
		return isZeroOne(rows) || isSparse(rows)
	}
	return len(rows[0].Cells) > 4 || isZeroOne(rows) || isSparse(rows)
}

// mayBeNamedMatrix reports whether the rows are a square of numbers under an empty corner, whose names
// are the same on both sides or are words. Numbered rows under other names are a table with its index.
func (s matrixSample) mayBeNamedMatrix(f *table.File) bool {
	header, body := s.rows[0], s.rows[1:]
	if header.Cells[0] != "" || len(body) != len(header.Cells)-1 || f.NamesEnds(header) {
		return false
	}
	names, _ := s.matchingNames()
	return !slices.ContainsFunc(body, func(r scan.Row) bool {
		return !allCells(r.Cells[1:], isMatrixValue) || (names == nil && isMatrixValue(r.Cells[0]))
	})
}

// layout finds the names of a text that is known to be a matrix.
func (s matrixSample) layout(header *bool) matrixLayout {
	l := matrixLayout{delimiter: s.delimiter}
	first := s.rows[0].Cells
	names, hasCorner := s.matchingNames()
	switch {
	case header != nil && !*header:
		return l
	case names != nil && (!hasCorner || !amounttext.IsNumber(first[0]) || header != nil):
		l.columns, l.rowNames = names, true
		return l
	case header == nil && allCells(first, isMatrixValue):
		return l
	}
	l.columns = withoutEmptyEnd(first)
	second := s.rows[min(1, len(s.rows)-1)].Cells
	lacksCorner := len(second) > len(first)
	l.rowNames = lacksCorner || first[0] == "" || !isMatrixValue(second[0])
	if l.rowNames && !lacksCorner {
		l.columns = l.columns[1:]
	}
	return l
}
