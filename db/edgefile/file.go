package edgefile

import (
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

// file is the reading of one input.
type file struct {
	source
	reader *gathering
	usual  map[string]string // the columns to prefer
	yield  func(db.Edge, error) bool
	side   sideTable // takes the rows, if they are not edges

	exported   bool   // it has a mark that only an export has
	escaped    bool   // it has escapedColumn
	currencies string // the ones that have rates, once a message has listed them
}

// declareDirection records what the file says about its edges.
func (f *file) declareDirection(line int64, undirected bool) error {
	r := f.reader
	if undirected {
		r.undirectedIn = f.summary.Name
	} else {
		r.directedIn = f.summary.Name
	}
	if r.directedIn == r.undirectedIn && !f.Undirected {
		return f.fault(errAmbiguous, line, "some edges are directed and some are not; set Options.Undirected to true to ignore all directions")
	}
	if r.directedIn != "" && r.undirectedIn != "" && !f.Undirected {
		return f.fault(errAmbiguous, line, "%s has directed edges and %s has undirected ones; "+
			"set Options.Undirected to true to ignore all directions", r.directedIn, r.undirectedIn)
	}
	return nil
}

// declareTimeUnit records whether the file's times are dates (zero) or numbers.
func (f *file) declareTimeUnit(line int64, unit time.Duration) error {
	r := f.reader
	if r.timesIn != "" && (r.schema.TimeUnit == 0) != (unit == 0) {
		return f.fault(errBadFile, line, "of %s and this file, one gives times as dates and the other as numbers; "+
			"load them as separate graphs, or convert one", r.timesIn)
	}
	if r.timesIn == "" {
		r.timesIn, r.schema.TimeUnit = f.summary.Name, unit
	}
	return nil
}

// declareVertex keeps a vertex that may have no edge.
func (f *file) declareVertex(line int64, name string) error {
	if name == "" || len(name) > db.MaxNameLength {
		return f.fault(errBadRow, line, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
	}
	f.reader.vertices = append(f.reader.vertices, strings.Clone(name))
	return nil
}
