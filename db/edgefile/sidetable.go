package edgefile

import (
	"cmp"
	"slices"
)

// sideTable takes the rows of a table that holds something other than edges: vertices, or rates.
// The readers of the formats do not know the difference.
type sideTable interface {
	// namesColumns reports whether cells are beyond doubt a header of such a table.
	namesColumns(cells []string) bool
	// isHeader judges the first row of a table in which no row is that.
	isHeader(first row, below []row) (bool, error)
	// begin comes before the rows, and again if they gain columns. It sets c.needed.
	begin(c *columns, sample []row) error
	take(r row) error
}

// newSideFile returns the reading of a side table. Of the options, which describe the edge files,
// it has only the encoding.
func (r *gathering) newSideFile(name string, side sideTable) *file {
	options := settings{Encoding: r.options.Encoding, Notice: r.options.Notice}
	return &file{source: source{settings: options, summary: findings{Name: name}, blockSize: r.blockSize}, reader: r, side: side}
}

// newSideTable is newTable for a side table.
func (f *file) newSideTable(sample []row) (*table, error) {
	if len(sample) == 0 {
		return f.sideTableWith(row{}, nil)
	}
	at, isHeader := f.skipTitles(sample)
	if !isHeader {
		var err error
		isHeader, err = f.side.isHeader(sample[at], sample[at+1:])
		if err != nil {
			return nil, err
		}
	}
	if at > 0 {
		f.notice(sample[0].line, "left out the text above line %d", sample[at].line)
	}
	header, firstLine := row{}, sample[at].line
	if isHeader {
		header, firstLine = sample[at], sample[at].lastLine()+1
		at++
	}
	t, err := f.sideTableWith(header, sample[at:])
	t.firstLine = firstLine
	return t, err
}

// skipTitles returns the position of the table's first row, and whether that is surely its header.
func (f *file) skipTitles(rows []row) (at int, isHeader bool) {
	first := rows[:min(len(rows), mostTitleRows)]
	wide := usualWidth(rows) >= 2
	isTitle := func(r row) bool { return wide && filledCells(r) == 1 && r.cells[0] != "" }
	widestAbove := 0
	for at, r := range first {
		// A row of data may hold a usual name too, but then it is like the rows around it.
		standsOut := filledCells(r) > widestAbove || differsInKind(r, rows[at+1:])
		if f.side.namesColumns(r.cells) && standsOut && !isTitle(r) {
			return at, true
		}
		widestAbove = max(widestAbove, filledCells(r))
	}
	if f.side.namesColumns(rows[0].cells) { // of one column, above rows that are too wide
		return 0, true
	}
	return max(0, slices.IndexFunc(first, func(r row) bool { return !isTitle(r) })), false
}

func (f *file) sideTableWith(header row, sample []row) (*table, error) {
	f.escaped = slices.Contains(header.cells, escapedColumn)
	f.summary.Header = header.cells
	c := newColumns(header.cells, header.line, cmp.Or(len(header.cells), usualWidth(sample)))
	t := &table{columns: c, file: f, width: c.width, commonWidth: usualWidth(sample), escaped: f.escaped}
	return t, f.side.begin(c, sample)
}

// takeSideRow hands a row to the side table, with a cell for each column.
func (t *table) takeSideRow(r row) error {
	if t.skipRepeatedHeader(r) {
		return nil
	}
	r.cells = append(r.cells, make([]string, max(0, t.width-len(r.cells)))...)
	return t.file.side.take(r)
}
