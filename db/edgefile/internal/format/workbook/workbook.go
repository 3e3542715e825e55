package workbook

import (
	"archive/zip"
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/lists"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// workbook is the reading of the first visible, filled sheet of an Excel file. It goes to the XML itself,
// because a streaming library that takes a malformed sheet for a short one would lose edges silently.
type workbook struct {
	*table.File
	parts   map[string]*zip.File // by path
	size    int64                // of the archive
	sheets  []worksheet
	unread  []worksheet // the one being read, and those after it
	epoch   time.Time
	strings []string
	isDate  []bool // for each style of cell

	current              sheetRow
	text                 strings.Builder // of the string or the cell being read
	hasFormula, hasValue bool            // the cell being read has these elements
	flaws                sheetFlaws
	sample               []sheetRow
	held                 int   // cells in sample
	lastLine             int64 // of the last row that was not empty
	merges               merges
	table                *table.Table
	matrix               *lists.SheetMatrix // in place of the table
}

// maxInflation is how many times its packed size a part may claim, beyond a first 64 MiB.
const maxInflation = 200

// maxSharedItems is how many shared strings, styles or sheets a workbook may have, beyond one for each of its bytes.
const maxSharedItems = 1 << 20

// checkShared refuses a list of strings, styles or sheets that has grown too long.
func (w *workbook) checkShared(items int, what string) error {
	if int64(items) > maxSharedItems+w.size {
		return w.Fault(scan.ErrBadFile, 0, "the xlsx file has over %d more %s than bytes", maxSharedItems, what)
	}
	return nil
}

// Read reads a file of so many bytes.
func Read(f *table.File, r io.ReaderAt, size int64) error {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return f.Fault(scan.ErrBadFile, 0, "the xlsx file is cut off or damaged: %v", err)
	}
	w := &workbook{File: f, size: size, epoch: timetext.ExcelEpoch, parts: map[string]*zip.File{}}
	w.flaws.told = map[cellFlaw]bool{}
	for _, part := range slices.Backward(archive.File) { // the first of a name counts
		w.parts[part.Name] = part
	}
	for _, step := range []func() error{w.listSheets, w.readStrings, w.readStyles, w.readFirstFilled, w.flush} {
		if err := step(); err != nil {
			return err
		}
	}
	if w.matrix != nil {
		return w.matrix.Finish()
	}
	return w.refuseZeros()
}

// open returns a part, or nil if it is not there.
func (w *workbook) open(name string) (io.ReadCloser, error) {
	part := w.parts[name]
	if part == nil {
		return nil, nil
	}
	if part.UncompressedSize64 > 64<<20+maxInflation*min(part.CompressedSize64, uint64(w.size)) { // the packed size is a claim too
		return nil, w.Fault(scan.ErrBadFile, 0, "%s claims to be over %d times its packed size", name, maxInflation)
	}
	r, err := part.Open()
	if err != nil {
		return nil, w.Fault(scan.ErrBadFile, 0, "%s: %v", name, err)
	}
	return r, nil
}

// walk reads a part, if it is there. visit gets each element at its end.
func (w *workbook) walk(name string, visit func(*scan.XMLElement) error) error {
	r, err := w.open(name)
	if r == nil {
		return err
	}
	defer r.Close()
	return w.WalkXML(r, nil, visit)
}

var excelEscape = scan.LazyPattern(`_x[0-9A-Fa-f]{4}_`)

// gather collects the runs of a string, but not their pronunciation.
func (w *workbook) gather(e *scan.XMLElement) {
	if (e.Name.Local == "t" && e.Parent.Name.Local != "rPh") || e.Name.Local == "v" {
		w.text.Write(e.Text[:min(len(e.Text), max(0, scan.MaxRowLength-w.text.Len()))])
	}
}

