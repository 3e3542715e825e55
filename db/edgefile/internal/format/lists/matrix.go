package lists

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/delimited"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// adjacencyMatrix is the reading of a matrix whose cell in row i and column j is the amount of an edge from
// i to j. An empty cell or a zero is no edge. Without names, the vertices are numbered from 1.
type adjacencyMatrix struct {
	*table.File
	matrixLayout
	edges    *format.EdgeStream
	columnOf map[string]int
	seen     map[string]bool // names of rows
	rows     int
	foreign  bool // a row's name is no column's

	// unmirrored has the cells whose mirror image in a later row has not been met. It is nil once
	// that no longer matters.
	unmirrored map[[2]int]string
	mirrored   int
}

// IsMatrix also claims a square of numbers without names, so that readMatrix can speak of the doubt.
func IsMatrix(c format.Clues) bool {
	f := c.File
	if c.OptionsSayTable() || f.Live {
		return false
	}
	text, goesOn := c.WholeLines()
	opening := sampleMatrix(f, text, 2, goesOn)
	if len(opening.rows) == 0 {
		return false
	}
	width := len(opening.rows[len(opening.rows)-1].Cells)
	if width < 3 {
		return false
	}
	s := sampleMatrix(f, text, width+2, goesOn)
	return s.isNamedMatrix() || s.mayBeBareMatrix(f) || s.mayBeNamedMatrix(f)
}

// ReadMatrix reads an adjacency matrix.
func ReadMatrix(f *table.File, lines *scan.LineReader) error {
	text, err := lines.Sample(func(text string) bool { return len(f.ContentLines(text, 3)) == 3 || f.Live })
	if err != nil {
		return err
	}
	s := sampleMatrix(f, text, scan.MostSampled, lines.Source != nil)
	if len(s.rows) == 0 {
		return f.Fault(scan.ErrBadFile, 0, "the matrix has no row that can be read, with at most %d cells", scan.MaxColumns)
	}
	if f.Format == "" && !s.isNamedMatrix() {
		return readDoubtfulMatrix(f, lines, s)
	}
	headerEnd := s.rows[0].Line - 1
	if s.layout(f.Header).columns != nil {
		headerEnd = s.rows[0].LastLine()
	} else if _, declared := scan.DeclaredDelimiter(text); !declared {
		headerEnd = 0
	}
	m, err := newMatrix(f, s)
	if err != nil {
		return err
	}
	return m.readRows(&scan.Splitter{Input: &f.Input, Lines: lines, Delimiter: m.delimiter}, headerEnd)
}

func newMatrix(f *table.File, s matrixSample) (m *adjacencyMatrix, err error) {
	m = &adjacencyMatrix{
		File: f, matrixLayout: s.layout(f.Header),
		columnOf: map[string]int{}, seen: map[string]bool{}, unmirrored: map[[2]int]string{},
	}
	body := s.rows
	if m.columns != nil {
		body = s.rows[1:]
	}
	if err := m.nameColumns(s); err != nil {
		return nil, err
	}
	f.Summary.Delimiter = m.delimiter
	m.edges, err = format.NewEdgeStream(f, m.sampleEdges(body), "weight")
	return m, err
}

// SheetMatrix reads an adjacency matrix from the rows of a worksheet, which lack their empty last cells.
type SheetMatrix struct {
	matrix *adjacencyMatrix
	header scan.Row
}

// NewSheetMatrix returns nil unless the first rows are a matrix with names.
func NewSheetMatrix(f *table.File, rows []scan.Row, goesOn bool) (*SheetMatrix, error) {
	if len(rows) < 3 || (format.Clues{File: f}).OptionsSayTable() || len(rows) > len(rows[0].Cells) {
		return nil, nil
	}
	sheet := &SheetMatrix{header: rows[0]}
	var s matrixSample
	for _, r := range rows[:min(len(rows), 1+(1<<20)/len(rows[0].Cells))] {
		s.rows = append(s.rows, sheet.padded(r))
	}
	s.goesOn = goesOn || len(s.rows) < len(rows)
	if !s.isNamedMatrix() {
		return nil, nil
	}
	var err error
	sheet.matrix, err = newMatrix(f, s)
	return sheet, err
}

