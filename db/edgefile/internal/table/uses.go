package table

import "slices"

// Uses reports whether the cells of a column can change what a row gives. A reader may leave the others empty.
func (c *Columns) Uses(at int) bool {
	if c.id >= 0 { // whole rows are compared
		return true
	}
	return slices.Contains(c.Read(), at) || c.Keeps(at) || at == c.amountBack || at == c.unconverted ||
		slices.ContainsFunc(c.ofVertices, func(k keptColumn) bool { return k.at == at })
}
