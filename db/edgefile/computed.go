package edgefile

import (
	"slices"

	"github.com/lcdb-go/lcdb/internal/text/expression"
)

// computedColumn is a column that is made from the others: a definition, or an end of several columns.
// It takes the place of a column of the file, or stands after them all. Once a row has these
// cells, the rest of the reading does not tell them from the file's own.
type computedColumn struct {
	at    int
	name  string
	kind  cellKind
	value func(*expression.Row) string
}

// firstComputed returns the first position that no column of the file can have. A file without a
// header may be narrower than the columns that its roles are given.
func (c *columns) firstComputed() int { return max(c.width, 2+int(roles)) }

// nextComputed returns the position for a further column.
func (c *columns) nextComputed() int {
	next := c.firstComputed()
	for _, column := range c.computed {
		next = max(next, column.at+1)
	}
	return next
}

// computedNamed returns the position of the computed column that has a name, or -1.
func (c *columns) computedNamed(name string) int {
	for _, column := range c.computed {
		if column.name == name {
			return column.at
		}
	}
	return -1
}

// isAppended reports whether a position is that of a computed column after the file's own.
func (c *columns) isAppended(at int) bool { return c.firstComputed() <= at && at < c.nextComputed() }

// workspace is the memory in which rows get their computed cells. The variables of definitions
// set input.Label to a column's position, from 1, if the number in it can be read in two ways.
type workspace struct {
	input expression.Row
	kinds []cellKind
}

// compute returns a row with its computed cells, which are valid until w is used again, and the
// position of a number that can be read in two ways, or -1.
func (c *columns) compute(r row, w *workspace) (whole row, doubtful int) {
	if w.kinds == nil {
		width := max(c.nextComputed(), c.needed)
		w.input.Cells, w.kinds = make([]string, width), make([]cellKind, width)
	}
	cells := w.input.Cells
	clear(cells[copy(cells, r.cells):])
	clear(w.kinds[copy(w.kinds, r.kinds):])
	w.input.Label = 0
	for i := range c.computed {
		column := &c.computed[i]
		cells[column.at], w.kinds[column.at] = column.value(&w.input), column.kind
	}
	return row{r.line, cells, w.kinds}, int(w.input.Label) - 1
}

// computeSample returns the rows with the cells that are computed so far.
func (c *columns) computeSample(rows []row) []row {
	if c.computed == nil {
		return rows
	}
	rows = slices.Clone(rows)
	for i, r := range rows {
		rows[i], _ = c.compute(r, new(workspace)) // a doubt is reported in the row's turn
	}
	return rows
}

// withComputed is compute for a row that is to become an edge.
func (t *table) withComputed(r row) (row, error) {
	whole, doubtful := t.compute(r, &t.workspace)
	if doubtful >= 0 {
		return whole, t.file.fault(errAmbiguous, r.line, "the number in %s %v", t.name(doubtful), errMarkOrSeparator)
	}
	return whole, nil
}