func (s *SheetMatrix) padded(r scan.Row) scan.Row {
	return scan.Row{Line: r.Line, Cells: slices.Concat(r.Cells, make([]string, max(0, len(s.header.Cells)-len(r.Cells))))}
}

// Add takes each row that is not empty, from the first.
func (s *SheetMatrix) Add(r scan.Row) error {
	if r.Line == s.header.Line {
		return nil
	}
	return s.matrix.readRow(s.padded(r))
}

// Finish ends the matrix after its last row.
func (s *SheetMatrix) Finish() error { return s.matrix.finish() }

// readDoubtfulMatrix refuses a square of numbers that makes no sense as edges, and reads any other as edges.
func readDoubtfulMatrix(f *table.File, lines *scan.LineReader, s matrixSample) error {
	if names, _ := s.matchingNames(); names == nil && s.mayBeNamedMatrix(f) {
		return f.Fault(scan.ErrAmbiguous, s.rows[0].Line, "this looks like an adjacency matrix, but its rows and columns have different names; "+
			"make them the same, or %v to read them as they are", message.Option("Format").Set("matrix"))
	}
	rows := s.square()
	if len(rows) > 0 && (len(rows[0].Cells) > 3 && isZeroOne(rows) || !format.ReadsAsEdges(rows)) {
		return f.Fault(scan.ErrAmbiguous, rows[0].Line, "this looks like an adjacency matrix; %v if it is one, or %v and %v if each row is an edge",
			message.Option("Format").Set("matrix"), message.Option("Source").To("1"), message.Option("Target").To("2"))
	}
	f.Notify(0, "each row is read as an edge, though the numbers form a square; %v if this is an adjacency matrix",
		message.Option("Format").Set("matrix"))
	return delimited.Read(f, lines)
}

func (m *adjacencyMatrix) nameColumns(s matrixSample) error {
	first := s.rows[0]
	if m.columns == nil {
		n := len(first.Cells)
		if !s.goesOn && len(s.rows) == n-1 && first.Cells[n-1] == "" && len(s.square()) > 0 {
			n-- // each row ends in a delimiter
		}
		for i := range n {
			m.columns = append(m.columns, strconv.Itoa(i+1))
		}
	}
	for at, name := range m.columns {
		if _, repeated := m.columnOf[name]; repeated || name == "" {
			return m.Fault(scan.ErrBadFile, first.Line, "the first row should give each column a name of its own, or be all numbers: %s", table.Excerpt(first.Cells))
		}
		m.columnOf[name] = at
		if err := m.DeclareVertex(first.Line, name); err != nil {
			return err
		}
	}
	return nil
}

// sampleEdges returns rows from which to learn how amounts are written.
func (m *adjacencyMatrix) sampleEdges(body []scan.Row) (sample []scan.Row) {
	for _, r := range body {
		for _, cell := range m.values(r) {
			if !isNoEdge(cell) && len(sample) < scan.MostSampled {
				sample = append(sample, scan.Row{Line: r.Line, Cells: []string{"a", "b", matrixAmount(cell)}})
			}
		}
	}
	return sample
}

func matrixAmount(cell string) string {
	if strings.EqualFold(cell, "true") {
		return "1"
	}
	return cell
}

func (m *adjacencyMatrix) values(r scan.Row) []string {
	if m.rowNames {
		return r.Cells[1:]
	}
	return r.Cells
}

