package edgefile

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// adjacencyMatrix is the reading of a matrix whose cell in row i and column j is the amount of an edge from
// i to j. An empty cell or a zero is no edge. Without names, the vertices are numbered from 1.
type adjacencyMatrix struct {
	*file
	matrixLayout
	edges    *edgeStream
	columnOf map[string]int
	seen     map[string]bool // names of rows
	rows     int
	foreign  bool // a row's name is no column's

	// unmirrored has the cells whose mirror image in a later row has not been met. It is nil once
	// that no longer matters.
	unmirrored map[[2]int]string
	mirrored   int
}

// isMatrix also claims a square of numbers without names, so that readMatrix can speak of the doubt.
func isMatrix(c clues) bool {
	f := c.file
	if c.optionsSayTable() || f.Live {
		return false
	}
	text, goesOn := c.wholeLines()
	opening := f.sampleMatrix(text, 2, goesOn)
	if len(opening.rows) == 0 {
		return false
	}
	width := len(opening.rows[len(opening.rows)-1].cells)
	if width < 3 {
		return false
	}
	s := f.sampleMatrix(text, width+2, goesOn)
	return s.isNamedMatrix() || s.mayBeBareMatrix(f) || s.mayBeNamedMatrix(f)
}

func (f *file) readMatrix(lines *lineReader) error {
	text, err := lines.sample(func(text string) bool { return len(f.contentLines(text, 3)) == 3 || f.Live })
	if err != nil {
		return err
	}
	s := f.sampleMatrix(text, mostSampled, lines.source != nil)
	if len(s.rows) == 0 {
		return f.fault(errBadFile, 0, "the matrix has no row that can be read, with at most %d cells", maxColumns)
	}
	if f.Format == "" && !s.isNamedMatrix() {
		return f.readDoubtfulMatrix(lines, s)
	}
	m := &adjacencyMatrix{
		file: f, matrixLayout: s.layout(f.Header),
		columnOf: map[string]int{}, seen: map[string]bool{}, unmirrored: map[[2]int]string{},
	}
	body, headerEnd := s.rows, s.rows[0].line-1
	if m.columns != nil {
		body, headerEnd = s.rows[1:], s.rows[0].lastLine()
	} else if _, declared := declaredDelimiter(text); !declared {
		headerEnd = 0
	}
	if err := m.nameColumns(s); err != nil {
		return err
	}
	f.summary.Delimiter = m.delimiter
	m.edges, err = f.newEdgeStream(m.sampleEdges(body), "weight")
	if err != nil {
		return err
	}
	return m.readRows(&splitter{file: &f.source, lines: lines, delimiter: m.delimiter}, headerEnd)
}

// readDoubtfulMatrix refuses a square of numbers that makes no sense as edges, and reads any other as edges.
func (f *file) readDoubtfulMatrix(lines *lineReader, s matrixSample) error {
	if names, _ := s.matchingNames(); names == nil && s.mayBeNamedMatrix(f) {
		return f.fault(errAmbiguous, s.rows[0].line, "this looks like an adjacency matrix, but its rows and columns have different names; "+
			"make them the same, or set Options.Format to matrix to read them as they are")
	}
	rows := s.square()
	if len(rows) > 0 && len(rows[0].cells) > 3 && isZeroOne(rows) {
		return f.fault(errAmbiguous, rows[0].line, "this looks like an adjacency matrix; set Options.Format to matrix if it is one, "+
			"or Options.Source to 1 and Options.Target to 2 if each row is an edge")
	}
	f.notice(0, "each row is read as an edge, though the numbers form a square; set Options.Format to matrix if this is an adjacency matrix")
	return f.readDelimited(lines)
}

func (m *adjacencyMatrix) nameColumns(s matrixSample) error {
	first := s.rows[0]
	if m.columns == nil {
		n := len(first.cells)
		if !s.goesOn && len(s.rows) == n-1 && first.cells[n-1] == "" && len(s.square()) > 0 {
			n-- // each row ends in a delimiter
		}
		for i := range n {
			m.columns = append(m.columns, strconv.Itoa(i+1))
		}
	}
	for at, name := range m.columns {
		if _, repeated := m.columnOf[name]; repeated || name == "" {
			return m.fault(errBadFile, first.line, "the first row should give each column a name of its own, or be all numbers: %s", excerpt(first.cells))
		}
		m.columnOf[name] = at
		if err := m.declareVertex(first.line, name); err != nil {
			return err
		}
	}
	return nil
}

