package table

import (
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// pandas and R write the numbers of the rows as a first column without a name. Columns that were given
// no names are numbered too:
//
//	,0,1
//	0,alice,bob
//	1,bob,carol

// hasIndexColumn reports whether the first of at least three columns has no name, and numbers the rows.
func hasIndexColumn(header []string, rows []scan.Row) bool {
	if len(header) < 3 || (header[0] != "" && header[0] != "Unnamed: 0") || slices.Contains(header[1:], "") {
		return false
	}
	seen := map[uint64]bool{}
	for _, r := range rows {
		number, err := strconv.ParseUint(r.Cells[0], 10, 64)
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
func (f *File) isDataFrameHeader(r scan.Row, below []scan.Row) bool {
	if !hasIndexColumn(r.Cells, below) {
		return false
	}
	// Where the ends are given, the first column may be anything, and empty in an edge.
	return countsFromZero(r.Cells[1:]) || (f.Source == "" && len(below) > 0)
}

// assignAfterIndex takes the two columns after an index for the ends, if they are all that is left or
// have only numbers for names.
func (f *File) assignAfterIndex(c *Columns, rows []scan.Row) {
	if c.At[SourceRole] >= 0 || c.At[TargetRole] >= 0 || f.Summary.Format == "jsonl" || !hasIndexColumn(c.header, rows) {
		return
	}
	free := c.unclaimed()
	if len(free) < 3 || free[0] != 0 || (len(free) > 3 && !countsFromZero(c.header[1:])) {
		return
	}
	c.At[SourceRole], c.At[TargetRole] = free[1], free[2]
	f.Notify(c.HeaderLine, "the first column is taken for the numbers of the rows, and edges lead from %q to %q; "+
		"%v and %v to choose other columns", c.Name(free[1]), c.Name(free[2]), message.Option("Source").Set(), message.Option("Target"))
}

// unclaimed returns the columns of the header that have no role.
func (c *Columns) unclaimed() (free []int) {
	claimed := c.claimed()
	for at := range c.header {
		if !slices.Contains(claimed, at) {
			free = append(free, at)
		}
	}
	return free
}
