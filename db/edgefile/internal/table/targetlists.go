package table

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// printedList matches a list of texts or numbers as Python or JSON writes it into a cell.
var (
	printedList = scan.LazyPattern(`^\[\s*(('[^'\\]*'|"[^"\\]*"|-?\d+)\s*(,\s*|\]$))*\]?$`)
	printedItem = scan.LazyPattern(`'[^']*'|"[^"]*"|-?\d+`)
)

// listedTargets returns the items of a target that is a list of names. In a cell of text it counts as
// one only if the source has no brackets, which would show that names have them.
func (t *Table) listedTargets(r scan.Row) (names []string, isList bool) {
	cell := r.Cells[t.At[TargetRole]]
	if r.Kind(t.At[TargetRole]) != scan.NestedCell {
		mayBeList := t.file.Summary.Delimiter != 0 && t.file.Target != "" && !t.file.Exported && !strings.HasPrefix(r.Cells[t.At[SourceRole]], "[")
		if !mayBeList || !strings.HasSuffix(cell, "]") || !printedList().MatchString(cell) {
			return nil, false
		}
		for _, item := range printedItem().FindAllString(cell, -1) {
			names = append(names, strings.Trim(item, `'"`))
		}
		return names, true
	}
	return namesInArray(cell)
}

// listedSources returns the items of a source that is an array of names, if an option has chosen it.
func (t *Table) listedSources(r scan.Row) (names []string, isList bool) {
	if r.Kind(t.At[SourceRole]) != scan.NestedCell || t.file.Source == "" {
		return nil, false
	}
	return namesInArray(r.Cells[t.At[SourceRole]])
}

func namesInArray(cell string) (names []string, isList bool) {
	var items []json.RawMessage
	if json.Unmarshal([]byte(cell), &items) != nil {
		return nil, false
	}
	for _, item := range items {
		name := string(item)
		if !amounttext.IsNumber(name) && (item[0] != '"' || json.Unmarshal(item, &name) != nil) {
			return nil, false
		}
		names = append(names, name)
	}
	return names, true
}

// emitToEach hands on an edge with each name at one end. With none, the other end is still a vertex.
func (t *Table) emitToEach(r scan.Row, end Role, names []string) error {
	if t.key != nil && len(names) > 1 {
		return t.file.Fault(scan.ErrBadRow, r.Line, "the row has one key for %d %ss; give each edge a row, or %v", len(names), end, keyOption.Set(db.KeyOfEnds))
	}
	at := t.At[end]
	r.Cells, r.Kinds = slices.Clone(r.Cells), slices.Clone(r.Kinds)
	if at < len(r.Kinds) {
		r.Kinds[at] = scan.TextCell
	}
	if len(names) == 0 {
		r.Cells[t.At[SourceRole]] = r.Cells[t.At[TargetRole-end]]
		at, names = t.At[TargetRole], []string{""}
	}
	for i, name := range names {
		if r.Cells[at] = name; i > 0 {
			t.file.surplus--
		}
		if err := t.emitEdge(r); err != nil {
			return err
		}
	}
	return nil
}