// sampleEdges returns rows from which to learn how amounts are written.
func (m *adjacencyMatrix) sampleEdges(body []row) (sample []row) {
	for _, r := range body {
		for _, cell := range m.values(r) {
			if !isNoEdge(cell) && len(sample) < mostSampled {
				sample = append(sample, row{line: r.line, cells: []string{"a", "b", matrixAmount(cell)}})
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

func (m *adjacencyMatrix) values(r row) []string {
	if m.rowNames {
		return r.cells[1:]
	}
	return r.cells
}

func (m *adjacencyMatrix) readRows(s *splitter, headerEnd int64) error {
	for {
		line, err := s.nextLine()
		if errors.Is(err, io.EOF) {
			return m.finish()
		}
		if err != nil {
			return err
		}
		if s.lines.number <= headerEnd || (isComment(line) && !m.NoComments && !m.startsWithName(s, line)) {
			continue
		}
		r, err := s.split(line)
		isEmptyRow := !m.rowNames && m.rows < len(m.columns) && m.delimiter != blanks && strings.IndexByte(line, m.delimiter) >= 0
		switch {
		case err != nil:
			m.rows++
		case r.cells != nil:
			err = m.readRow(r)
		case isEmptyRow:
			m.rows++
		}
		if err := m.tolerate(err); err != nil {
			return err
		}
	}
}

func (m *adjacencyMatrix) startsWithName(s *splitter, line string) bool {
	cells := s.alone(line).cells
	return m.rowNames && len(cells) > 0 && slices.Contains(m.columns, cells[0])
}

func (m *adjacencyMatrix) readRow(r row) error {
	source, err := m.nameRow(r)
	if err != nil {
		return err
	}
	values := m.values(r)
	if len(values) < len(m.columns) || len(withoutEmptyEnd(values)) > len(m.columns) {
		return m.fault(errBadRow, r.line, "the row has %d values and the matrix has %d columns", len(values), len(m.columns))
	}
	for at, cell := range values {
		if isNoEdge(cell) {
			continue
		}
		if m.mirrors(source, at, cell) && m.Undirected {
			continue
		}
		if err := m.tolerate(m.edges.add(r.line, source, m.columns[at], matrixAmount(cell))); err != nil {
			return err
		}
	}
	return nil
}

func (m *adjacencyMatrix) nameRow(r row) (string, error) {
	m.rows++
	if !m.rowNames {
		if m.rows > len(m.columns) {
			return "", m.fault(errBadFile, r.line, "the matrix has %d columns and more rows; it must be square", len(m.columns))
		}
		return m.columns[m.rows-1], nil
	}
	name := strings.Clone(r.cells[0])
	if m.seen[name] {
		return "", m.fault(errBadRow, r.line, "a second row is named %.40q", name)
	}
	m.seen[name] = true
	if _, known := m.columnOf[name]; known {
		return name, nil
	}
	if !m.foreign {
		m.foreign = true
		m.notice(r.line, "no column of the matrix is named %.40q, so no edge leads to it", name)
	}
	return name, m.declareVertex(r.line, name)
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
		return m.fault(errBadFile, 0, "the matrix has %d columns and %d rows; it must be square", len(m.columns), m.rows)
	}
	if m.rows < len(m.columns) && !m.foreign {
		if m.Format == "" {
			return m.fault(errBadFile, 0, "the matrix has %d columns and only %d rows; set Options.Format to matrix if it is not cut off", len(m.columns), m.rows)
		}
		m.notice(0, "the matrix has %d columns and only %d rows", len(m.columns), m.rows)
	}
	if m.mirrored > 0 && m.unmirrored != nil && len(m.unmirrored) == 0 && !m.Undirected {
		m.notice(0, "the matrix is symmetric, so each pair has an edge in both directions; set Options.Undirected to true if they are one edge")
	}
	return m.edges.table.finish()
}
