package edgefile

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// matrixMarket is the reading of a Matrix Market file. Entry (i, j) is an edge from i to j.
type matrixMarket struct {
	*file
	words      splitter
	dense      bool
	values     int // numbers in an entry's value
	symmetry   string
	n, entries int64
}

func (f *file) readMatrixMarket(lines *lineReader) error {
	m := &matrixMarket{file: f, words: splitter{file: &f.source, lines: lines, delimiter: blanks}}
	if err := m.readHeader(); err != nil {
		return err
	}
	header := []string{"row", "column", "value"}[:2+m.values%2] // a complex value is no amount
	f.Source, f.Target, f.Decimal = "row", "column", '.'
	t, err := f.tableWith(header, nil)
	if err != nil {
		return err
	}
	// An array lists its columns in turn, from the diagonal down if it is symmetric, or from below it.
	top := func(column int64) int64 {
		return map[string]int64{"symmetric": column - 1, "hermitian": column - 1, "skew-symmetric": column}[m.symmetry] + 1
	}
	i, j := top(1), int64(1)
	for read := int64(0); ; read++ {
		r, err := m.words.nextWords()
		if err != nil {
			return err
		}
		if (r.cells == nil) != (read == m.entries) {
			return f.fault(errBadFile, r.line, "the size line promises %d entries, and the file has %s", m.entries,
				map[bool]string{true: "only " + strconv.FormatInt(read, 10), false: "more"}[r.cells == nil])
		}
		if r.cells == nil {
			break
		}
		if m.dense {
			zero := !slices.ContainsFunc(r.cells, func(value string) bool { return !isZero(value) })
			r.cells = append([]string{strconv.FormatInt(i, 10), strconv.FormatInt(j, 10)}, r.cells...)
			i++
			if i > m.n {
				i, j = top(j+1), j+1
			}
			if zero {
				continue
			}
		}
		if err := f.tolerate(m.emit(t, r)); err != nil {
			return err
		}
	}
	vertices, err := f.numberVertices(0, m.n, m.entries)
	f.reader.vertices = append(f.reader.vertices, vertices...)
	return errors.Join(err, t.finish())
}

func (m *matrixMarket) emit(t *table, r row) (err error) {
	if len(r.cells) != 2+m.values {
		return m.fault(errBadRow, r.line, "the entry has the wrong number of values: %s", excerpt(r.cells))
	}
	for end := range 2 {
		r.cells[end], err = m.vertexNumber(r.line, r.cells[end], m.n)
		if err != nil {
			return err
		}
	}
	return t.emit(row{line: r.line, cells: r.cells[:t.width]})
}

func (m *matrixMarket) readHeader() error {
	banner, err := "", error(nil)
	for strings.TrimSpace(banner) == "" && err == nil {
		banner, err = m.words.lines.next()
	}
	words := append(strings.Fields(strings.ToLower(banner)), make([]string, 5)...)
	values, known := map[string]int{"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}[words[3]]
	m.dense, m.values, m.symmetry = words[2] == "array", values, words[4]
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if words[0] != "%%matrixmarket" || words[1] != "matrix" || (!m.dense && words[2] != "coordinate") || !known ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, m.symmetry) {
		return m.fault(errBadFile, 1, "the first line should be like %q", "%%MatrixMarket matrix coordinate real general")
	}
	r, err := m.words.nextWords()
	if err != nil {
		return err
	}
	var sizes [3]int64
	valid := len(r.cells) == map[bool]int{true: 2, false: 3}[m.dense]
	for i := 0; i < len(r.cells) && valid; i++ {
		sizes[i], err = strconv.ParseInt(r.cells[i], 10, 32)
		valid = err == nil && sizes[i] >= 0
	}
	if !valid {
		return m.fault(errBadFile, r.line, "this should give the rows, the columns and the entries, each below 2^31")
	}
	if sizes[0] != sizes[1] {
		return m.fault(errBadFile, r.line, "the matrix is %d by %d; only a square one is a graph on one set of vertices", sizes[0], sizes[1])
	}
	m.n, m.entries = sizes[0], sizes[2]
	if m.dense {
		m.entries = map[string]int64{"general": 2 * m.n, "symmetric": m.n + 1, "hermitian": m.n + 1, "skew-symmetric": m.n - 1}[m.symmetry] * m.n / 2
	}
	return m.declareDirection(1, m.symmetry != "general")
}

func isMatrixMarket(c clues) bool {
	return len(c.head) > 14 && strings.EqualFold(c.head[:14], "%%MatrixMarket")
}
