package table

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// doubtEnds questions ends that were taken for their places, or for names that have other uses.
func (f *File) doubtEnds(c *Columns, rows []scan.Row) error {
	source, target := c.At[SourceRole], c.At[TargetRole]
	if f.Source != "" || f.Target != "" || f.Like != nil || len(rows) < 3 || max(source, target) >= c.width {
		return nil
	}
	if c.header == nil && !slices.Contains(c.Read(), 2) && startsWithRowNumbers(rows) {
		return f.Fault(scan.ErrAmbiguous, rows[0].Line, "the first column only counts the rows; %v and %v if it is an index, or %v and %v",
			SourceRole.Field().Set("2"), TargetRole.Field().To("3"), SourceRole.Field().To("1"), TargetRole.Field().To("2"))
	}
	isNamed := slices.ContainsFunc(EndColumns(SourceRole, c.header), func(e endColumn) bool { return e.at == source && !endWords[e.family].weak })
	if isNamed || f.Merged || sharedValues(rows, source, target) > 0 {
		return nil
	}
	if c.header != nil && len(c.unclaimed()) > 0 && EndColumns(SourceRole, c.header) == nil && f.Header != nil {
		return f.unknownEnds(c)
	}
	const mostCompared = 24
	rows = rows[:min(len(rows), 500)]
	taken := c.taken()[TimeRole:]
	for b := range min(c.width, mostCompared) {
		for a := range b {
			if !slices.Contains(taken, a) && !slices.Contains(taken, b) && !holdsDates(rows, a) && sharedValues(rows, a, b) >= 1.0/3 {
				return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "%s and %s would be the ends, but share no name, as %s and %s do; %v and %v, or %v if the file is no table",
					c.Name(source), c.Name(target), c.Name(a), c.Name(b), SourceRole.Field().Set(), TargetRole.Field(), message.Option("Format"))
			}
		}
	}
	return nil
}

// sharedValues returns the share of the values of two columns that occur in both. A row in which they are equal
// proves nothing, since one column may be a copy of the other.
func sharedValues(rows []scan.Row, a, b int) float64 {
	telling := slices.DeleteFunc(slices.Clone(rows), func(r scan.Row) bool {
		return max(a, b) >= len(r.Cells) || r.Cells[a] == r.Cells[b] || r.Cells[a] == "" || r.Cells[b] == ""
	})
	shared, all := Overlap(telling, a, b)
	return float64(shared) / float64(max(1, all))
}

// Overlap counts the values that occur in both of two columns, and those that occur in either.
func Overlap(rows []scan.Row, a, b int) (shared, all int) {
	columns := map[string]int{} // a bit for each
	for _, r := range rows {
		for i, at := range [2]int{a, b} {
			if at < len(r.Cells) {
				columns[r.Cells[at]] |= 1 << i
			}
		}
	}
	for _, in := range columns {
		if in == 0b11 {
			shared++
		}
	}
	return shared, len(columns)
}

func (f *File) doubtSigns(c *Columns, rows []scan.Row) error {
	if c.At[amountRole] < 0 || f.Graph.Hints.statements || f.Graph.Hints.noStatements || f.NamesAreDeclared || f.Removal || !c.looksLikeStatements(rows) {
		return nil
	}
	return f.Fault(scan.ErrAmbiguous, 0, "the amounts have both signs, as in bank statements; %v if the signs give the directions, "+
		"or %v if negative amounts lead from %.40q to %.40q too",
		message.Option("Statements").Set("true"), message.Option("NoStatements").To("true"), c.Name(c.At[SourceRole]), c.Name(c.At[TargetRole]))
}

func (f *File) doubtDayNumbers(c *Columns, rows []scan.Row) error {
	times := ValuesAt(rows, c.At[TimeRole])
	isOpen := c.Times.Format == "" && f.TimeUnit == 0 && f.durationUnit(c) == 0 && c.Times.Unit == time.Second && !f.NamesAreDeclared
	if !isOpen || len(times) == 0 || slices.ContainsFunc(times, isNoRecentDayNumber) {
		return nil
	}
	return f.Fault(scan.ErrAmbiguous, 0, "the time %.20q in %s %v", times[0], c.Name(c.At[TimeRole]), withTimeCure(timetext.ErrDayNumber))
}

// doubtLabels looks for a label that is another one with spaces around it.
func (f *File) doubtLabels(c *Columns, rows []scan.Row) error {
	labels := cellsAt(rows, c.At[labelRole])
	at := slices.IndexFunc(labels, func(label string) bool { return strings.TrimSpace(label) != label })
	if at < 0 || f.Graph.names.allReal {
		return nil
	}
	trimmed, cure := strings.TrimSpace(labels[at]), message.New("%v with COL=trim(COL) to drop them", message.Option("Define").Set())
	if c.doubtsNames && slices.Contains(labels, trimmed) {
		return f.Fault(scan.ErrAmbiguous, 0, "the labels %.40q and %.40q differ only by spaces; %v, or %v", labels[at], trimmed, cure, realNames.To(allNames))
	}
	f.Notify(0, "the label %.40q keeps the spaces in its quotes, so it is not %.40q; %v", labels[at], trimmed, cure)
	return nil
}

// commentMarks returns the marks of comments with which some of the names start.
func commentMarks(names []string) (marks string) {
	for _, name := range names {
		if scan.IsComment(name) && !strings.Contains(marks, name[:1]) {
			marks += name[:1]
		}
	}
	return marks
}

func isNoRecentDayNumber(text string) bool {
	days, _ := strconv.ParseFloat(text, 64)
	return !MayBeDayNumber(days)
}

// MayBeDayNumber reports whether a spreadsheet would mean by a number a day in the years 1982 to 2050.
func MayBeDayNumber(number float64) bool { return 30000 <= number && number <= 55000 }

// startsWithRowNumbers reports whether the first column counts up from 0 or 1, and the next two share
// most of their values, as ends do.
func startsWithRowNumbers(rows []scan.Row) bool {
	first := 0
	if rows[0].Cells[0] == "1" {
		first = 1
	}
	for i, r := range rows {
		if len(r.Cells) < 3 || r.Cells[0] != strconv.Itoa(first+i) {
			return false
		}
	}
	shared, all := Overlap(rows, 1, 2)
	if len(rows) < 20 { // a few small weights are easily among the names
		return shared >= 2 && 4*shared >= 3*all
	}
	return 4*shared >= all
}