func (w *workbook) takeText() string {
	text := w.text.String()
	w.text.Reset()
	if !strings.Contains(text, "_x") {
		return text
	}
	return excelEscape().ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

func (w *workbook) readStrings() error {
	return w.walk("xl/sharedStrings.xml", func(e *scan.XMLElement) error {
		w.gather(e)
		if e.Name.Local == "si" {
			w.strings = append(w.strings, w.takeText())
		}
		return w.checkShared(len(w.strings), "shared strings")
	})
}

// formatLiterals are the parts of a number format that are not codes.
var formatLiterals = scan.LazyPattern(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (w *workbook) readStyles() error {
	custom := map[string]bool{}
	return w.walk("xl/styles.xml", func(e *scan.XMLElement) error {
		id := e.Attribute("numFmtId")
		if e.Name.Local == "numFmt" {
			custom[id] = strings.ContainsAny(formatLiterals().ReplaceAllString(e.Attribute("formatCode"), ""), "dmyhsDMYHS")
		} else if e.Parent.Name.Local == "cellXfs" {
			n, _ := strconv.Atoi(id)
			builtIn := (14 <= n && n <= 22) || (27 <= n && n <= 36) || (45 <= n && n <= 47) || (50 <= n && n <= 58)
			w.isDate = append(w.isDate, builtIn || custom[id])
		}
		return w.checkShared(len(w.isDate)+len(custom), "styles")
	})
}

func (w *workbook) closeInSheet(e *scan.XMLElement) error {
	w.gather(e)
	switch e.Name.Local {
	case "f":
		w.hasFormula = w.hasFormula || e.Parent.Name.Local == "c"
	case "v", "is":
		w.hasValue = true
	case "c":
		return w.closeCell(e)
	case "row":
		return w.closeRow(e)
	}
	return nil
}

func (w *workbook) closeCell(e *scan.XMLElement) error {
	r := &w.current
	column := cmp.Or(columnOf(e.Attribute("r")), len(r.Cells)+1)
	if column > scan.MaxColumns || len(r.flaws)+len(r.zeros) > scan.MaxColumns {
		return w.Fault(scan.ErrBadFile, 0, "a row has more than %d cells", scan.MaxColumns)
	}
	stored := w.takeText()
	w.inspectCell(column-1, e.Attribute("t"), stored)
	value, err := w.cellText(e, stored)
	if value != "" || e.Attribute("r") == "" {
		widen(&r.Row, column)
		r.Cells[column-1] = value
		if cmp.Or(e.Attribute("t"), "n") == "n" {
			r.Kinds[column-1] = scan.NumberCell
		}
	}
	return err
}

func (w *workbook) closeRow(e *scan.XMLElement) error {
	r := w.current
	w.current = sheetRow{}
	line, _ := strconv.ParseInt(e.Attribute("r"), 10, 32)
	r.Line = max(line, w.lastLine+1)
	w.merges.fill(&r.Row)
	if table.FilledCells(r.Row) > 0 || r.flaws != nil {
		w.lastLine = r.Line
		w.sample = append(w.sample, r)
		w.held += len(r.Cells) + len(r.flaws) + len(r.zeros)
	}
	if len(w.sample) == scan.MostSampled || w.held >= scan.MostHeldCells {
		return w.flush()
	}
	return nil
}

func (w *workbook) cellText(e *scan.XMLElement, text string) (string, error) {
	switch kind := e.Attribute("t"); {
	case text == "" || kind == "e": // an error such as #N/A is no name
		return "", nil
	case kind == "s":
		at, err := strconv.Atoi(text)
		if err != nil || at < 0 || at >= len(w.strings) {
			return "", w.Fault(scan.ErrBadFile, 0, "cell %.20s refers to a string that the file lacks", e.Attribute("r"))
		}
		return strings.TrimSpace(w.strings[at]), nil
	case kind != "" && kind != "n":
		return strings.TrimSpace(text), nil
	}
	x, err := strconv.ParseFloat(text, 64)
	style, _ := strconv.Atoi(e.Attribute("s"))
	switch isDate := 0 <= style && style < len(w.isDate) && w.isDate[style]; {
	case err != nil || (!isDate && !strings.ContainsAny(text, ".eE")):
		return text, nil //nolint:nilerr // what is no number is judged as text
	case !isDate: // Excel writes 0.1 with seventeen digits
		return strconv.FormatFloat(x, 'f', -1, 64), nil
	}
	moment := timetext.FromDayNumber(w.epoch, x)
	if x < 1 {
		return moment.Format("15:04:05.999"), nil
	}
	if x == math.Trunc(x) {
		return moment.Format(time.DateOnly), nil
	}
	return moment.Format(time.RFC3339Nano), nil
}

// flush hands on the rows that are held. The first of them decide what the columns are.
func (w *workbook) flush() (err error) {
	if w.table == nil && w.matrix == nil {
		if err := w.begin(); err != nil {
			return err
		}
	}
	for i := 0; i < len(w.sample) && err == nil; i++ {
		err = w.Tolerate(w.addRow(w.sample[i]))
	}
	clear(w.sample)
	w.sample = w.sample[:0]
	w.held = 0
	return err
}

func (w *workbook) begin() (err error) {
	var filled []scan.Row
	for _, r := range w.sample {
		if table.FilledCells(r.Row) > 0 {
			filled = append(filled, r.Row)
		}
	}
	w.matrix, err = lists.NewSheetMatrix(w.File, filled, len(w.sample) == scan.MostSampled || w.held >= scan.MostHeldCells)
	if w.matrix != nil {
		if err != nil {
			return err
		}
		return w.doubtOtherSheets(filled[0].Cells)
	}
	w.table, err = w.NewTable(filled, 0)
	for _, r := range w.sample {
		if err != nil || filled == nil || r.Line == w.table.HeaderLine {
			w.tellAll(r)
		}
	}
	if err != nil {
		return err
	}
	return w.doubtOtherSheets(w.endHeadings(filled))
}

func (w *workbook) addRow(r sheetRow) error {
	if w.matrix != nil {
		w.tellAll(r)
		if table.FilledCells(r.Row) == 0 {
			return nil
		}
		return w.matrix.Add(r.Row)
	}
	if r.Line < w.table.FirstLine {
		return nil
	}
	if err := w.checkFlaws(r); err != nil || table.FilledCells(r.Row) == 0 {
		return err
	}
	r.Cells = append(r.Cells, make([]string, max(0, w.table.Width-len(r.Cells)))...)
	return w.table.Add(r.Row)
}
