package table

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// sideTable takes the rows of a table that holds something other than edges: vertices, or rates.
// The readers of the formats do not know the difference.
type sideTable interface {
	// NamesColumns reports whether cells are beyond doubt a header of such a table.
	NamesColumns(cells []string) bool
	// isHeader judges the first row of a table in which no row is that.
	isHeader(first scan.Row, below []scan.Row) (bool, error)
	// begin comes before the rows, and again if they gain columns. It sets c.needed.
	begin(c *Columns, sample []scan.Row) error
	take(r scan.Row) error
}

// newSideFile returns the reading of a side table. Of the options, which describe the edge files,
// it has only the encoding.
func (r *Gathering) newSideFile(name string, side sideTable) *File {
	options := scan.Settings{Encoding: r.options.Encoding, Notice: r.options.Notice}
	return &File{Input: scan.Input{Settings: options, Summary: scan.Summary{Name: name}, BlockSize: r.BlockSize}, Graph: r, Side: side}
}

// newSideTable is newTable for a side table.
func (f *File) newSideTable(sample []scan.Row) (*Table, error) {
	if len(sample) == 0 {
		return f.sideTableWith(scan.Row{}, nil)
	}
	at, isHeader := f.skipTitles(sample)
	if !isHeader {
		var err error
		isHeader, err = f.Side.isHeader(sample[at], sample[at+1:])
		if err != nil {
			return nil, err
		}
	}
	if at > 0 {
		f.Notify(sample[0].Line, "left out the text above line %d", sample[at].Line)
	}
	header, firstLine := scan.Row{}, sample[at].Line
	if isHeader {
		header, firstLine = sample[at], sample[at].LastLine()+1
		at++
	}
	t, err := f.sideTableWith(header, sample[at:])
	t.FirstLine = firstLine
	return t, err
}

// skipTitles returns the position of the table's first row, and whether that is surely its header.
func (f *File) skipTitles(rows []scan.Row) (at int, isHeader bool) {
	first := rows[:min(len(rows), MostTitleRows)]
	wide := scan.UsualWidth(rows) >= 2
	isTitle := func(r scan.Row) bool { return wide && FilledCells(r) == 1 && r.Cells[0] != "" }
	widestAbove := 0
	for at, r := range first {
		// A row of data may hold a usual name too, but then it is like the rows around it.
		standsOut := FilledCells(r) > widestAbove || DiffersInKind(r, rows[at+1:])
		if f.Side.NamesColumns(r.Cells) && standsOut && !isTitle(r) {
			return at, true
		}
		widestAbove = max(widestAbove, FilledCells(r))
	}
	if f.Side.NamesColumns(rows[0].Cells) { // of one column, above rows that are too wide
		return 0, true
	}
	return max(0, slices.IndexFunc(first, func(r scan.Row) bool { return !isTitle(r) })), false
}

func (f *File) sideTableWith(header scan.Row, sample []scan.Row) (*Table, error) {
	f.Escaped = slices.Contains(header.Cells, EscapedColumn)
	f.Summary.Header = header.Cells
	c := newColumns(header.Cells, header.Line, cmp.Or(len(header.Cells), scan.UsualWidth(sample)))
	f.table = &Table{Columns: c, file: f, Width: c.width, commonWidth: scan.UsualWidth(sample)}
	return f.table, f.Side.begin(c, sample)
}

// takeSideRow hands a row to the side table, with a cell for each column.
func (t *Table) takeSideRow(r scan.Row) error {
	if t.skipRepeatedHeader(r) {
		return nil
	}
	r.Cells = append(r.Cells, make([]string, max(0, t.Width-len(r.Cells)))...)
	return t.file.Side.take(r)
}
