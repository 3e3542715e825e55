package edgefile

import (
	"archive/zip"
	"cmp"
	"io"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/timetext"
)

// workbook is the reading of the first visible sheet of an Excel file. It goes to the XML itself,
// because a streaming library that takes a malformed sheet for a short one would lose edges silently.
type workbook struct {
	*file
	archive *zip.Reader
	size    int64  // of the archive
	sheet   string // its path
	epoch   time.Time
	strings []string
	isDate  []bool // for each style of cell

	cells  []string
	kinds  []cellKind
	text   strings.Builder // of the string or the cell being read
	sample []row
	held   int // cells in sample
	table  *table
}

// maxInflation is how many times its packed size a part may claim, beyond a first 64 MiB.
const maxInflation = 200

// mostHeldCells ends a sample of rows early. A few bytes of xlsx or Parquet can stand for a row of
// thousands of empty cells.
const mostHeldCells = 1 << 20

// maxSharedItems is how many shared strings, styles or sheets a workbook may have, beyond one for each of its bytes.
const maxSharedItems = 1 << 20

// checkShared refuses a list of strings, styles or sheets that has grown too long.
func (w *workbook) checkShared(items int, what string) error {
	if int64(items) > maxSharedItems+w.size {
		return w.fault(ErrBadFile, 0, "the xlsx file has over %d more %s than bytes", maxSharedItems, what)
	}
	return nil
}

func (f *file) readWorkbook(r io.ReaderAt, size int64) (err error) {
	w := &workbook{file: f, size: size, epoch: timetext.ExcelEpoch}
	w.archive, err = zip.NewReader(r, size)
	if err != nil {
		return f.fault(ErrBadFile, 0, "the xlsx file is cut off or damaged: %v", err)
	}
	for _, step := range []func() error{w.findSheet, w.readStrings, w.readStyles} {
		if err := step(); err != nil {
			return err
		}
	}
	if !w.has(w.sheet) {
		return f.fault(ErrBadFile, 0, "the zip file holds no worksheet; if it holds an edge file, unpack it first")
	}
	if err := w.walk(w.sheet, w.closeInSheet); err != nil {
		return err
	}
	if err := w.flush(); err != nil {
		return err
	}
	return w.table.finish()
}

func (w *workbook) has(name string) bool {
	return slices.ContainsFunc(w.archive.File, func(f *zip.File) bool { return f.Name == name })
}

// walk reads a part, if it is there. visit gets each element at its end, and its parent's name.
func (w *workbook) walk(name string, visit func(e *xmlElement, parent *xmlElement) error) error {
	at := slices.IndexFunc(w.archive.File, func(f *zip.File) bool { return f.Name == name })
	if at < 0 {
		return nil
	}
	part := w.archive.File[at]
	if part.UncompressedSize64 > 64<<20+maxInflation*min(part.CompressedSize64, uint64(w.size)) { // the packed size is a claim too
		return w.fault(ErrBadFile, 0, "%s claims to be over %d times its packed size", name, maxInflation)
	}
	r, err := part.Open()
	if err != nil {
		return w.fault(ErrBadFile, 0, "%s: %v", name, err)
	}
	defer r.Close()
	return xmlWalker{file: w.file, close: func(path []xmlElement) error {
		return visit(&path[len(path)-1], &path[max(0, len(path)-2)])
	}}.walk(r)
}

