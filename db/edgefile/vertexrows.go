package edgefile

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
)

// namesVertex reports whether a row has a source and nothing of a target, as the root has in a table
// of parents. Among edges to remove such a row stays bad: an empty value must not widen a removal.
func (t *table) namesVertex(r row, e db.Edge) bool {
	if e.To != "" || e.From == "" || len(e.From) > db.MaxNameLength {
		return false
	}
	if t.file.RequireTime || t.needsTargets || t.bipartite {
		return false
	}
	return !slices.ContainsFunc(t.parts[targetRole], func(at int) bool { return r.cells[at] != "" })
}

// addVertexRow declares the source of a row that has no target.
func (t *table) addVertexRow(r row, name string) error {
	f := t.file
	if err := t.checkEnds(r); err != nil {
		return err
	}
	t.blank[targetRole]++
	if t.blank[targetRole] == 1 {
		t.firstVertex = r.line
		if f.Live {
			f.notice(r.line, "%s is empty, so this row and any like it are read as vertices, not edges", t.name(t.at[targetRole]))
		}
	}
	if t.inChunk {
		f.yield(db.Edge{From: name}, nil)
		return nil
	}
	f.reader.vertices = append(f.reader.vertices, strings.Clone(name))
	return nil
}

func (t *table) reportVertexRows() {
	f, rows := t.file, t.blank[targetRole]
	switch {
	case rows == 0 || f.Live:
	case rows == 1:
		f.notice(t.firstVertex, "1 row has no target in %s, and is read as a vertex", t.name(t.at[targetRole]))
	default:
		f.notice(t.firstVertex, "%d rows have no target in %s, and are read as vertices; this is the first", rows, t.name(t.at[targetRole]))
	}
}
