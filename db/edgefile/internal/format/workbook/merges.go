package workbook

import (
	"bytes"
	"io"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// Cells that are merged over several rows hold their value only in the first, as when pandas writes
// a repeated key of an index. It counts for each of these rows.

// merge is such a stretch of one column, from the row under which it is filed.
type merge struct {
	column   int // from 0
	lastLine int64
	value    string
	kind     scan.CellKind
}

// merges are those of a sheet.
type merges struct {
	byFirstLine map[int64][]merge
	open        map[int]merge // by column
}

// readMerges makes a pass of its own, since a sheet lists them after its cells.
func (w *workbook) readMerges(part string) error {
	w.merges = merges{map[int64][]merge{}, map[int]merge{}}
	if !w.mentions(part, "mergeCell") {
		return nil
	}
	count := 0
	return w.walk(part, func(e *scan.XMLElement) error {
		if e.Name.Local != "mergeCell" {
			return nil
		}
		first, last, _ := strings.Cut(e.Attribute("ref"), ":")
		firstLine, lastLine := lineOf(first), lineOf(last)
		if column := columnOf(first); lastLine > firstLine && 0 < column && column <= scan.MaxColumns {
			w.merges.byFirstLine[firstLine] = append(w.merges.byFirstLine[firstLine], merge{column: column - 1, lastLine: lastLine})
		}
		count++
		return w.checkShared(count, "merged cells")
	})
}

// mentions looks for a word in a part, which is much faster than to parse it. What is wrong with the part shows when it is parsed.
func (w *workbook) mentions(name, word string) bool {
	r, err := w.open(name)
	if r == nil || err != nil {
		return false
	}
	defer r.Close()
	window := make([]byte, 64<<10)
	for kept := 0; ; kept = copy(window, window[len(window)-len(word):]) {
		n, err := io.ReadFull(r, window[kept:])
		if found := bytes.Contains(window[:kept+n], []byte(word)); found || err != nil {
			return found
		}
	}
}

// columnOf returns the column of a cell such as AB12, from 1, or 0 if it has no letters.
func columnOf(cell string) (column int) {
	for _, letter := range strings.TrimRight(cell, "0123456789") {
		column = min(26*column+int(letter&31), scan.MaxColumns+1)
	}
	return column
}

func lineOf(cell string) int64 {
	line, _ := strconv.ParseInt(cell[len(strings.TrimRight(cell, "0123456789")):], 10, 32)
	return line
}

// fill gives a row that has cells of its own the values of the merged cells that reach down to it.
func (m *merges) fill(r *scan.Row) {
	if len(m.byFirstLine) == 0 || table.FilledCells(*r) == 0 {
		return
	}
	for column, open := range m.open {
		if r.Line > open.lastLine {
			delete(m.open, column)
			continue
		}
		widen(r, column+1)
		r.Cells[column], r.Kinds[column] = open.value, open.kind
	}
	for _, begun := range m.byFirstLine[r.Line] {
		if begun.column < len(r.Cells) {
			begun.value, begun.kind = r.Cells[begun.column], r.Kind(begun.column)
			m.open[begun.column] = begun
		}
	}
}

// widen gives a row at least so many cells.
func widen(r *scan.Row, width int) {
	r.Cells = append(r.Cells, make([]string, max(0, width-len(r.Cells)))...)
	r.Kinds = append(r.Kinds, make([]scan.CellKind, len(r.Cells)-len(r.Kinds))...)
}
