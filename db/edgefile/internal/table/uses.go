package table

import (
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

// Uses reports whether the cells of a column can change what a row gives. A reader may leave the others empty.
func (c *Columns) Uses(at int) bool {
	return c.id >= 0 || c.takesValues(at) // with ids, whole rows are compared
}

func (c *Columns) takesValues(at int) bool {
	return slices.Contains(c.Read(), at) || c.Keeps(at) || at == c.amountBack || at == c.unconverted ||
		slices.ContainsFunc(c.ofVertices, func(k keptColumn) bool { return k.at == at })
}

// requireWhole fails if a column in use is declared to be unfit or withheld.
func (f *File) requireWhole(c *Columns) error {
	var wanted tabular.WithheldError
	for at, name := range c.header {
		if cure, isUnfit := f.Declared.Unfit[name]; isUnfit && c.takesValues(at) {
			return f.Fault(scan.ErrBadFile, 0, "column %.40q cannot be read with its type; %s", name, cure)
		}
		if slices.Contains(f.Declared.Withheld, name) && c.Uses(at) {
			wanted = append(wanted, name)
		}
	}
	if wanted != nil {
		return wanted
	}
	return nil
}

// durationUnit returns the unit of the times if they are declared to be durations, and otherwise zero.
func (f *File) durationUnit(c *Columns) time.Duration {
	at := c.At[TimeRole]
	if at < 0 || slices.ContainsFunc(c.Computed, func(computed ComputedColumn) bool { return computed.At == at }) {
		return 0
	}
	return f.Declared.Units[c.Name(at)]
}
