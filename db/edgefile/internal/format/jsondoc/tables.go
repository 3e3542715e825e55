package jsondoc

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// tableReader returns the reader of a value that is a table, or nil, and whether the table has the columns
// that are needed. The layouts are those of pandas' to_json and to_dict.
func (d *jsonDocument) tableReader(v *jsonValue, meant bool) (read func() error, sure bool) {
	columns := v.member("columns", arrayKind)
	data := cmp.Or(v.member("data", arrayKind), v.member("rows", arrayKind), v.member("values", arrayKind))
	isList := v.kind == arrayKind && (v.size > 0 || meant)
	switch {
	case isList && v.holds&arrayKind != 0 && v.holds&objectKind == 0: // values
		return func() error { return d.readArrays(v, nil) }, false
	case isList && (v.holds&objectKind != 0 || v.size == 0): // records
		return func() error { return d.readObjects(v) }, fits(d.File, v.innerNames())
	case v.kind != objectKind || v.size == 0:
		return nil, false
	case columns != nil && data != nil && data.holdsOnly(arrayKind) && data.size+columns.size > 0 && (data.size > 0 || !v.pointsAtItself()): // split
		return func() error { return d.readArrays(data, columns) }, true
	case data != nil && v.member("schema", objectKind).member("fields", arrayKind) != nil: // table
		return func() error { return d.readObjects(data) }, true
	case d.Source == keyAsSource:
		return nil, false
	case v.isColumnwise() && !d.leadsInto(v) && (fits(d.File, v.names()) || (meant && amounttext.IsNumber(d.Source) && amounttext.IsNumber(d.Target))): // columns, list
		return func() error { return d.readColumns(v) }, true
	case v.holds == objectKind && d.isRowwise(v): // index
		return func() error { return d.readObjects(v) }, true
	}
	return nil, false
}

// isColumnwise reports whether the members of an object could be columns of one length.
func (v *jsonValue) isColumnwise() bool {
	if (v.holds != objectKind && v.holds != arrayKind) || len(v.parts) < 2 || (v.holds == arrayKind && v.pointsAtItself()) {
		return false
	}
	first := v.parts[0]
	differs := func(column *jsonValue) bool {
		both := min(len(column.parts), len(first.parts))
		return column.size != first.size || (both > 0 && column.parts[0].name != first.parts[0].name)
	}
	return !slices.ContainsFunc(v.parts, differs) && v.innerKinds()&plainKinds != 0
}

// isRowwise reports whether the members of an object are rows, each under a name of its own.
func (d *jsonDocument) isRowwise(v *jsonValue) bool {
	isNoRow := func(row *jsonValue) bool {
		return row.size > 0 && len(row.parts) == row.size && (!fits(d.File, row.names()) || (row.holds&plainKinds == 0 && !wantsPaths(d.File)))
	}
	return len(v.parts) > 0 && fits(d.File, v.parts[0].names()) && !isNoRow(v.parts[0]) && (d.Source != "" || !slices.ContainsFunc(v.parts, isNoRow))
}

// readObjects reads the items of an array, or the members of an object, as rows.
func (d *jsonDocument) readObjects(v *jsonValue) error {
	defer asUnordered(d.File)()
	rows := newJSONTable(d.File)
	return rows.finishAfter(d.eachObject(v, rows.addObject))
}

// asUnordered has the rows judged as those of JSON Lines, whose members have no order that could tell
// the ends, until restore is called.
func asUnordered(f *table.File) (restore func()) {
	name := f.Summary.Format
	f.Summary.Format = "jsonl"
	return func() { f.Summary.Format = name }
}

// readColumns reads an object of columns, with a cursor in each. Cells with names must have them in one order.
func (d *jsonDocument) readColumns(v *jsonValue) error {
	if len(v.parts) < v.size {
		return d.Fault(scan.ErrBadFile, 0, "the table has more than %d columns", len(v.parts))
	}
	cursors := make([]*jsonCursor, v.size)
	for at, column := range v.parts {
		cursors[at] = newJSONCursor(d.File, d.textFrom(column.start))
		cursors[at].token()
	}
	rows := &arrayTable{File: d.File, header: v.names()}
	values, names := make([]json.RawMessage, v.size), make([]string, v.size)
	for number := int64(1); number <= int64(v.parts[0].size); number++ {
		for at, cursor := range cursors {
			names[at], values[at] = cursor.name(v.holds), cursor.value()
			if cursor.err != nil {
				return cursor.err
			}
			if names[at] != names[0] {
				return d.Fault(scan.ErrBadFile, number, "column %.40q has the row %.40q where the first has %.40q; write the table as records",
					rows.header[at], names[at], names[0])
			}
		}
		if err := d.Tolerate(rows.add(number, values)); err != nil {
			return err
		}
	}
	return rows.finishAfter(nil)
}

