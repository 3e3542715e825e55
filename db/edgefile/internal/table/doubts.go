package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// doubtColumns gives notice of what the first rows suggest, but do not prove. It changes nothing.
func (f *File) doubtColumns(c *Columns, rows []scan.Row) {
	if c.header == nil && f.Source == "" && f.Like == nil && startsWithRowNumbers(rows) {
		f.Notify(rows[0].Line, "the first column only counts the rows, but is read as the source: the first edge is from %.40q to %.40q; "+
			"%v and %v if it is an index", rows[0].Cells[0], rows[0].Cells[1], message.Option("Source").Set("2"), message.Option("Target").To("3"))
	}
	if c.At[amountRole] >= 0 && !f.Graph.Hints.statements && !f.Exported && c.looksLikeStatements(rows) {
		f.Notify(0, "negative amounts are read as edges from %.40q to %.40q too; %v if these are bank statements, whose signs give the directions",
			c.Name(c.At[SourceRole]), c.Name(c.At[TargetRole]), message.Option("Statements").Set("true"))
	}
	times := ValuesAt(rows, c.At[TimeRole])
	isOpen := c.Times.Format == "" && f.TimeUnit == 0 && !f.Exported && !strings.Contains(Fold(c.Name(max(0, c.At[TimeRole]))), "date")
	if isOpen && len(times) > 0 && !slices.ContainsFunc(times, isNoRecentDayNumber) {
		f.Notify(0, "times such as %.20s are read as seconds; %v if they are a spreadsheet's day numbers", times[0], timeFormat.Set("excel"))
	}
	labels := cellsAt(rows, c.At[labelRole])
	if at := slices.IndexFunc(labels, func(label string) bool { return strings.TrimSpace(label) != label }); at >= 0 && !f.Exported {
		f.Notify(0, "the label %.40q keeps the spaces in its quotes, so it is not %.40q; %v with COL=trim(COL) to drop them",
			labels[at], strings.TrimSpace(labels[at]), message.Option("Define").Set())
	}
}

func isNoRecentDayNumber(text string) bool {
	days, _ := strconv.ParseFloat(text, 64)
	return days < 30000 || days > 55000 // the years 1982 to 2050
}

// startsWithRowNumbers reports whether the first column counts up from 0 or 1, and the next two share
// most of their values, as ends do.
func startsWithRowNumbers(rows []scan.Row) bool {
	if len(rows) < 3 {
		return false
	}
	first := 0
	if rows[0].Cells[0] == "1" {
		first = 1
	}
	const inSecond, inThird = 1, 2
	columns := map[string]int{}
	for i, r := range rows {
		if len(r.Cells) < 3 || r.Cells[0] != strconv.Itoa(first+i) {
			return false
		}
		columns[r.Cells[1]] |= inSecond
		columns[r.Cells[2]] |= inThird
	}
	shared := 0
	for _, in := range columns {
		if in == inSecond|inThird {
			shared++
		}
	}
	if len(rows) < 20 { // a few small weights are easily among the names
		return shared >= 2 && 4*shared >= 3*len(columns)
	}
	return 4*shared >= len(columns)
}
