package workbook

import (
	"io"
	"slices"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// openingRows is how many filled rows of another sheet are searched for a header.
const openingRows = 20

// endHeadings returns the header's cells above the ends, or all its cells if an end is computed. Without a header
// there are none, which any sheet has. It is nil for a table that is not of edges.
func (w *workbook) endHeadings(rows []scan.Row) []string {
	at := slices.IndexFunc(rows, func(r scan.Row) bool { return r.Line == w.table.HeaderLine })
	if w.Side != nil {
		return nil
	}
	if at < 0 {
		return []string{}
	}
	header := rows[at].Cells
	source, target := w.table.At[table.SourceRole], w.table.At[table.TargetRole]
	if min(source, target) < 0 || max(source, target) >= len(header) {
		return header
	}
	return []string{header[source], header[target]}
}

// doubtOtherSheets stops if a later sheet has rows under the same headings, as when each month has a sheet.
// Of other sheets it gives notice.
func (w *workbook) doubtOtherSheets(headings []string) error {
	if len(w.unread) < 2 {
		return nil
	}
	seen := map[string]bool{} // many sheets may claim one large part
	for _, sheet := range w.unread[1:] {
		if headings != nil && !seen[sheet.part] && w.hasRowsUnder(headings, sheet) {
			return w.Fault(scan.ErrAmbiguous, 0, "the sheets %.40q and %.40q both hold edges; choose one with %v, or copy all rows to one sheet",
				w.unread[0].name, sheet.name, message.Option("Sheet"))
		}
		seen[sheet.part] = true
	}
	w.Notify(0, "only the first sheet of %s is read; choose another with %v", table.Excerpt(sheetNames(w.unread)), message.Option("Sheet"))
	return nil
}

// hasRowsUnder reports whether one of a sheet's opening rows has all the headings, and is not its last.
func (w *workbook) hasRowsUnder(headings []string, sheet worksheet) (found bool) {
	other := &workbook{File: w.File, epoch: w.epoch, strings: w.strings, isDate: w.isDate}
	rows, hasHeader := 0, false
	// A sheet that is damaged is judged by what comes before the damage.
	_ = w.walk(sheet.part, func(e *scan.XMLElement) error {
		if e.Name.Local != "row" {
			return other.closeInSheet(e)
		}
		row := other.current.Row
		other.current = sheetRow{}
		if table.FilledCells(row) == 0 {
			return nil
		}
		rows++
		found = hasHeader
		if found || rows > openingRows {
			return io.EOF
		}
		cells := map[string]bool{"": true}
		for _, cell := range row.Cells {
			cells[table.Fold(cell)] = true
		}
		hasHeader = !slices.ContainsFunc(headings, func(heading string) bool { return !cells[table.Fold(heading)] })
		return nil
	})
	return found
}
