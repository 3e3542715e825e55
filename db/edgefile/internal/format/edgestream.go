package format

import (
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// EdgeStream hands on the edges of a format that has no columns of its own, as soon as they are read.
// They pass through a table with the columns source, target and the attributes, so all options hold for them.
type EdgeStream struct {
	table *table.Table
	Cells []string
}

// NewEdgeStream learns how attributes are written from the sample, whose rows start with the two ends.
func NewEdgeStream(f *table.File, sample []scan.Row, attributes ...string) (*EdgeStream, error) {
	if f.Source == "" && f.Target == "" {
		f.Source, f.Target = "source", "target"
	}
	f.NamesAreDeclared = declaresNames(f)
	header := append([]string{"source", "target"}, attributes...)
	t, err := f.TableWith(header, sample[:min(len(sample), scan.MostSampled)])
	return &EdgeStream{table: t, Cells: make([]string, len(header))}, err
}

// Add hands on an edge, given as its ends and then its attributes. Those left out are empty.
func (s *EdgeStream) Add(line int64, cells ...string) error {
	n := copy(s.Cells, cells)
	clear(s.Cells[n:])
	return s.table.Emit(scan.Row{Line: line, Cells: s.Cells})
}

// declaresNames tells a graph, in which a node may well be called NULL, from the rows of a table in another dress.
func declaresNames(f *table.File) bool {
	return f.Summary.Format != "tuples" && f.Summary.Format != "sif" && f.Summary.Format != "arrows"
}
