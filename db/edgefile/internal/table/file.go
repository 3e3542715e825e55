package table

import (
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

// File is the reading of one input.
type File struct {
	scan.Input
	Graph *Gathering
	Like  *db.Schema        // of the graph that the edges are for, if it exists
	Usual map[string]string // the columns to prefer
	Yield func(db.Edge, error) bool
	Side  sideTable // takes the rows, if they are not edges

	Line  int64  // of the row that was handed on last
	table *Table // the one that was made last

	// surplus is how many more rows than edges there have been, bad rows aside.
	surplus int64

	digest uint64 // of that row, if it has an id and has not been checked
	ids    rowIDs

	Declared tabular.Declaration

	// NamesAreDeclared is set by a format in which a name is no cell, and so cannot be a missing value.
	NamesAreDeclared bool

	HasIDSpaces bool // Yield compares them

	Exported   bool   // it has a mark that only an export has
	Escaped    bool   // it has EscapedColumn
	currencies string // the ones that have rates, once a message has listed them
}

// Rows returns how many rows there have been, whether they gave one edge, several or none.
func (f *File) Rows() int64 { return f.Summary.Edges + f.Summary.Skipped + f.surplus }

// Finish ends the file's table, if it has one. It is for after a format's reader has added the last row.
func (f *File) Finish() error {
	if f.table == nil {
		return nil
	}
	return f.table.finish()
}

// DeclareDirection records what the file says about its edges.
func (f *File) DeclareDirection(line int64, undirected bool) error {
	r := f.Graph
	if hasKeys := r.endKeysIn != "" && (r.endKeysIn != f.Summary.Name || f.Summary.Edges > 0); hasKeys && undirected && !f.ignoresDirection() {
		return f.Fault(scan.ErrAmbiguous, line, "these edges are undirected, and earlier ones got their keys as directed edges; %v",
			message.Option("Undirected").Set("true"))
	}
	if undirected {
		r.UndirectedIn = f.Summary.Name
	} else {
		r.directedIn = f.Summary.Name
	}
	if r.directedIn == r.UndirectedIn && !f.Undirected {
		return f.Fault(scan.ErrAmbiguous, line, "some edges are directed and some are not; %v to ignore all directions",
			message.Option("Undirected").Set("true"))
	}
	if r.directedIn != "" && r.UndirectedIn != "" && !f.Undirected {
		return f.Fault(scan.ErrAmbiguous, line, "%s has directed edges and %s has undirected ones; %v to ignore all directions",
			r.directedIn, r.UndirectedIn, message.Option("Undirected").Set("true"))
	}
	return nil
}

// declareTimeUnit records whether the file's times are dates (zero) or numbers.
func (f *File) declareTimeUnit(line int64, unit time.Duration) error {
	r := f.Graph
	if r.timesIn != "" && (r.Known.TimeUnit == 0) != (unit == 0) {
		return f.Fault(scan.ErrBadFile, line, "of %s and this file, one gives times as dates and the other as numbers; "+
			"load them as separate graphs, or convert one", r.timesIn)
	}
	if r.timesIn == "" {
		r.timesIn, r.Known.TimeUnit = f.Summary.Name, unit
	}
	return nil
}

// DeclareVertex keeps a vertex that may have no edge.
func (f *File) DeclareVertex(line int64, name string) error {
	if name == "" || len(name) > db.MaxNameLength {
		return f.Fault(scan.ErrBadRow, line, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
	}
	f.Graph.Declared = append(f.Graph.Declared, strings.Clone(name))
	return nil
}
