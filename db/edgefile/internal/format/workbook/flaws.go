package workbook

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// A workbook stores each formula with its last result, and only that is read. A cell is flawed if the result is
// an error such as #N/A, or is missing because a program wrote the file and no spreadsheet has saved it since.
// Such a cell is empty. At an end of an edge it makes a bad row, and in another column that is used a notice.

const calculationCure = "open the workbook in a spreadsheet program, recalculate it and save it"

// cellFlaw is a cell without a value. Its column counts from 0.
type cellFlaw struct {
	column int
	value  string // of an error; empty for a formula that was never calculated
}

// sheetRow is a row with what its cells do not show.
type sheetRow struct {
	scan.Row
	flaws []cellFlaw
	zeros []int // columns whose formulas give 0
}

// sheetFlaws is what is known of the flaws of a whole sheet.
type sheetFlaws struct {
	told map[cellFlaw]bool
	// Some programs store 0 for each formula, and ask that the workbook be calculated when it is opened.
	wantsCalculation bool
	hasResult        bool   // some formula gives more than 0
	firstZero        string // a cell in a column that is used
}

// cellName returns a name like AB12.
func cellName(column int, line int64) string {
	name := strconv.FormatInt(line, 10)
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		name = string(rune('A'+(n-1)%26)) + name
	}
	return name
}

func (c cellFlaw) describe(line int64) (what, cure string) {
	if c.value == "" {
		return fmt.Sprintf("cell %s has a formula that was never calculated", cellName(c.column, line)), calculationCure
	}
	return fmt.Sprintf("cell %s has the error %.20q", cellName(c.column, line), c.value), "correct the cell or its formula"
}

// inspectCell records what is wrong with the cell that has just ended, given its type and its stored text.
func (w *workbook) inspectCell(column int, kind, stored string) {
	isEmptyText := w.hasValue && (kind == "str" || kind == "inlineStr")
	switch {
	case kind == "e" && stored != "":
		w.current.flaws = append(w.current.flaws, cellFlaw{column, stored})
	case !w.hasFormula:
	case stored == "" && !isEmptyText:
		w.current.flaws = append(w.current.flaws, cellFlaw{column: column})
	case stored == "0" && w.flaws.wantsCalculation:
		w.current.zeros = append(w.current.zeros, column)
	default:
		w.flaws.hasResult = true
	}
	w.hasFormula, w.hasValue = false, false
}

func (w *workbook) isUsed(column int) bool {
	return w.Side != nil || w.table.Keeps(column) || slices.Contains(w.table.Read(), column)
}

func (w *workbook) isEnd(column int) bool {
	t := w.table
	isComputed := slices.ContainsFunc(t.Computed, func(c table.ComputedColumn) bool { return c.At == column })
	return !isComputed && slices.Contains(slices.Concat(t.At[:table.TargetRole+1], t.Parts[table.SourceRole], t.Parts[table.TargetRole]), column)
}

// checkFlaws reports the flaws in a row below the header. One that has only errors is no edge, as where a
// formula was filled down beyond the data.
func (w *workbook) checkFlaws(r sheetRow) error {
	for _, column := range r.zeros {
		if w.flaws.firstZero == "" && w.isUsed(column) {
			w.flaws.firstZero = cellName(column, r.Line)
		}
	}
	isFilled := len(r.flaws) > 0 && table.FilledCells(r.Row) > 0
	for _, flaw := range r.flaws {
		if w.isEnd(flaw.column) && (isFilled || flaw.value == "") {
			what, cure := flaw.describe(r.Line)
			return w.Fault(scan.ErrBadRow, r.Line, "%s, so it names no vertex; %s", what, cure)
		}
	}
	for _, flaw := range r.flaws {
		if w.isUsed(flaw.column) {
			w.tell(flaw, r.Line)
		}
	}
	return nil
}

// tell gives notice of the first flaw of its kind in a column, for a few columns.
func (w *workbook) tell(flaw cellFlaw, line int64) {
	const mostTold = 10
	if w.flaws.told[flaw] || len(w.flaws.told) == mostTold {
		return
	}
	w.flaws.told[flaw] = true
	what, cure := flaw.describe(line)
	w.Notify(line, "%s, and is read as empty, as are others like it in its column; %s", what, cure)
}

// tellAll is for flaws in a header, or in rows that could not be understood: they may be the cause.
func (w *workbook) tellAll(r sheetRow) {
	for _, flaw := range r.flaws {
		w.tell(flaw, r.Line)
	}
}

func (w *workbook) refuseZeros() error {
	if w.flaws.firstZero != "" && !w.flaws.hasResult {
		return w.Fault(scan.ErrBadFile, 0, "every formula gives 0, as in cell %s, so they seem never to have been calculated; %s", w.flaws.firstZero, calculationCure)
	}
	return nil
}
