package layers

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// PropertyReader reads the properties of one edge after another, and is quickest if they come in order of
// id. It follows its stack as that changes. It is for one goroutine, and must be closed.
type PropertyReader struct {
	stack *Stack
	names []string
	runs  []*sheets
	buf   []byte
}

// sheets is where the properties of one run are read.
type sheets struct {
	*columns.SheetReader
	area    uint32
	storage Storage
}

// NewPropertyReader returns a reader of the named properties, or with nil of all.
func NewPropertyReader(s *Stack, names []string) *PropertyReader {
	return &PropertyReader{stack: s, names: names}
}

// Close frees the reader's iterators. It may be used again.
func (r *PropertyReader) Close() (err error) {
	for _, run := range r.runs {
		err = cmp.Or(err, run.storage.Close())
	}
	r.runs = nil
	return err
}

func (r *PropertyReader) sheetsOf(run *Run) *sheets {
	for _, known := range r.runs {
		if known.area == run.Area {
			return known
		}
	}
	storage := r.stack.Disk.Open(run.Area)
	r.runs = append(r.runs, &sheets{columns.NewSheetReader(storage, r.names), run.Area, storage})
	return r.runs[len(r.runs)-1]
}

// search looks for an edge wherever it may be. It calls inSheets, which reports whether the edge is there,
// and returns the properties if they lie elsewhere.
func (r *PropertyReader) search(id columns.ID, inSheets func(*sheets) (bool, error)) (elsewhere []byte, found bool, err error) {
	for run := range r.stack.runs(Added) {
		switch {
		case !run.Sheets || !run.mayHold(id):
		case run.Legacy != nil && id.Serial > run.Legacy.SheetSerials:
			elsewhere, err = run.Legacy.properties(r.sheetsOf(run).storage, id)
			found = len(elsewhere) > 0
		default:
			found, err = inSheets(r.sheetsOf(run))
		}
		if found || err != nil {
			return elsewhere, found, err
		}
	}
	c, _ := r.stack.Log.find(Added, id)
	return c.Properties, len(c.Properties) > 0, nil
}

// Values sets a value for each of the reader's names, and reports whether the edge has any properties.
func (r *PropertyReader) Values(id columns.ID, values []string) (bool, error) {
	elsewhere, found, err := r.search(id, func(s *sheets) (bool, error) { return s.Values(id, values) })
	if len(elsewhere) == 0 || err != nil {
		return found, err
	}
	clear(values)
	return true, columns.VisitProperties(elsewhere, func(name, value string) {
		if at := slices.Index(r.names, name); at >= 0 {
			values[at] = value
		}
	})
}

// All returns the properties of an edge that has some, as [columns.AppendProperties] writes them. They are
// valid until the next call.
func (r *PropertyReader) All(id columns.ID) ([]byte, error) {
	elsewhere, found, err := r.search(id, func(s *sheets) (_ bool, err error) {
		r.buf, err = s.Append(r.buf[:0], id)
		return len(r.buf) > 0, err
	})
	switch {
	case !found || err != nil:
		return nil, cmp.Or(err, codec.Damaged("the properties of an edge are missing"))
	case len(elsewhere) > 0:
		return elsewhere, nil
	}
	return r.buf, nil
}

// Attributes returns the attributes of a row.
func (r *PropertyReader) Attributes(row *columns.Row) (d columns.Attributes, err error) {
	if IsBare(row) {
		return columns.Attributes{Time: columns.NoTime}, nil
	}
	var sheeted []byte
	if row.HasProperties() {
		sheeted, err = r.All(row.ID)
	}
	if err == nil {
		err = d.Set(row, sheeted)
	}
	return d, err
}
