package edgefile

// edgeStream hands on the edges of a format that has no columns of its own, as soon as they are read.
// They pass through a table with the columns source, target and the attributes, so all options hold for them.
type edgeStream struct {
	table *table
	cells []string
}

// newEdgeStream learns how attributes are written from the sample, whose rows start with the two ends.
func (f *file) newEdgeStream(sample []row, attributes ...string) (*edgeStream, error) {
	if f.Source == "" && f.Target == "" {
		f.Source, f.Target = "source", "target"
	}
	header := append([]string{"source", "target"}, attributes...)
	t, err := f.tableWith(header, sample[:min(len(sample), mostSampled)])
	return &edgeStream{table: t, cells: make([]string, len(header))}, err
}

// add hands on an edge, given as its ends and then its attributes. Those left out are empty.
func (s *edgeStream) add(line int64, cells ...string) error {
	n := copy(s.cells, cells)
	clear(s.cells[n:])
	return s.table.emit(row{line: line, cells: s.cells})
}
