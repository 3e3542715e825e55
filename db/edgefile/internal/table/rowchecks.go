package table

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

func (t *Table) badEnd(r scan.Row, e db.Edge) error {
	for end, name := range []string{e.From, e.To} {
		if name != "" {
			continue
		}
		at := t.At[end]
		if part := slices.IndexFunc(t.Parts[end], func(at int) bool { return t.isEmptyEnd(r.Cells[at]) }); part >= 0 {
			at = t.Parts[end][part]
		}
		if word := r.Cells[at]; word != "" {
			return t.file.Fault(scan.ErrBadRow, r.Line, "the row has no %s: %s is %s, which stands for an empty cell; %v if it is a name",
				Role(end), t.Name(at), word, realNames.Set(asTyped(word)))
		}
		return t.file.Fault(scan.ErrBadRow, r.Line, "the row has no %s: %s is empty", Role(end), t.Name(at))
	}
	return t.file.Fault(scan.ErrBadRow, r.Line, "a name is longer than %d bytes", db.MaxNameLength)
}

func (t *Table) checkEnds(r scan.Row) error {
	for end := range TargetRole + 1 {
		at := t.At[end]
		for _, part := range t.Parts[end] {
			if r.Kind(part) == scan.NestedCell {
				at = part
			}
		}
		if r.Kind(at) == scan.NestedCell {
			return t.file.Fault(scan.ErrBadRow, r.Line, "the %s %.40q is not a name; write one edge an object, with a text or a number at each end, or give a path such as sender.iban", end, r.Cells[at])
		}
	}
	if t.arrow != "" && r.Cells[1] != t.arrow {
		return t.file.Fault(scan.ErrBadRow, r.Line, "the row has %.20q where the first has %s", r.Cells[1], t.arrow)
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped into the wrong columns.
func (t *Table) checkWidth(r scan.Row) error {
	f, n := t.file, len(r.Cells)
	if n < t.needed {
		return f.Fault(scan.ErrBadRow, r.Line, "the row has %d of the %d cells that it needs: %s", n, t.needed, Excerpt(r.Cells))
	}
	extra := r.Cells[min(n, t.Width):]
	afterAmount := t.At[amountRole] + 1 // an empty extra cell may come from an amount like 1,500
	splitAmount := len(extra) > 0 && n != t.commonWidth && 0 < afterAmount && afterAmount < t.Width && amounttext.IsNumber(r.Cells[afterAmount])
	endsChosen := t.header == nil && f.Source != "" && f.Target != ""
	extraText := slices.ContainsFunc(extra, func(cell string) bool { return cell != "" })
	if endsChosen || (!splitAmount && !extraText) {
		return nil
	}
	if t.header != nil {
		return f.Fault(scan.ErrBadRow, r.Line, "the row has %d cells and the header has %d; quote a cell that holds the delimiter", n, t.Width)
	}
	isWhole := func(cell string) bool { return strings.Trim(cell, "0123456789") == "" }
	mayListSuccessors := !t.attributed && !slices.ContainsFunc(r.Cells, func(cell string) bool { return !isWhole(cell) })
	isBroken := n > 4 || slices.ContainsFunc(extra, func(cell string) bool { return !amounttext.IsNumber(cell) })
	if isBroken || mayListSuccessors {
		kind := scan.ErrAmbiguous
		if isBroken {
			kind = scan.ErrBadRow
		}
		return f.Fault(kind, r.Line, "the row has %d cells and others have %d: %s; quote a name that holds the delimiter, "+
			"or %v and %v to ignore the rest; if a row lists successors, %v",
			n, t.Width, Excerpt(r.Cells), message.Option("Source").Set("1"), message.Option("Target").To("2"),
			message.Option("Format").Set("adjacency", "sif"))
	}
	if !t.ragged {
		t.ragged = true
		f.Notify(r.Line, "this row has more cells than others; each row is still read as one edge")
	}
	return nil
}

// namesVertex reports whether a row has a source and nothing of a target, as the root has in a table
// of parents. Among edges to remove such a row stays bad: an empty value must not widen a removal.
func (t *Table) namesVertex(r scan.Row, e db.Edge) bool {
	if e.To != "" || e.From == "" || len(e.From) > db.MaxNameLength {
		return false
	}
	if t.file.RequireTime || t.file.Removal || t.NeedsTargets || t.Bipartite {
		return false
	}
	return !slices.ContainsFunc(t.Parts[TargetRole], func(at int) bool { return !t.isEmptyEnd(r.Cells[at]) })
}

// addVertexRow declares the source of a row that has no target.
func (t *Table) addVertexRow(r scan.Row, name string) error {
	f := t.file
	if err := t.checkEnds(r); err != nil {
		return err
	}
	t.Blank[TargetRole]++
	if t.Blank[TargetRole] == 1 {
		t.FirstVertex = r.Line
		if f.Live {
			f.Notify(r.Line, "%s is empty, so this row and any like it are read as vertices, not edges", t.Name(t.At[TargetRole]))
		}
	}
	if t.inChunk {
		f.Yield(db.Edge{From: name}, nil)
		return nil
	}
	f.Graph.Declared = append(f.Graph.Declared, strings.Clone(name))
	f.surplus++
	return nil
}

func (t *Table) reportVertexRows() {
	f, rows := t.file, t.Blank[TargetRole]
	switch {
	case rows == 0 || f.Live:
	case rows == 1:
		f.Notify(t.FirstVertex, "1 row has no target in %s, and is read as a vertex", t.Name(t.At[TargetRole]))
	default:
		f.Notify(t.FirstVertex, "%d rows have no target in %s, and are read as vertices; this is the first", rows, t.Name(t.At[TargetRole]))
	}
}
