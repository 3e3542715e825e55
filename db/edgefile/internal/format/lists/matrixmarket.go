package lists

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// matrixMarket is the reading of a Matrix Market file. Entry (i, j) is an edge from i to j.
type matrixMarket struct {
	*table.File
	words      scan.Splitter
	dense      bool
	values     int // numbers in an entry's value
	symmetry   string
	n, entries int64
}

// ReadMatrixMarket reads a sparse or a dense matrix in that format.
func ReadMatrixMarket(f *table.File, lines *scan.LineReader) error {
	m := &matrixMarket{File: f, words: scan.Splitter{Input: &f.Input, Lines: lines, Delimiter: scan.Blanks}}
	if err := m.readHeader(); err != nil {
		return err
	}
	header := []string{"row", "column", "value"}[:2+m.values%2] // a complex value is no amount
	f.Source, f.Target, f.Decimal = "row", "column", '.'
	t, err := f.TableWith(header, nil)
	if err != nil {
		return err
	}
	// An array lists its columns in turn, from the diagonal down if it is symmetric, or from below it.
	top := func(column int64) int64 {
		return map[string]int64{"symmetric": column - 1, "hermitian": column - 1, "skew-symmetric": column}[m.symmetry] + 1
	}
	i, j := top(1), int64(1)
	for read := int64(0); ; read++ {
		r, err := m.words.NextWords()
		if err != nil {
			return err
		}
		if (r.Cells == nil) != (read == m.entries) {
			return f.Fault(scan.ErrBadFile, r.Line, "the size line promises %d entries, and the file has %s", m.entries,
				map[bool]string{true: "only " + strconv.FormatInt(read, 10), false: "more"}[r.Cells == nil])
		}
		if r.Cells == nil {
			break
		}
		if m.dense {
			zero := !slices.ContainsFunc(r.Cells, func(value string) bool { return !amounttext.IsZero(value) })
			r.Cells = append([]string{strconv.FormatInt(i, 10), strconv.FormatInt(j, 10)}, r.Cells...)
			i++
			if i > m.n {
				i, j = top(j+1), j+1
			}
			if zero {
				continue
			}
		}
		if err := f.Tolerate(m.emit(t, r)); err != nil {
			return err
		}
	}
	vertices, err := format.NumberVertices(f, 0, m.n, m.entries)
	f.Graph.Declared = append(f.Graph.Declared, vertices...)
	return err
}

func (m *matrixMarket) emit(t *table.Table, r scan.Row) (err error) {
	if len(r.Cells) != 2+m.values {
		return m.Fault(scan.ErrBadRow, r.Line, "the entry has the wrong number of values: %s", table.Excerpt(r.Cells))
	}
	for end := range 2 {
		r.Cells[end], err = format.VertexNumber(m.File, r.Line, r.Cells[end], m.n)
		if err != nil {
			return err
		}
	}
	return t.Emit(scan.Row{Line: r.Line, Cells: r.Cells[:t.Width]})
}

func (m *matrixMarket) readHeader() error {
	banner, err := "", error(nil)
	for strings.TrimSpace(banner) == "" && err == nil {
		banner, err = m.words.Lines.Next()
	}
	words := append(strings.Fields(strings.ToLower(banner)), make([]string, 5)...)
	values, known := map[string]int{"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}[words[3]]
	m.dense, m.values, m.symmetry = words[2] == "array", values, words[4]
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if words[0] != "%%matrixmarket" || words[1] != "matrix" || (!m.dense && words[2] != "coordinate") || !known ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, m.symmetry) {
		return m.Fault(scan.ErrBadFile, 1, "the first line should be like %q", "%%MatrixMarket matrix coordinate real general")
	}
	r, err := m.words.NextWords()
	if err != nil {
		return err
	}
	var sizes [3]int64
	valid := len(r.Cells) == map[bool]int{true: 2, false: 3}[m.dense]
	for i := 0; i < len(r.Cells) && valid; i++ {
		sizes[i], err = strconv.ParseInt(r.Cells[i], 10, 32)
		valid = err == nil && sizes[i] >= 0
	}
	if !valid {
		return m.Fault(scan.ErrBadFile, r.Line, "this should give the rows, the columns and the entries, each below 2^31")
	}
	if sizes[0] != sizes[1] {
		return m.Fault(scan.ErrBadFile, r.Line, "the matrix is %d by %d; only a square one is a graph on one set of vertices", sizes[0], sizes[1])
	}
	m.n, m.entries = sizes[0], sizes[2]
	if m.dense {
		m.entries = map[string]int64{"general": 2 * m.n, "symmetric": m.n + 1, "hermitian": m.n + 1, "skew-symmetric": m.n - 1}[m.symmetry] * m.n / 2
	}
	return m.DeclareDirection(1, m.symmetry != "general")
}

// IsMatrixMarket reports whether a text has that format's banner.
func IsMatrixMarket(c format.Clues) bool {
	return len(c.Head) > 14 && strings.EqualFold(c.Head[:14], "%%MatrixMarket")
}