func (w *workbook) findSheet() error {
	var names, ids []string
	err := w.walk("xl/workbook.xml", func(e, _ *xmlElement) error {
		from1904 := e.attribute("date1904")
		if e.Name.Local == "sheet" && cmp.Or(e.attribute("state"), "visible") == "visible" {
			names = append(names, e.attribute("name"))
			ids = append(ids, e.attribute("id"))
		} else if from1904 == "1" || from1904 == "true" {
			w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return w.checkShared(len(names), "sheets")
	})
	chosen := 0
	if w.Sheet != "" {
		chosen = slices.Index(names, w.Sheet)
		if chosen < 0 && err == nil {
			return w.fault(ErrBadOption, 0, "Options.Sheet %q: no such sheet; the sheets are %s", w.Sheet, excerpt(names))
		}
	} else if len(names) > 1 {
		w.notice(0, "only the first sheet of %s is read; choose another with Options.Sheet", excerpt(names))
	}
	if err != nil || len(ids) == 0 {
		return err
	}
	return w.walk("xl/_rels/workbook.xml.rels", func(e, _ *xmlElement) error {
		if target, absolute := strings.CutPrefix(e.attribute("Target"), "/"); e.attribute("Id") == ids[chosen] {
			w.sheet = target
			if !absolute {
				w.sheet = path.Join("xl", target)
			}
		}
		return nil
	})
}

var excelEscape = lazyPattern(`_x[0-9A-Fa-f]{4}_`)

// gather collects the runs of a string, but not their pronunciation.
func (w *workbook) gather(e, parent *xmlElement) {
	if (e.Name.Local == "t" && parent.Name.Local != "rPh") || e.Name.Local == "v" {
		w.text.Write(e.text[:min(len(e.text), max(0, maxRowLength-w.text.Len()))])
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
	return w.walk("xl/sharedStrings.xml", func(e, parent *xmlElement) error {
		w.gather(e, parent)
		if e.Name.Local == "si" {
			w.strings = append(w.strings, w.takeText())
		}
		return w.checkShared(len(w.strings), "shared strings")
	})
}

// formatLiterals are the parts of a number format that are not codes.
var formatLiterals = lazyPattern(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (w *workbook) readStyles() error {
	custom := map[string]bool{}
	return w.walk("xl/styles.xml", func(e, parent *xmlElement) error {
		id := e.attribute("numFmtId")
		if e.Name.Local == "numFmt" {
			custom[id] = strings.ContainsAny(formatLiterals().ReplaceAllString(e.attribute("formatCode"), ""), "dmyhsDMYHS")
		} else if parent.Name.Local == "cellXfs" {
			n, _ := strconv.Atoi(id)
			builtIn := (14 <= n && n <= 22) || (27 <= n && n <= 36) || (45 <= n && n <= 47) || (50 <= n && n <= 58)
			w.isDate = append(w.isDate, builtIn || custom[id])
		}
		return w.checkShared(len(w.isDate)+len(custom), "styles")
	})
}

func (w *workbook) closeInSheet(e, parent *xmlElement) error {
	w.gather(e, parent)
	switch e.Name.Local {
	case "c":
		column := 0
		for _, letter := range strings.TrimRight(e.attribute("r"), "0123456789") {
			column = min(26*column+int(letter&31), maxColumns+1)
		}
		column = cmp.Or(column, len(w.cells)+1)
		if column > maxColumns {
			return w.fault(ErrBadFile, 0, "a row has more than %d cells", maxColumns)
		}
		value, err := w.cellText(e)
		if value != "" || e.attribute("r") == "" {
			w.cells = append(w.cells, make([]string, max(0, column-len(w.cells)))...)
			w.kinds = append(w.kinds, make([]cellKind, len(w.cells)-len(w.kinds))...)
			w.cells[column-1] = value
			if cmp.Or(e.attribute("t"), "n") == "n" {
				w.kinds[column-1] = numberCell
			}
		}
		return err
	case "row":
		line, _ := strconv.ParseInt(e.attribute("r"), 10, 32)
		if n := len(w.sample); n > 0 {
			line = max(line, w.sample[n-1].line+1)
		}
		if r := (row{max(1, line), w.cells, w.kinds}); filledCells(r) > 0 {
			w.sample = append(w.sample, r)
			w.held += len(r.cells)
		}
		w.cells, w.kinds = nil, nil
		if len(w.sample) == mostSampled || w.held >= mostHeldCells {
			return w.flush()
		}
	}
	return nil
}

func (w *workbook) cellText(e *xmlElement) (string, error) {
	text := w.takeText()
	switch kind := e.attribute("t"); {
	case text == "" || kind == "e": // an error such as #N/A is no name
		return "", nil
	case kind == "s":
		at, err := strconv.Atoi(text)
		if err != nil || at < 0 || at >= len(w.strings) {
			return "", w.fault(ErrBadFile, 0, "cell %.20s refers to a string that the file lacks", e.attribute("r"))
		}
		return strings.TrimSpace(w.strings[at]), nil
	case kind != "" && kind != "n":
		return strings.TrimSpace(text), nil
	}
	x, err := strconv.ParseFloat(text, 64)
	style, _ := strconv.Atoi(e.attribute("s"))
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
	if w.table == nil {
		w.table, err = w.newTable(w.sample, 0)
		if err != nil {
			return err
		}
	}
	for _, r := range w.sample {
		if r.line >= w.table.firstLine && err == nil {
			r.cells = append(r.cells, make([]string, max(0, w.table.width-len(r.cells)))...)
			err = w.tolerate(w.table.add(r))
		}
	}
	clear(w.sample)
	w.sample = w.sample[:0]
	w.held = 0
	return err
}
