package edgefile

import (
	"slices"
	"strconv"
)

// pandas and R write the numbers of the rows as a first column without a name. Columns that were given
// no names are numbered too:
//
//	,0,1
//	0,alice,bob
//	1,bob,carol

// hasIndexColumn reports whether the first of at least three columns has no name, and numbers the rows.
func hasIndexColumn(header []string, rows []row) bool {
	if len(header) < 3 || (header[0] != "" && header[0] != "Unnamed: 0") || slices.Contains(header[1:], "") {
		return false
	}
	seen := map[uint64]bool{}
	for _, r := range rows {
		number, err := strconv.ParseUint(r.cells[0], 10, 64)
		if err != nil || (seen[number] && !countsFromZero(header[1:])) { // frames that were joined repeat theirs
			return false
		}
		seen[number] = true
	}
	return true
}

func countsFromZero(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// isDataFrameHeader reports whether a row is the header above an index column.
func (f *file) isDataFrameHeader(r row, below []row) bool {
	if !hasIndexColumn(r.cells, below) {
		return false
	}
	// Where the ends are given, the first column may be anything, and empty in an edge.
	return countsFromZero(r.cells[1:]) || (f.Source == "" && len(below) > 0)
}

// assignAfterIndex takes the two columns after an index for the ends, if they are all that is left or
// have only numbers for names.
func (f *file) assignAfterIndex(c *columns, rows []row) {
	if c.at[sourceRole] >= 0 || c.at[targetRole] >= 0 || f.summary.Format == "jsonl" || !hasIndexColumn(c.header, rows) {
		return
	}
	free := c.unclaimed()
	if len(free) < 3 || free[0] != 0 || (len(free) > 3 && !countsFromZero(c.header[1:])) {
		return
	}
	c.at[sourceRole], c.at[targetRole] = free[1], free[2]
	f.notice(c.headerLine, "the first column is taken for the numbers of the rows, and edges lead from %q to %q; "+
		"set Options.Source and Options.Target to choose other columns", c.name(free[1]), c.name(free[2]))
}

// unclaimed returns the columns of the header that have no role.
func (c *columns) unclaimed() (free []int) {
	claimed := c.claimed()
	for at := range c.header {
		if !slices.Contains(claimed, at) {
			free = append(free, at)
		}
	}
	return free
}
