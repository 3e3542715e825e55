package table

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// namesVertex reports whether a row has a source and nothing of a target, as the root has in a table
// of parents. Among edges to remove such a row stays bad: an empty value must not widen a removal.
func (t *Table) namesVertex(r scan.Row, e db.Edge) bool {
	if e.To != "" || e.From == "" || len(e.From) > db.MaxNameLength {
		return false
	}
	if t.file.RequireTime || t.NeedsTargets || t.Bipartite {
		return false
	}
	return !slices.ContainsFunc(t.Parts[TargetRole], func(at int) bool { return r.Cells[at] != "" })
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