func (m *adjacencyMatrix) readRows(s *scan.Splitter, headerEnd int64) error {
	for {
		line, err := s.NextLine()
		if errors.Is(err, io.EOF) {
			return m.finish()
		}
		if err != nil {
			return err
		}
		if s.Lines.Number <= headerEnd || (scan.IsComment(line) && !m.NoComments && !m.startsWithName(s, line)) {
			continue
		}
		r, err := s.Split(line)
		isEmptyRow := !m.rowNames && m.rows < len(m.columns) && m.delimiter != scan.Blanks && strings.IndexByte(line, m.delimiter) >= 0
		switch {
		case err != nil:
			m.rows++
		case r.Cells != nil:
			err = m.readRow(r)
		case isEmptyRow:
			m.rows++
		}
		if err := m.Tolerate(err); err != nil {
			return err
		}
	}
}

func (m *adjacencyMatrix) startsWithName(s *scan.Splitter, line string) bool {
	cells := s.Alone(line).Cells
	return m.rowNames && len(cells) > 0 && slices.Contains(m.columns, cells[0])
}

func (m *adjacencyMatrix) readRow(r scan.Row) error {
	source, err := m.nameRow(r)
	if err != nil {
		return err
	}
	values := m.values(r)
	if len(values) < len(m.columns) || len(withoutEmptyEnd(values)) > len(m.columns) {
		return m.Fault(scan.ErrBadRow, r.Line, "the row has %d values and the matrix has %d columns", len(values), len(m.columns))
	}
	for at, cell := range values {
		if isNoEdge(cell) {
			continue
		}
		if m.mirrors(source, at, cell) && m.Undirected {
			continue
		}
		if err := m.Tolerate(m.edges.Add(r.Line, source, m.columns[at], matrixAmount(cell))); err != nil {
			return err
		}
	}
	return nil
}

func (m *adjacencyMatrix) nameRow(r scan.Row) (string, error) {
	m.rows++
	if !m.rowNames {
		if m.rows > len(m.columns) {
			return "", m.Fault(scan.ErrBadFile, r.Line, "the matrix has %d columns and more rows; it must be square", len(m.columns))
		}
		return m.columns[m.rows-1], nil
	}
	name := strings.Clone(r.Cells[0])
	if m.seen[name] {
		return "", m.Fault(scan.ErrBadRow, r.Line, "a second row is named %.40q", name)
	}
	m.seen[name] = true
	if _, known := m.columnOf[name]; known {
		return name, nil
	}
	if !m.foreign {
		m.foreign = true
		m.Notify(r.Line, "no column of the matrix is named %.40q, so no edge leads to it", name)
	}
	return name, m.DeclareVertex(r.Line, name)
}

// mirrors notes a cell, and reports whether an earlier row had the same one in the other direction.
func (m *adjacencyMatrix) mirrors(source string, to int, cell string) bool {
	from, known := m.columnOf[source]
	if !known || from == to || m.unmirrored == nil {
		return false
	}
	if m.unmirrored[[2]int{to, from}] == cell {
		delete(m.unmirrored, [2]int{to, from})
		m.mirrored++
		return true
	}
	targetIsRead := m.seen[m.columns[to]] || (!m.rowNames && to < from)
	if targetIsRead && !m.Undirected {
		m.unmirrored = nil
	} else {
		m.unmirrored[[2]int{from, to}] = strings.Clone(cell)
	}
	return false
}

func (m *adjacencyMatrix) finish() error {
	if m.rows < len(m.columns) && !m.rowNames {
		return m.Fault(scan.ErrBadFile, 0, "the matrix has %d columns and %d rows; it must be square", len(m.columns), m.rows)
	}
	if m.rows < len(m.columns) && !m.foreign {
		if m.Format == "" {
			return m.Fault(scan.ErrBadFile, 0, "the matrix has %d columns and only %d rows; %v if it is not cut off",
				len(m.columns), m.rows, message.Option("Format").Set("matrix"))
		}
		m.Notify(0, "the matrix has %d columns and only %d rows", len(m.columns), m.rows)
	}
	if m.mirrored > 0 && m.unmirrored != nil && len(m.unmirrored) == 0 && !m.Undirected {
		m.Notify(0, "the matrix is symmetric, so each pair has an edge in both directions; %v if they are one edge",
			message.Option("Undirected").Set("true"))
	}
	return nil
}
