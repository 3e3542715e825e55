package table

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/expression"
)

// ComputedColumn is a column that is made from the others: a definition, or an end of several columns.
// It takes the place of a column of the file, or stands after them all. Once a row has these
// cells, the rest of the reading does not tell them from the file's own.
type ComputedColumn struct {
	At       int
	name     string
	kind     scan.CellKind
	value    func(*expression.Row) string
	converts bool // it is made with a currency or a rate
}

// firstComputed returns the first position that no column of the file can have. A file without a
// header may be narrower than the columns that its roles are given.
func (c *Columns) firstComputed() int { return max(c.width, 2+int(roles)) }

// nextComputed returns the position for a further column.
func (c *Columns) nextComputed() int {
	next := c.firstComputed()
	for _, column := range c.Computed {
		next = max(next, column.At+1)
	}
	return next
}

// computedNamed returns the position of the computed column that has a name, or -1.
func (c *Columns) computedNamed(name string) int {
	for _, column := range c.Computed {
		if column.name == name {
			return column.At
		}
	}
	return -1
}

// isAppended reports whether a position is that of a computed column after the file's own.
func (c *Columns) isAppended(at int) bool { return c.firstComputed() <= at && at < c.nextComputed() }

// workspace is the memory in which rows get their computed cells. The variables of definitions
// set input.Label to a column's position, from 1, if the number in it can be read in two ways.
type workspace struct {
	input expression.Row
	kinds []scan.CellKind
	keys  *strings.Builder // the latest that were joined
}

// compute returns a row with its computed cells, which are valid until w is used again, and the
// position of a number that can be read in two ways, or -1.
func (c *Columns) compute(r scan.Row, w *workspace) (whole scan.Row, doubtful int) {
	if w.kinds == nil {
		width := max(c.nextComputed(), c.needed)
		w.input.Cells, w.kinds = make([]string, width), make([]scan.CellKind, width)
	}
	cells := w.input.Cells
	clear(cells[copy(cells, r.Cells):])
	clear(w.kinds[copy(w.kinds, r.Kinds):])
	w.input.Label = 0
	for i := range c.Computed {
		column := &c.Computed[i]
		cells[column.At], w.kinds[column.At] = column.value(&w.input), column.kind
	}
	return scan.Row{Line: r.Line, Cells: cells, Kinds: w.kinds}, int(w.input.Label) - 1
}

// computeSample returns the rows with the cells that are computed so far.
func (c *Columns) computeSample(rows []scan.Row) []scan.Row {
	if c.Computed == nil {
		return rows
	}
	rows = slices.Clone(rows)
	for i, r := range rows {
		rows[i], _ = c.compute(r, new(workspace)) // a doubt is reported in the row's turn
	}
	return rows
}

// withComputed is compute for a row that is to become an edge.
func (t *Table) withComputed(r scan.Row) (scan.Row, error) {
	whole, doubtful := t.compute(r, &t.workspace)
	if doubtful >= 0 {
		return whole, t.file.Fault(scan.ErrAmbiguous, r.Line, "the number in %s %v", t.Name(doubtful), amounttext.ErrMarkOrSeparator)
	}
	return whole, nil
}
