package workbook

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// worksheet is a visible sheet of a workbook.
type worksheet struct {
	name     string
	part     string // its path in the archive
	hasCells bool   // it is no chart, dialog or sheet of macros
}

func sheetNames(sheets []worksheet) (names []string) {
	for _, s := range sheets {
		names = append(names, s.name)
	}
	return names
}

// listSheets finds the visible sheets, and the settings of the workbook.
func (w *workbook) listSheets() error {
	positions := map[string]int{} // by the id of the relationship
	isTrue := func(text string) bool { return text == "1" || text == "true" }
	err := w.walk("xl/workbook.xml", func(e *scan.XMLElement) error {
		switch {
		case e.Name.Local == "sheet" && cmp.Or(e.Attribute("state"), "visible") == "visible":
			positions[e.Attribute("id")] = len(w.sheets)
			w.sheets = append(w.sheets, worksheet{name: e.Attribute("name"), hasCells: true})
		case isTrue(e.Attribute("date1904")):
			w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		case isTrue(e.Attribute("fullCalcOnLoad")):
			w.flaws.wantsCalculation = true
		}
		return w.checkShared(len(w.sheets), "sheets")
	})
	if err != nil {
		return err
	}
	return w.walk("xl/_rels/workbook.xml.rels", func(e *scan.XMLElement) error {
		at, known := positions[e.Attribute("Id")]
		if !known || e.Name.Local != "Relationship" {
			return nil
		}
		target, absolute := strings.CutPrefix(e.Attribute("Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		kind := strings.ToLower(path.Base(e.Attribute("Type")))
		w.sheets[at].part = target
		w.sheets[at].hasCells = kind != "chartsheet" && kind != "dialogsheet" && !strings.HasSuffix(kind, "macrosheet")
		return nil
	})
}

// candidateSheets returns the sheet that the options name, or else all that can hold a table.
func (w *workbook) candidateSheets() ([]worksheet, error) {
	tables := slices.DeleteFunc(slices.Clone(w.sheets), func(s worksheet) bool { return !s.hasCells })
	named := slices.IndexFunc(w.sheets, func(s worksheet) bool { return s.name == w.Sheet })
	switch {
	case w.Sheet != "" && named < 0:
		return nil, w.Fault(scan.ErrBadOption, 0, "%v %q: no such sheet; the sheets are %s",
			message.Option("Sheet"), w.Sheet, table.Excerpt(sheetNames(w.sheets)))
	case len(w.sheets) == 0:
		return nil, w.noWorksheet()
	case len(tables) == 0:
		return nil, w.Fault(scan.ErrBadFile, 0, "the visible sheets are charts, dialogs or macros: %s; unhide the sheet of data", table.Excerpt(sheetNames(w.sheets)))
	case w.Sheet == "":
		return tables, nil
	case !w.sheets[named].hasCells:
		return nil, w.Fault(scan.ErrBadOption, 0, "%v %q is a chart, a dialog or macros; the sheets of cells are %s",
			message.Option("Sheet"), w.Sheet, table.Excerpt(sheetNames(tables)))
	}
	return w.sheets[named : named+1], nil
}

func (w *workbook) noWorksheet() error {
	return w.Fault(scan.ErrBadFile, 0, "the zip file holds no worksheet; if it holds an edge file, unpack it first")
}

// readFirstFilled reads the first of the candidates that is not empty.
func (w *workbook) readFirstFilled() error {
	sheets, err := w.candidateSheets()
	if err != nil {
		return err
	}
	empty := map[string]bool{} // many sheets may claim one large part
	for i, sheet := range sheets {
		if empty[sheet.part] {
			continue
		}
		if w.parts[sheet.part] == nil {
			return w.noWorksheet()
		}
		w.unread = sheets[i:]
		if err := w.readMerges(sheet.part); err != nil {
			return err
		}
		if err := w.walk(sheet.part, w.closeInSheet); err != nil {
			return err
		}
		if w.table != nil || w.matrix != nil || len(w.sample) > 0 {
			return nil
		}
		empty[sheet.part] = true
	}
	w.unread = nil
	return nil
}