// readArrays reads an array of arrays. Without an array of columns, the first row may be a header.
func (d *jsonDocument) readArrays(data, columns *jsonValue) error {
	if columns != nil && columns.size > scan.MaxColumns {
		return d.Fault(scan.ErrBadFile, 0, "the table has more than %d columns", scan.MaxColumns)
	}
	rows := &arrayTable{File: d.File}
	err := d.each(columns, func(_ int64, _ string, text json.RawMessage) error {
		name, _ := jsonCell(text)
		rows.header = append(rows.header, cmp.Or(partsOf(text).text("name"), name))
		return nil
	})
	if err != nil {
		return err
	}
	return rows.finishAfter(d.each(data, func(number int64, _ string, text json.RawMessage) error {
		if text[0] != '[' {
			return d.Fault(scan.ErrBadRow, number, "this is not an array: %.60q", text)
		}
		return rows.add(number, itemsOf(text))
	}))
}

// arrayTable is the reading of rows whose cells have an order.
type arrayTable struct {
	*table.File
	header []string   // nil if the rows must tell
	held   []scan.Row // the first rows, by which the columns are judged
	table  *table.Table
}

func (a *arrayTable) add(number int64, values []json.RawMessage) error {
	if len(values) == 0 {
		return nil
	}
	if len(values) > scan.MaxColumns {
		return a.Fault(scan.ErrBadRow, number, "the row has more than %d cells", scan.MaxColumns)
	}
	r := scan.Row{Line: number, Cells: make([]string, len(values)), Kinds: make([]scan.CellKind, len(values))}
	for at, value := range values {
		r.Cells[at], r.Kinds[at] = jsonCell(value)
	}
	a.held = append(a.held, r)
	if a.table == nil && len(a.held) < scan.MostSampled {
		return nil
	}
	return a.flush()
}

func (a *arrayTable) flush() (err error) {
	switch {
	case a.table != nil:
	case a.header != nil:
		a.table, err = a.TableWith(a.header, a.held)
	default:
		err = a.checkSquare()
		if err == nil {
			a.table, err = a.NewTable(a.held, 0)
		}
	}
	if err != nil {
		return err
	}
	held := a.held
	a.held = a.held[:0]
	for _, r := range held {
		if r.Line <= a.table.HeaderLine {
			continue
		}
		if err := a.Tolerate(a.table.Emit(r)); err != nil {
			return err
		}
	}
	return nil
}

// checkSquare speaks up about numbers that may be an adjacency matrix, whose first two columns are no ends.
func (a *arrayTable) checkSquare() error {
	size := len(a.held[0].Cells)
	if a.Source != "" || a.Side != nil || size < 3 || min(size, scan.MostSampled) != len(a.held) {
		return nil
	}
	zeros := 0
	for _, r := range a.held {
		for at, cell := range r.Cells {
			if !amounttext.IsNumber(cell) || len(r.Cells) != size || r.Kinds[at] != scan.NumberCell {
				return nil
			}
			if amounttext.IsZero(cell) {
				zeros++
			}
		}
	}
	doubt := message.New("the rows may be edges or a square matrix; %v and %v for edges, and save a matrix as CSV",
		message.Option("Source").Set("1"), message.Option("Target").To("2"))
	if zeros >= size || !format.ReadsAsEdges(a.held) {
		return a.Fault(scan.ErrAmbiguous, 0, "%v", doubt)
	}
	a.Notify(0, "read as edges, though %v", doubt)
	return nil
}

// finishAfter hands on the rows that are held, unless reading them has failed.
func (a *arrayTable) finishAfter(err error) error {
	if err != nil || len(a.held) == 0 {
		return err
	}
	return a.flush()
}

// leadsInto reports whether a wanted path goes through a member of an object, which is then a row and no table.
func (d *jsonDocument) leadsInto(v *jsonValue) bool {
	return slices.ContainsFunc(wantedPaths(d.File), func(path string) bool {
		outer, _, _ := strings.Cut(path, ".")
		return v.member(path, nestedKinds) == nil && v.member(outer, nestedKinds) != nil
	})
}
